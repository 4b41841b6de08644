"""Layouts that are known to stop fleet managers. `finish` fails on a touch or a standstill."""

import cmath
import math
from dataclasses import replace

import pytest

from ahasp_planner.execution.events import Cancel, Send
from support.layouts import FloorBench, layout, loop


@pytest.fixture(params=[{}, {"drive_through": ("c1", "c2")}, {"block": "lane"}], ids=str)
def rules(request):
    return request.param


@pytest.fixture(params=[{}, {"drive_through": ("c1", "c2")}], ids=str)
def blocks(request):
    """On whole lanes, a carrier in the aisle would hold a junction at its end too."""
    return request.param


def test_on_a_single_lane_one_gives_way_in_the_siding_each_time(rules):
    points = {"A": (0, 0), "a": (4, 0), "m": (26, 0), "M": (30, 0), "n": (34, 0), "b": (56, 0)}
    points |= {"B": (60, 0), "S": (30, 3), "KA": (-4, 0), "KB": (64, 0)}
    bench = FloorBench(layout(points, "KA-A-a-m-M-n-b-B-KB M-S", "KA KB", "A B", "KA KB", **rules))
    for turn, (there, back) in enumerate([("A B", "B A"), ("B A", "A B")] * 4):
        bench.task(f"one{turn}", there, "c1 s1")
        bench.task(f"two{turn}", back, "c2 s2")
    assert len(bench.finish()) == 16
    for ends in [("KB", "KA"), ("KA", "KB")] * 3:
        for carrier in ("c1", "c2"):
            bench.order(Send(carrier, ""))
        for carrier, end in zip(("c1", "c2"), ends, strict=True):
            bench.order(Send(carrier, end))
        bench.finish()
        assert (bench.world.bodies["c1"].station, bench.world.bodies["c2"].station) == ends


@pytest.mark.parametrize("spot", ["M", "B"])
def test_an_idle_carrier_is_moved_off_a_through_lane_and_a_destination(spot, rules):
    bench = FloorBench(loop(f"K1 {spot}", way_round=False, **rules))
    bench.task("T", "A B", "c1 s1")
    assert bench.finish() == {"T"}


def test_carriers_queue_clear_of_a_dead_ends_way_out(rules):
    plant = loop("K1 K2 K3", "A A C", way_round=False, **rules)
    bench = FloorBench(replace(plant, fleet=replace(plant.fleet, load_time=600)))
    for number in "123":
        bench.task(f"T{number}", "B C", f"c{number} s{number}")
    assert len(bench.finish()) == 3
    assert bench.now < 3 * 600 + 400


def test_four_carriers_pass_a_crossing_at_once(rules):
    points = {"X": (0, 0)}
    for name, way in zip("ENWS", (1, 1j, -1, -1j), strict=True):
        for label, at in ((name, 10 * way), (f"K{name}", 13 * way)):
            points[label] = at.real, at.imag
    places = "KE KN KW KS"
    bench = FloorBench(
        layout(points, "KE-E-X-W-KW KN-N-X-S-KS", places, "E N W S", places, **rules)
    )
    for number, way in enumerate(["E W", "N S", "W E", "S N"], 1):
        bench.task(f"T{number}", way, f"c{number} s{number}")
    assert len(bench.finish()) == 4


def test_a_nearly_full_ring_keeps_turning(rules):
    """Each of the 6 lanes of the ring is one block, and 5 carriers work on it."""
    points, ring = {}, [f"R{n}" for n in range(6)]
    for n in range(6):
        for label, radius in ((f"R{n}", 2.5), (f"K{n}", 5.0)):
            at = cmath.rect(radius, math.tau * n / 6)
            points[label] = at.real, at.imag
    ways = ">".join([*ring, "R0"]) + "".join(f" K{n}-R{n}" for n in range(6))
    places = "K0 K1 K2 K3 K4"
    bench = FloorBench(layout(points, ways, places, " ".join(ring[:5]), places, **rules))
    for lap in range(3):
        for n in range(5):
            way = f"{ring[(n - lap) % 6]} {ring[(n - lap - 1) % 6]}"
            bench.task(f"T{lap}{n}", way, f"c{n + 1} s{n + 1}")
    assert len(bench.finish()) == 15


