"""Small floors on which room, doors, chargers or an evacuation could stop the work in silence."""

from dataclasses import replace

import pytest

from ahasp_planner.execution.effects import Code
from ahasp_planner.execution.events import Charge, Evacuate, Remove, Send, SetAvailable
from ahasp_planner.model import (
    Charging,
    Equipment,
    Fleet,
    InputError,
    LaneSite,
    Problem,
    Station,
    Task,
)
from support.bench import SITE, Bench
from support.layouts import FloorBench, layout, loop
from support.plant_edits import with_fleet

DOOR = Equipment("door", (("M", "E"),), time=2)
WIDE_DOOR = Equipment("door", (("W", "M"), ("M", "E")), time=2)  # M lies within it
TWO_NAMES = LaneSite([*SITE.stations.values(), Station("D2", 36)], SITE.lanes, {"D2": "D"})


def test_a_station_that_is_always_slower_than_its_timeout_lets_the_work_end():
    rack = Equipment("rack", at="A", steps=("attach",), time=3, timeout=20)
    bench = FloorBench(replace(loop(carriers="K1", shuttles="A"), equipment=(rack,)))
    bench.equipment["rack"].time = 30
    bench.task("T", "A B")
    assert bench.finish() == {"T"}


def intruded():
    """People put s2 into the chamber that c1 is driving to, in the only aisle."""
    bench = FloorBench(replace(loop(carriers="K1 K3", shuttles="A C", way_round=False), room=1))
    bench.task("T1", "A B", "c1 s1")
    bench.until_past("c1", 5)
    bench.world.place("s2", "B")
    bench.wait(60)
    return bench


def test_a_pair_whose_place_was_taken_is_evacuated():
    bench = intruded()
    assert bench.order(Evacuate()).inside == ()
    bench.until(lambda: bench.world.bodies["c1"].station in bench.plant.traffic.parking)


def test_a_pair_whose_place_was_taken_lets_another_fetch_the_shuttle():
    bench = intruded()
    bench.pairs = {}
    bench.task("T2", "B C")
    assert bench.finish() == {"T1", "T2"}


def test_of_two_names_for_one_place_only_one_has_room():
    plant = Problem(TWO_NAMES, Fleet({"c1": "A"}, {"s1": "C", "s2": "D"}), room=1)
    with pytest.raises(InputError, match="D is the same place as D2, which has the room"):
        replace(plant, tasks=(Task("T", "C", "D"),))
    bench = Bench(problem=plant)
    bench.order(SetAvailable("s2", False))
    assert "use that" in bench.submit("T", destination="D").message
    bench.submit("U", destination="D2")
    bench.wait(200)
    assert bench.reason("U").startswith("NO_ROOM: waits, as the room in D2 is taken by s2")


def test_nothing_may_stand_within_a_door():
    points = {"A": (0, 0), "W": (5, 0), "K": (10, 5), "E": (15, 0), "B": (20, 0)}
    door = Equipment("door", (("W", "K"), ("K", "E")))
    with pytest.raises(InputError, match="K lies within the door door"):
        FloorBench(replace(layout(points, "A-W-E-B W-K-E", "K", "A", "K"), equipment=(door,)))
    bench = FloorBench(replace(loop(carriers="K1", shuttles="A"), equipment=(WIDE_DOOR,)))
    bench.wait(2)
    for reply in bench.task("T", "M B"), bench.order(Send("c1", "M")):
        assert reply.code is not Code.OK and "M lies within the door" in reply.message


def test_an_evacuating_carrier_says_that_it_waits_for_a_door():
    plant = loop(carriers="K1", shuttles="A", parking="K1 K3", way_round=False)
    bench = FloorBench(replace(plant, equipment=(DOOR,)))
    bench.task("T", "B A")
    bench.until_past("c1", 45)
    bench.wait(1)
    bench.equipment["door"].time = 50
    bench.equipment["door"].start_over()
    bench.order(Evacuate())
    bench.wait(30)
    assert bench.activity("c1").endswith("evacuation, and waits for a permit from door")


def test_carriers_that_were_sent_somewhere_are_not_said_to_be_stuck_in_an_evacuation():
    bench = FloorBench(loop(carriers="K1 K3", shuttles="A", parking="K1 K3", way_round=False))
    for carrier, station in ("c1", "B"), ("c2", "M"):
        bench.wait(2)
        bench.order(Send(carrier, station))
        bench.wait(80)
    assert bench.order(Evacuate()).inside == ()


def test_carriers_that_cannot_pass_each_other_to_swap_chargers_say_so():
    points = {"K1": (0, 0), "M": (10, 0), "K2": (20, 0)}
    charging = Charging(("K1", "K2"), 3000)
    bench = FloorBench(layout(points, "K1-M-K2", "K1 K2", "M", "K1 K2", charging))
    for battery in bench.world.batteries.values():
        battery.set(0.0, 0.9)
    bench.wait(2)
    bench.order(Charge("c1", "K2"))
    bench.until(lambda: bench.activity("c1").startswith("cannot get to K2"))


def test_a_shuttle_frees_its_room_only_once_it_is_declared_removed():
    plant = Problem(SITE, Fleet({"c1": "A"}, {"s1": "C", "s2": "D"}), room=1)
    bench = Bench(problem=plant)
    bench.order(SetAvailable("s2", False))
    bench.submit("T")
    bench.wait(5)
    bench.plant = with_fleet(plant, shuttles={"s1": "C"})
    with pytest.raises(InputError, match="s2 takes room in D, and the plant has no such shuttle"):
        bench.restart()
    bench.agvs["s2"].power_off()
    bench.world.place("s2", "B")
    assert bench.order(Remove("s2")).message == "takes no room any more"
    bench.restart()
    assert bench.finish() == {"T"}
