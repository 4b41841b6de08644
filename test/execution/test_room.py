"""Chambers with room for one. `--floor-seeds` sets the storms here too, a third as many."""

from collections import Counter
from dataclasses import replace

import pytest

from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.effects import Code
from ahasp_planner.execution.events import Cancel, SetAvailable, Update
from ahasp_planner.model import Fleet, OrderedRoutes, Problem
from ahasp_planner.simulation import simulator
from support.bench import SITE, Bench
from support.room_chaos import RoomChaos

PLANT = Problem(SITE, Fleet({"c1": "A", "c2": "A"}, {"s1": "B", "s2": "D"}), room=1)


def with_a_task_that_makes_room():
    """T1 takes s1 to D, once T2 has taken s2 away from there."""
    bench = Bench(problem=PLANT)
    routes = OrderedRoutes({"c1": ["T1"], "s1": ["T1"], "c2": ["T2"], "s2": ["T2"]}, ["T2", "T1"])
    search = bench._search
    bench._search = lambda asked: routes if len(asked.problem.tasks) == 2 else search(asked)
    bench.submit("T1", destination="D")
    bench.submit("T2", source="A", destination="C")
    bench.wait(15)
    return bench


def test_a_task_says_for_whose_place_it_waits_and_attaches_as_soon_as_that_is_free():
    bench = with_a_task_that_makes_room()
    assert bench.activity("c1") == "T1: waits for room in D, until T2 takes s2 away"
    assert bench.finish() == {"T1", "T2"}
    first, second = (bench.state.find(id).run.actual for id in ("T2", "T1"))
    assert second.attach == first.retrieve


def test_when_the_task_that_was_to_make_room_is_cancelled_the_other_brings_its_own():
    bench = with_a_task_that_makes_room()
    bench.order(Cancel("T2"))
    assert bench.finish() == {"T1"}
    assert bench.states["T1"].shuttle == "s2"


def test_a_task_waits_only_if_no_shuttle_in_its_chamber_can_work_and_names_it():
    bench = Bench(problem=PLANT)
    bench.order(SetAvailable("s2", False))
    bench.submit("T1", destination="D")
    bench.submit("T2", destination="A")
    bench.until_status("T2", "DONE")
    said = "NO_ROOM: waits, as the room in D is taken by s2; s2 was taken out of service"
    assert (bench.status("T1"), bench.reason("T1")) == ("QUEUED", said)
    bench.order(SetAvailable("s2", True))
    assert bench.finish() == {"T1", "T2"}


def test_an_attached_task_gets_a_new_destination_only_if_that_has_a_free_place():
    bench = Bench(problem=PLANT)
    bench.order(SetAvailable("s2", False))
    bench.submit("T1", destination="A")
    bench.until_status("T1", "LOADED")
    reply = bench.order(Update("T1", {"destination": "D"}))
    assert reply.code is Code.NOT_POSSIBLE and "the room in D is taken by s2" in reply.message
    assert bench.order(Update("T1", {"destination": "B"})).code is Code.OK
    assert bench.finish() == {"T1"}


def test_an_overfull_chamber_is_believed_and_named_and_gets_nothing_until_it_is_emptied():
    bench = Bench(problem=PLANT)
    bench.wait(5)
    bench.world.place("s1", "D")
    bench.wait(5)
    assert bench.warnings() == ["D has room for 1, but holds s1, s2: nothing more is sent there"]
    bench.submit("T1", destination="D")
    bench.wait(100)
    bench.restart()
    bench.wait(100)
    assert bench.reason("T1") == "NO_ROOM: waits, as the room in D is taken by s1, s2"
    bench.submit("T2", destination="A")
    assert bench.finish() == {"T1", "T2"} and not bench.warnings()


def test_a_pair_stops_if_people_have_put_a_shuttle_into_its_place():
    bench = Bench(problem=PLANT)
    bench.order(SetAvailable("s2", False))
    bench.submit("T1", destination="A")
    bench.until_status("T1", "ATTACHED")
    bench.world.place("s2", "A")
    bench.wait(200)
    assert bench.status("T1") == "LOADED" and not bench.released("DETACH")
    assert bench.reason("T1") == "NO_ROOM: waits, as the room in A is taken by s2"
    bench.world.place("s2", "D")
    assert bench.finish() == {"T1"}


def test_the_pace_of_carriers_that_halt_and_turn_as_the_plant_says_stays_as_it_is():
    fleet = replace(PLANT.fleet, acceleration=0.3, turn_rate=0.4)
    bench = Bench(problem=replace(PLANT, fleet=fleet, room=None))
    bench.submit(*(f"T{n}" for n in range(8)), source="A")
    bench.finish()
    assert dict(bench.state.overview().planning.pace)["drive"] == pytest.approx(1, abs=0.05)


def storms(seeds):
    seen = Counter()
    for seed in seeds:
        try:
            seen += RoomChaos(seed, traffic=seed % 4 < 3).play()
        except Exception as error:
            raise AssertionError(f"seed {seed}: {error!r}") from error
    return seen


def test_no_station_is_overfull_and_nothing_stands_still_in_any_storm(request):
    first, last = map(int, request.config.getoption("floor_seeds").split(":"))
    seen = storms(range(first // 3, last // 3))
    assert all(seen[kind] for kind in ("room", "CANCELLED", "DONE", "crashes")), seen


def test_the_storms_catch_a_coordinator_that_forgets_the_room(monkeypatch):
    def forgetful(plant, *rest):
        return Coordinator(replace(plant, room=None), *rest)

    monkeypatch.setattr(simulator, "Coordinator", forgetful)
    monkeypatch.setattr(RoomChaos, "audited", False)  # the world must notice, not only the journal
    with pytest.raises(AssertionError, match=r"cannot DETACH: .* is full"):
        storms(range(20))