@pytest.mark.parametrize(
    ("middle", "ways"),
    [
        ({}, "W-E S-N"),
        ({"X": (0, 0), "Y": (0, 0)}, "W-X-E S-Y-N"),
        ({"X": (0, 0), "Y": (0, 0)}, "W-X-Y-E S-Y-X-N"),
        ({"X": (-0.1, 0), "Y": (0.1, 0)}, "W-X-Y-E S-X-Y-N"),
    ],
    ids=["no node", "two nodes in one place", "a lane of no length", "a short lane"],
)
def test_awkward_crossings(middle, ways, rules):
    points = {"W": (-8, 0), "E": (8, 0), "S": (0, -8), "N": (0, 8), "K1": (-12, 0), "K2": (0, -12)}
    plant = layout(points | middle, f"{ways} K1-W K2-S E-N", "K1 K2", "W S", "K1 K2", **rules)
    bench = FloorBench(plant)
    for turn, (one, two) in enumerate([("W E", "S N"), ("E W", "N S")] * 2):
        bench.task(f"one{turn}", one, "c1 s1")
        bench.task(f"two{turn}", two, "c2 s2")
    assert len(bench.finish()) == 8


@pytest.mark.parametrize("change", ["cancel", "replan"])
def test_a_change_in_the_middle_of_a_lane_frees_nothing_early(change, rules):
    bench = FloorBench(loop(way_round=False, **rules))
    bench.task("T", "B A", "c1 s2")
    bench.until_past("c1", 5)
    bench.wait(0.5)
    held = bench.summary("c1").released
    if change == "cancel":
        bench.order(Cancel("T"))
    else:
        bench.pairs["T"] = ["c2", "s2"]
    bench.task("U", "A C", "c2 s1")
    bench.wait(0.01)
    assert held and bench.summary("c1").released[: len(held)] == held
    assert bench.finish() == ({"U"} if change == "cancel" else {"T", "U"})


def broken_in_the_aisle(**more):
    bench = FloorBench(loop("K1 K3", "A C", **more))
    bench.task("T", "A B", "c1 s1")
    bench.until_past("c1", 19)
    bench.agvs["c1"].break_down()
    return bench


def test_the_others_go_round_a_breakdown(blocks):
    bench = broken_in_the_aisle(**blocks)
    bench.task("U", "C B", "c2 s2")
    bench.until_status("U", "DONE")
    assert "N" in bench.visited("c2") and bench.status("T") == "BLOCKED"
    assert not bench.world.touches


def test_with_no_way_round_a_task_waits_and_says_for_whom(blocks):
    bench = broken_in_the_aisle(way_round=False, **blocks)
    bench.task("U", "C B", "c2 s2")
    bench.task("V", "C A", "c2 s2")
    bench.wait(300)
    assert (bench.status("U"), bench.status("V")) == ("QUEUED", "DONE")
    assert bench.reason("U").startswith("WAY_BLOCKED: c1 stands in the way")
    assert bench.world.bodies["c2"].station in ("K1", "K3")
    bench.mend("c1", "T")
    assert bench.finish() == {"T", "U", "V"}


def test_a_loaded_carrier_with_no_way_round_waits_on_a_parking_place(rules):
    bench = FloorBench(loop("K1 K3", "A C", way_round=False, **rules))
    bench.task("T", "A B", "c1 s1")
    bench.task("U", "C B", "c2 s2", release=40.0)
    bench.until_status("U", "ATTACHING")
    bench.agvs["c1"].break_down()
    bench.wait(300)
    assert bench.reason("U").startswith("WAY_BLOCKED: c1 stands in the way")
    assert bench.world.bodies["c2"].station in ("K1", "K3")
    bench.mend("c1", "T")
    assert bench.finish() == {"T", "U"}


def test_a_parked_carrier_is_moved_off_the_only_detour(blocks):
    bench = FloorBench(loop("K1 K3 N", "A C", "K1 K3 N", **blocks))
    bench.task("T", "A B", "c1 s1")
    bench.until_past("c1", 19)
    bench.agvs["c1"].break_down()
    bench.task("U", "C B", "c2 s2")
    bench.until_status("U", "DONE")
    assert "N" in bench.visited("c2") and not bench.world.touches


@pytest.mark.parametrize("nearest", ["taken", "out of reach"])
def test_another_parking_place_is_used(nearest, rules):
    bench = FloorBench(loop("K1 K2" if nearest == "taken" else "K1 K3", **rules))
    if nearest == "out of reach":
        bench.close("K2 E")
    bench.task("T", "A B", "c1 s1")
    assert bench.finish() == {"T"}
    assert bench.world.bodies["c1"].station in ("K1", "K3")
