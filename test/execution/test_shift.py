"""Closures, errands and changed orders, with traffic and without, and with the planner killed."""

from dataclasses import replace

import pytest

from ahasp_planner.execution.effects import Code, Record, Work
from ahasp_planner.execution.events import Pause, Request, Send, Update
from support.layouts import FloorBench, loop


@pytest.fixture(params=["traffic", "no traffic"])
def build(request):
    def bench(**more):
        plant = loop(**more)
        return FloorBench(plant if request.param == "traffic" else replace(plant, traffic=None))

    return bench


@pytest.fixture(params=[False, True], ids=["", "killed"])
def kill(request):
    return lambda bench: bench.restart() if request.param else None


def paths(bench):
    return [{at.name for at in command.path} for _, command in bench.commands.values()]


def test_a_lane_closes_under_a_carrier(kill):
    bench = FloorBench(loop())
    bench.task("T", "A B", "c1 s1")
    bench.until_past("c1", 3)
    end = bench.sequences["c1"].commands[0].path[-1]
    reply = bench.close("M W")
    assert reply.inside == ("c1",) and reply.message.endswith("still inside: c1")
    kill(bench)
    bench.wait(200)
    assert bench.at("c1") == pytest.approx((end.x, end.y))
    assert bench.warnings() == ["c1 is shut in between W and M"]
    assert bench.reason("T") == "WAY_CLOSED: the lane between M and W is closed"
    bench.close("W M", False)
    assert bench.finish() == {"T"}


def test_a_paused_fleet_does_not_keep_searching(build):
    bench = build()
    bench.task("T", "A B", "c1 s1")
    bench.task("U", "B A", "c1 s1")
    bench.until_status("T", "LOADED")
    bench.order(Pause(True))
    bench.effects.clear()
    bench.wait(600)
    assert not any(isinstance(effect, Work) for effect in bench.effects)


def test_a_carrier_that_is_shut_in_is_not_named_as_its_own_obstacle():
    bench = FloorBench(loop())
    bench.task("T", "A B", "c1 s1")
    bench.until_past("c1", 3)
    bench.close("M W")
    bench.wait(200)
    assert bench.summary("c1").waits_for == () and "c1" not in bench.reason("T")


def test_without_traffic_the_whole_move_is_driven_to_its_end(kill):
    bench = FloorBench(replace(loop(), traffic=None))
    bench.task("T", "A B", "c1 s1")
    bench.until_past("c1", 3)
    assert bench.close("M E").inside == ("c1",)
    kill(bench)
    assert bench.finish() == {"T"}


def test_a_lane_closes_ahead_of_a_carrier_on_its_way_to_park(kill):
    bench = FloorBench(loop())
    bench.task("T", "A B", "c1 s1")
    bench.until_status("T", "DONE")
    assert bench.close("W M").inside == ()
    kill(bench)
    bench.finish()
    assert "N" in bench.visited("c1")


@pytest.mark.parametrize("place", ["W M", "M"])
def test_all_else_goes_round(build, place, kill):
    bench = build()
    bench.close(place)
    kill(bench)
    bench.task("T", "A B", "c1 s1")
    assert bench.finish() == {"T"}
    assert any("N" in path for path in paths(bench)) and not any("M" in p for p in paths(bench))


@pytest.mark.parametrize("attached", [False, True])
@pytest.mark.parametrize("place", ["E B", "B"])
def test_the_only_way_to_a_chamber_closes_and_opens_again(build, place, attached, kill):
    bench = build(shuttles="A C")
    bench.task("T", "A B", "c1 s1")
    if attached:
        bench.until_status("T", "ATTACHING")
    bench.close(place)
    bench.task("U", "C A", "c2 s2")
    kill(bench)
    bench.wait(400)
    assert bench.status("U") == "DONE"
    assert bench.reason("T").startswith("WAY_CLOSED") and "B" in bench.reason("T")
    assert bench.world.bodies["c1"].station in (
        ["K1", "K2", "K3"] if bench.plant.traffic else "AK1"
    )
    kill(bench)
    bench.close(place, False)
    assert bench.finish() == {"T", "U"} and bench.reason("T") == "OK: "


def test_both_halves_of_a_site_that_is_cut_in_two_work_on(build):
    bench = build(way_round=False, parking="K1 K2 K3 K4")
    bench.close("W M")
    bench.task("west", "A C")
    bench.task("east", "B E")
    assert bench.finish() == {"west", "east"}


