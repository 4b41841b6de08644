"""A file of each format version still opens. They stand for users' files: never regenerate them.

The journal of format 1 is run in `execution/test_journal.py`.
"""

import json
import math
import sqlite3
from contextlib import closing

import pytest

from ahasp_planner import read_problem
from ahasp_planner.cli.main import main
from ahasp_planner.execution import journal
from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.history import archive
from support.interface import STORED
from support.layouts import FloorBench


@pytest.mark.parametrize("form", ["", "team_"])
def test_a_problem_and_a_plan_of_format_1_give_the_figures_that_they_gave(form, capsys):
    problem, plan = STORED / f"{form}problem_format_1.yaml", STORED / f"{form}plan_format_1.json"
    assert main(["check", str(problem), str(plan), "--json"]) == 0
    now, before = json.loads(capsys.readouterr().out), json.loads(plan.read_text())
    assert now["routes"] == before.pop("routes")
    for task, stored in zip(now["tasks"], before.pop("tasks"), strict=True):
        assert {key: task[key] for key in stored} == pytest.approx(stored)
    assert {key: now[key] for key in before} == pytest.approx(before)


def test_there_is_a_stored_journal_of_the_newest_format():
    assert (STORED / f"journal_format_{journal.VERSION}.sql").is_file()


@pytest.mark.parametrize("version", range(1, archive.VERSION + 1))
def test_a_history_is_read_whole(tmp_path, version):
    with closing(sqlite3.connect(tmp_path / "history")) as database:
        database.executescript((STORED / f"history_format_{version}.sql").read_text())
    with closing(archive.Archive(tmp_path / "history")) as history:
        history.mend()
        entries = {entry.kind.name: entry for entry in history.after(0, 100)}
    assert list(entries) == ["PLANNER", "REQUEST", "FAULT", "ORDER", "RECOVERY", "OUTCOME"]
    assert (entries["ORDER"].sender, entries["FAULT"].agvs) == ("the shift leader", ("c1", "s1"))
    assert (entries["OUTCOME"].status.name, round(entries["OUTCOME"].tardiness / 60)) == ("DONE", 3)


def stand_in_lane(bench, carrier, shuttle, lane, point):
    world, path = bench.world, tuple(bench.plant.site.stations[name] for name in lane)
    world.bodies[carrier].attached_to, world.bodies[shuttle].attached_to = shuttle, carrier
    world.put(carrier, lane[0], 0.0)
    world.begin(carrier, Command(1, CommandType.MOVE, "", "", *lane, 0.0, 0.0, path), 0.0)
    world.interrupt(carrier, math.dist((path[0].x, path[0].y), point) / bench.plant.fleet.speed)


@pytest.mark.parametrize("version", [2, 3])
def test_a_journal_with_traffic_runs_on_from_the_middle_of_the_lanes(tmp_path, version):
    """When it was written, two pairs were driving round the closed lane W-M, and c3 charged."""
    with closing(sqlite3.connect(tmp_path / "journal.db")) as database:
        database.executescript((STORED / f"journal_format_{version}.sql").read_text())
    bench = FloorBench(read_problem(STORED / "floor_problem_format_1.yaml"))
    stand_in_lane(bench, "c1", "s1", "ES", (34.16, -4.38))
    stand_in_lane(bench, "c2", "s2", "NW", (16.5, 12.375))
    bench.world.bodies["s1"].loaded = True
    bench.now = 128.0
    bench.world.batteries["c3"].set(bench.now, 0.31)
    for agv in bench.agvs.values():
        agv.power_on(99)
    bench.journal = journal.read_records(tmp_path / "journal.db")
    bench.restart()
    bench.wait(1)
    assert [bench.status(id) for id in ("done", "west", "far")] == ["DONE", "LOADED", "ATTACHED"]
    assert bench.finish() == {"done", "west", "far", "waiting"}
    assert bench.unloaded.keys() == {"west", "far", "waiting"}
    assert "c3" in bench.released("CHARGE")
    assert not any("M" in bench.visited(carrier) for carrier in bench.plant.fleet.carriers)
