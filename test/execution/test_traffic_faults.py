"""Faults that last long or never end, and closures on awkward floors."""

from dataclasses import replace

import pytest

from ahasp_planner.execution.effects import Code, CommandType, Lay
from ahasp_planner.execution.events import Cancel, Laid, Remove, SetAvailable, Update
from ahasp_planner.model import Charging, LaneSite
from ahasp_planner.traffic.relaying import relay
from support.bench import distort
from support.layouts import FloorBench, layout, loop


def seconds_to_finish(bench):
    start = bench.now
    bench.finish()
    return bench.now - start


def test_after_a_long_fault_in_a_step_nobody_waits_as_long_again():
    bench = FloorBench(loop(shuttles="A C"))
    bench.task("T", "A B", "c1 s1")
    bench.task("U", "A C", "c2 s2")
    bench.until_running("s1", "LOAD")
    bench.agvs["s1"].break_down()
    bench.wait(1000)
    bench.mend("s1", "T")
    bench.until_status("T", "DONE")
    assert seconds_to_finish(bench) < 300


@pytest.mark.parametrize("expected", [700.0, 3000.0])
def test_a_shuttle_that_is_free_early_is_fetched_early(expected):
    bench = FloorBench(loop())
    bench.slowness = lambda command: 0.05 if command.type is CommandType.UNLOAD else 1.0
    bench.task("T", "A B", "c1 s1", unload_time=expected)
    bench.task("U", "B A", "c2 s1", unload_time=0.0)
    bench.until_status("T", "DONE")
    assert seconds_to_finish(bench) < 200


def test_a_carrier_parks_if_its_task_is_cancelled_while_its_trip_is_being_laid():
    class Meddling(FloorBench):
        def apply(self, effect):
            if isinstance(effect, Lay) and effect.situation.trips:
                self.after(1.0, lambda: self.tell(Cancel("T")))
                self.after(2.0, lambda: self.tell(Laid(relay(effect.situation))))
            else:
                super().apply(effect)

    bench = Meddling(loop("M K2"))
    bench.task("T", "A B", "c1 s1")
    assert bench.finish() == set() and bench.status("T") == "CANCELLED"


def test_work_goes_on_while_the_last_parking_place_is_closed():
    bench = FloorBench(loop("K1", parking="K1"))
    bench.close("K1")
    bench.task("T", "A B")
    bench.wait(300)
    assert bench.status("T") == "DONE"
    bench.close("K1", False)
    bench.finish()


def test_work_goes_on_behind_a_carrier_that_never_had_a_way_to_park():
    bench = FloorBench(loop("E M", "B", parking="K1 K3", way_round=False))
    bench.agvs["c2"].power_off()
    bench.task("T", "B E")
    bench.wait(300)
    assert bench.status("T") == "DONE"
    bench.agvs["c2"].power_on(2)
    bench.wait(5)
    bench.finish()


def with_alias(plant, alias, name):
    site = plant.site
    stations = [*site.stations.values(), replace(site.stations[name], name=alias)]
    return replace(plant, site=LaneSite(stations, site.lanes, {alias: name}))


def test_a_closed_station_can_be_left_from_its_second_name():
    bench = FloorBench(with_alias(loop(), "oven", "B"))
    bench.task("T", "A oven", "c1 s1")
    bench.until_running("c1", "DETACH")
    assert bench.close("B").inside == ("c1",)
    assert bench.finish() == {"T"}


@pytest.mark.parametrize(("shuttle", "way"), [("oven", "A B"), ("A", "oven A"), ("A", "A oven")])
def test_a_carrier_may_report_either_name_of_its_station(shuttle, way):
    plant = with_alias(loop(), "oven", "B")
    bench = FloorBench(replace(plant, fleet=replace(plant.fleet, shuttles={"s1": shuttle})))
    distort(bench, "c1", lambda report: report.station == "oven", station="B")
    bench.task("T", way)
    bench.wait(250)
    assert bench.status("T") == "DONE"


def test_the_way_round_a_stopped_carrier_counts_towards_the_charge_needed():
    points = {"W": (0, 0), "M": (10, 0), "E": (20, 0), "N": (10, 90), "A": (-6, 0), "B": (26, 0)}
    points |= {"K1": (0, -4), "K2": (-4, -4), "K3": (-4, 4)}
    ways, charging = "A-W-M-E-B W-N-E K1-W K2-W K3-W", Charging(("K1",), 1500, 300)
    bench = FloorBench(layout(points, ways, "K1 M", "A", "K1 K2 K3", charging))
    bench.agvs["c2"].power_off()
    bench.world.batteries["c1"].set(0.0, 0.3)
    bench.task("T", "A B")
    bench.until_status("T", "DONE")
    bench.until(lambda: bench.state.at_rest)
    assert bench.world.batteries["c1"].lowest >= charging.reserve


@pytest.mark.parametrize("traffic", [True, False])
def test_a_carrier_works_where_it_is_though_it_could_drive_to_more_shuttles(traffic):
    points = {"W": (0, 0), "E": (20, 0), "N": (10, 10), "A": (-6, 0), "B": (26, 0), "C": (-5, 5)}
    points |= {"K1": (0, -4), "K2": (20, -4)}
    plant = layout(points, "A-W>E>N>W-C B-E K1-W K2-E", "K1", "A B B", "K1 K2")
    bench = FloorBench(plant if traffic else replace(plant, traffic=None))
    bench.close("N")
    bench.task("T", "A C")
    bench.wait(200)
    assert bench.status("T") == "DONE"


def test_a_task_that_was_too_far_by_the_detour_is_done_once_the_lane_opens():
    points = {"W": (0, 0), "E": (20, 0), "N": (10, 200), "A": (-6, 0), "B": (26, 0), "K": (0, -4)}
    bench = FloorBench(layout(points, "A-W-E-B W-N-E K-W", "K", "A", "K", Charging(("K",), 600)))
    bench.close("W E")
    bench.task("T", "A B")
    bench.wait(20)
    assert bench.reason("T").startswith("BATTERY_LOW")
    bench.close("W E", False)
    bench.wait(200)
    assert bench.status("T") == "DONE"


@pytest.mark.parametrize("when", ["approach", "redirection"])
def test_a_closure_adds_nothing_to_the_distance_that_was_driven(when):
    bench = FloorBench(replace(loop(way_round=False), traffic=None))
    bench.task("T", "B E", "c1 s2")
    if when == "approach":
        bench.until_past("c1", 3)
        bench.close("W M")
    else:
        bench.until_status("T", "ATTACHING")
        bench.close("W M")
        bench.order(Update("T", {"destination": "A"}))
        bench.wait(30)
        bench.close("W M", False)
    bench.finish()
    assert bench.state.closed["T"].run.actual.distance == pytest.approx(bench.world.distance)


def test_a_removed_carrier_does_not_rejoin_on_a_report_from_before_the_restart():
    bench = FloorBench(loop())
    bench.wait(3)
    bench.agvs["c2"].power_off()
    bench.world.take_off("c2")
    bench.order(Remove("c2"))
    bench.restart()
    assert bench.order(SetAvailable("c2", True)).code is Code.NOT_POSSIBLE
    bench.task("T", "A B")
    assert bench.finish() == {"T"}