def test_a_sent_carrier_stays_until_it_is_given_back(build, kill):
    bench = build()
    assert bench.order(Send("c1", "M")).code is bench.order(Send("c1", "M")).code is Code.OK
    kill(bench)
    bench.task("T", "A B")
    bench.wait(400)
    assert bench.states["T"][1:3] == (7, "c2") and bench.world.bodies["c1"].station == "M"
    assert bench.activity("c1") == "was sent to M"
    bench.order(Send("c1", ""))
    bench.task("U", "B A", "c1 s2")
    assert bench.finish() == {"T", "U"}


def test_due_time_and_weight_change_at_any_time_and_a_repeat_changes_nothing(build, kill):
    bench = build()
    bench.task("T", "A B")
    bench.until_status("T", "LOADED")
    update = Update("T", {"due_in": 9000.0, "weight": 2.0})
    assert bench.order(update).message == "changed its due and weight"
    kill(bench)
    bench.wait(5)
    assert bench.order(update).message == "is so already"
    assert bench.task("T", "A B").message == "already known"
    assert bench.finish() == {"T"} and bench.states["T"].tardiness == 0


def test_all_else_changes_until_it_is_attached(build, kill):
    bench = build()
    bench.task("T", "A B", "c2 s1")
    bench.until_status("T", "APPROACHING")
    changes = {"source": "C", "destination": "A", "release": 300.0}
    assert bench.order(Update("T", changes)).code is Code.OK
    kill(bench)
    assert bench.finish() == {"T"}
    (load,) = (command for _, command in bench.commands.values() if command.type.name == "LOAD")
    assert (load.station, bench.world.bodies["s1"].station) == ("C", "A")
    assert load.planned_start >= 300 - 1e-6


@pytest.mark.parametrize("when", ["ATTACH", "LOAD", "on the way", "a failed DETACH"])
@pytest.mark.parametrize("destination", ["A", "C"])
def test_an_attached_task_gets_another_destination(build, when, destination, kill):
    bench = build()
    bench.task("T", "A B", "c1 s1")
    bench.task("U", "C A", "c2 s1")
    if when == "on the way":
        bench.until_past("c1", 3)
    elif when == "a failed DETACH":
        bench.until_running("c1", "DETACH")
        bench.until_running("s1", "DETACH")
        for name in ("c1", "s1"):
            bench.agvs[name].break_down()
            bench.agvs[name].broken = False
        bench.wait(5)
    else:
        bench.until_running("s1", when)
    assert bench.order(Update("T", {"destination": destination})).code is Code.OK
    kill(bench)
    assert bench.finish() == {"T", "U"}
    unloads = {c.task_id: c.station for _, c in bench.commands.values() if c.type.name == "UNLOAD"}
    assert unloads == {"T": destination, "U": "A"}


@pytest.mark.parametrize(
    ("order", "code"),
    [
        (Update("nothing", {"weight": 2.0}), Code.UNKNOWN_TASK),
        (Update("T", {}), Code.INVALID),
        (Update("T", {"id": "U"}), Code.INVALID),
        (Update("T", {"weight": float("nan")}), Code.INVALID),
        (Update("T", {"weight": "heavy"}), Code.INVALID),
        (Update("T", {"destination": None}), Code.INVALID),
        (Update("T", {"destination": "Z"}), Code.UNKNOWN_STATION),
        (Update("T", {"source": "C", "weight": 2.0}), Code.WRONG_STATUS),
        (Request("T", "A", "C"), Code.ID_CONFLICT),
        (Send("c1", "M"), Code.NOT_POSSIBLE),
        (Send("s2", "M"), Code.NOT_POSSIBLE),
        (Send("c9", "M"), Code.UNKNOWN_AGV),
        (Send("c2", "Z"), Code.UNKNOWN_STATION),
        ("Z", Code.UNKNOWN_STATION),
        ("A B", Code.UNKNOWN_LANE),
    ],
    ids=str,
)
def test_a_bad_order_gets_a_code_and_a_reason_and_changes_nothing(build, order, code):
    bench = build()
    bench.task("T", "A B", "c1 s1")
    bench.until_status("T", "ATTACHING")
    bench.effects.clear()
    reply = bench.close(order) if isinstance(order, str) else bench.order(order)
    assert reply.code is code and reply.message
    assert not any(isinstance(effect, Record) for effect in bench.effects)
