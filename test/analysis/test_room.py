"""Waits for room, halts and turns in the figures and in sizing."""

from dataclasses import replace

import pytest

from ahasp_planner import InputError, decode
from ahasp_planner.analysis.report import write_report
from ahasp_planner.analysis.sizing import Mix, resized, size_fleet
from ahasp_planner.analysis.stops import ROOM
from ahasp_planner.analysis.timeline import timeline
from ahasp_planner.analysis.utilisation import utilisation
from support.lanes import random_plant
from support.motion import CROSSWISE, chambers, overfull, with_motion
from support.problems import random_routes


def test_a_wait_for_room_is_told_from_one_for_the_partner(tmp_path):
    """T1 could attach at 10, but its chamber is left only at 28."""
    problem = chambers("B", "C")
    plan = decode(problem, CROSSWISE)
    turns = timeline(problem, plan)
    assert [stop[:3] for stop in turns["c1"][0].stops] == [(ROOM, 0, 18)]
    assert [stop[:3] for stop in turns["s1"][0].stops] == [(ROOM, 0, 28)]
    write_report(tmp_path / "report.html", problem, plan)
    said = " ".join((tmp_path / "report.html").read_text("utf-8").split())
    assert "Tasks wait for room for 28 s in all, longest for B." in said


@pytest.mark.parametrize("seed", range(5))
def test_a_lone_carriers_halts_and_turns_are_no_traffic(seed):
    problem = with_motion(random_plant(seed, carriers=1), seed)
    problem = replace(problem, tasks=tuple(replace(task, release=0) for task in problem.tasks))
    plan = decode(problem, random_routes(problem, seed))
    assert utilisation(problem, plan).kinds["carrier"].traffic == pytest.approx(0, abs=1e-3)


def test_sizing_adds_shuttles_only_where_there_is_room_and_says_when_that_is_short():
    problem = chambers("A", "C", "C", "A", "C")
    sizing = size_fleet(problem, range(1, 3), range(1, 6), iterations=500)
    assert sizing.shuttles == range(1, 4)
    assert resized(problem, Mix(2, 3)).fleet.shuttles == {"s1": "A", "s2": "B", "shuttle_3": "C"}
    assert not any(overfull(resized(problem, mix), plan) for mix, plan in sizing.plans.items())
    assert "have room for 3 shuttles, so no more are tried" in sizing.notes[0]
    assert "The destinations have room for only 2 shuttles" in sizing.notes[1]
    with pytest.raises(InputError, match="room for 3 shuttles"):
        size_fleet(problem, range(1, 2), range(4, 6), iterations=0)
