"""A plant file that is edited under a running fleet, and read by a reload or a restart."""

from dataclasses import replace

import pytest

from ahasp_planner.execution.events import Remove, Send
from ahasp_planner.model import InputError, LaneSite
from support.layouts import FloorBench, loop
from support.plant_edits import (
    with_fleet,
    with_station_moved,
    with_traffic,
    without_carrier,
    without_lane,
)


def under_way(**more):
    bench = FloorBench(loop(**more))
    bench.task("T", "A B", "c1 s1")
    bench.until_past("c1", 9)
    return bench


def sent_to(station):
    bench = FloorBench(loop())
    bench.order(Send("c2", station))
    bench.until(lambda: bench.world.bodies["c2"].station == station)
    bench.wait(5)
    return bench


def reload(bench, plant):
    old, bench.plant = bench.plant, plant
    try:
        bench.restart()
    except InputError:
        bench.plant = old
        raise


@pytest.mark.parametrize("where", ["M", "K2", "astray"])
@pytest.mark.parametrize("becomes_a_shuttle", [False, True])
def test_a_carrier_cannot_leave_the_plant_until_it_is_declared_removed(where, becomes_a_shuttle):
    bench = sent_to("M" if where == "astray" else where)
    if where == "astray":
        bench.world.place("c2", "K1")
        bench.until(bench.warnings)
    bench.order(Send("c2", ""))
    bench.agvs["c2"].power_off()
    edited = without_carrier(bench.plant, "c2")
    if becomes_a_shuttle:
        edited = with_fleet(edited, shuttles={**edited.fleet.shuttles, "c2": "C"})
    with pytest.raises(InputError, match=r"c2 is on the lanes.*declare it removed"):
        reload(bench, edited)
    bench.wait(10)
    bench.world.take_off("c2")
    assert not bench.order(Remove("c2")).code
    reload(bench, edited)
    bench.task("T", "A B")
    assert bench.finish() == {"T"}


def test_a_carrier_that_has_never_reported_follows_the_plant_file():
    bench = FloorBench(loop("K1 M"))
    bench.agvs["c2"].power_off()
    bench.wait(10)
    reload(bench, loop("K1 K2"))
    assert bench.summary("c2").last_station == "K2"
    reload(bench, loop("K1"))


def test_the_station_under_a_carrier_can_be_corrected_but_not_moved():
    bench = sent_to("M")
    with pytest.raises(InputError, match="c2 stands on M, which the plant has moved"):
        reload(bench, with_station_moved(bench.plant, "M", 5.0))
    reload(bench, with_station_moved(bench.plant, "M", 0.1))
    bench.wait(10)
    assert bench.activity("c2") == "was sent to M"


@pytest.mark.parametrize("traffic", [True, False])
def test_a_closed_lane_cannot_leave_the_plant_until_it_is_opened(traffic):
    bench = FloorBench(loop() if traffic else replace(loop(), traffic=None))
    bench.close("N E")
    edited = without_lane(bench.plant, "N", "E")
    with pytest.raises(InputError, match=r"lane between E and N is closed.*open it first"):
        reload(bench, edited)
    bench.close("N E", False)
    reload(bench, edited)


def test_the_station_that_a_carrier_was_sent_to_cannot_be_cut_off():
    bench = FloorBench(replace(loop(), traffic=None))
    bench.order(Send("c2", "C"))
    with pytest.raises(InputError, match=r"c2 was sent to C.*give it back"):
        reload(bench, without_lane(bench.plant, "C", "W"))


@pytest.mark.parametrize(
    "change",
    [
        lambda plant: with_traffic(plant, radius=0.4),
        lambda plant: with_traffic(plant, block=7.0),
        lambda plant: replace(plant, traffic=None),
    ],
)
def test_a_plant_that_has_changed_under_a_carrier_is_refused_until_all_have_parked(change):
    bench = under_way()
    old, bench.plant = bench.plant, change(bench.plant)
    with pytest.raises(InputError, match=r"c1 is in a lane.*when all carriers have parked"):
        bench.restart()
    new, bench.plant = bench.plant, old
    bench.finish()
    bench.plant = new
    bench.restart()


def test_a_plant_that_has_changed_elsewhere_is_taken():
    bench = under_way(way_round=False)
    bench.plant = loop(way_round=True)
    bench.restart()
    assert bench.finish() == {"T"}


def test_the_station_under_a_carrier_cannot_be_cut_off():
    bench = FloorBench(loop())
    bench.wait(5)
    edited = with_traffic(loop("K1 K3"), parking=("K1", "K3"))
    with pytest.raises(InputError, match=r"c2 is at K2, which the plant cuts off"):
        reload(bench, without_lane(edited, "K2", "E"))


@pytest.mark.parametrize("pair", ["c1 s1", "c1 s2"], ids=["loaded", "empty"])
def test_without_traffic_a_station_on_the_way_of_a_carrier_can_go(pair):
    plant = with_fleet(replace(loop(), traffic=None), acceleration=1.0)
    bench = FloorBench(plant)
    bench.task("T", "A B", pair)
    bench.until_past("c1", 9)
    stations = (at for name, at in plant.site.stations.items() if name != "M")
    lanes = (lane for lane in plant.site.lanes if "M" not in (lane.start, lane.end))
    reload(bench, replace(plant, site=LaneSite(stations, lanes)))
    assert bench.finish() == {"T"}
