"""Batteries and gauges as real robots have them."""

import math
import random
from dataclasses import replace

import pytest

from ahasp_planner.execution.effects import Code
from ahasp_planner.execution.events import Charge, Pause, Send
from ahasp_planner.model import Charging
from ahasp_planner.simulation.battery import Battery
from support.batteries import RealBattery, distort_gauges, gauges
from support.layouts import FloorBench, layout, loop
from support.plant_edits import with_fleet


def floor(levels, carriers="K1 K3", chargers=("K2",), runtime=3000, charge_time=600):
    charging = Charging(chargers, runtime, charge_time=charge_time, reserve=0.15)
    return started(loop(carriers, parking="K1 K2 K3 K4", charging=charging), levels)


def started(plant, levels):
    bench = FloorBench(plant)
    for battery, level in zip(bench.world.batteries.values(), levels, strict=True):
        battery.set(0.0, level)
    return bench


def work(bench, count):
    for number in range(count):
        bench.task(f"T{number}", ["A B", "B C", "C B", "B A"][number % 4])


def done(bench):
    return sum(state.status.name == "DONE" for state in bench.states.values())


def chargers_used(bench):
    return [(agv, c.station) for agv, c in bench.commands.values() if c.type.name == "CHARGE"]


def test_one_carrier_with_bad_contacts_does_not_condemn_the_chargers():
    bench = floor([0.14, 0.5], chargers=("K2", "K4"), runtime=3000)
    broken = bench.world.batteries["c1"]
    broken.charge = broken.rest
    bench.wait(1)
    bench.world.batteries["c2"].set(bench.now, 1.0)
    bench.wait(600)
    bench.world.batteries["c2"].set(bench.now, 0.16)
    work(bench, 4)
    bench.wait(1200)
    assert done(bench) == 4


def test_a_gauge_in_steps_of_a_tenth_does_not_condemn_the_charger():
    bench = floor([0.2, 0.2], charge_time=3600)
    distort_gauges(bench, lambda _, level: math.floor(level * 10) / 10)
    bench.wait(1500)
    assert not bench.state.dead_chargers


def test_a_battery_that_stops_at_80_percent_does_not_condemn_the_charger():
    bench = floor([0.6, 1.0])
    distort_gauges(bench, lambda name, level: min(level, 0.8) if name == "c1" else level)
    bench.wait(1000)
    assert not bench.state.dead_chargers


def test_a_gauge_that_jumps_to_full_on_the_charger_does_not_end_each_charge():
    bench = floor([0.14, 1.0])
    body = bench.world.bodies["c1"]
    since = {}

    def reading(name, level):
        if name != "c1" or not (body.action and body.action.type.name == "CHARGE"):
            return level
        return 1.0 if 0.5 < bench.now - since.setdefault(body.action.id, bench.now) < 6 else level

    distort_gauges(bench, reading)
    bench.wait(1500)
    assert len(chargers_used(bench)) <= 3


def test_the_lowest_carrier_charges_first():
    bench = floor([0.14, 0.10, 0.04], "K1 K3 K4")
    bench.until(lambda: len({agv for agv, _ in chargers_used(bench)}) == 3)
    assert list(dict.fromkeys(agv for agv, _ in chargers_used(bench))) == ["c3", "c2", "c1"]


def long_hall(carriers, parking, chargers, runtime):
    """A busy end with a charger, and a second charger 600 m down an aisle."""
    points = {"W": (0, 0), "E": (20, 0), "A": (-6, 0), "B": (20, 6), "F": (620, 0)}
    points |= {"K1": (0, -4), "K2": (20, -4), "K3": (-5, -5), "FAR": (620, -4)}
    charging = Charging(chargers, runtime, charge_time=600, reserve=0.15)
    ways = "A-W-E-F B-E K1-W K3-W K2-E FAR-F"
    return layout(points, ways, carriers, "A B", parking, charging)


def test_a_second_charger_far_away_does_not_stop_the_work():
    bench = started(long_hall("K1", "K1 K2 FAR", ("K2", "FAR"), runtime=1500), [1.0])
    bench.task("T", "A B")
    bench.wait(3000)
    assert done(bench) == 1


def test_a_carrier_is_not_sent_to_a_charger_that_it_cannot_reach():
    bench = started(long_hall("K2 K1", "K1 K2 K3 FAR", ("K2", "FAR"), runtime=6000), [0.12, 0.05])
    bench.wait(3000)
    assert bench.world.batteries["c2"].lowest > 0.01


def test_idle_carriers_come_to_rest():
    plant = long_hall("K1 K3", "K1 K2 K3 FAR", ("FAR",), runtime=3000)
    bench = started(replace(plant, traffic=replace(plant.traffic, block="lane")), [0.8, 0.8])
    for _ in range(8):
        bench.wait(5000)
    assert len(chargers_used(bench)) <= 6


@pytest.mark.parametrize("kind", gauges(None, random.Random()))
def test_with_any_gauge_the_work_ends_and_no_charger_is_condemned(kind):
    charging = Charging(("K2",), 1000, charge_time=300, reserve=0.2)
    bench = FloorBench(replace(loop("K1", charging=charging), traffic=None))
    battery = bench.world.batteries["c1"] = RealBattery(charging, limit=0.9)
    battery.set(0.0, 0.6)
    distort_gauges(bench, gauges(bench, random.Random(1))[kind])
    work(bench, 16)
    bench.until(lambda: bench.state.dead_chargers or done(bench) == 16)
    assert not bench.state.dead_chargers and battery.lowest > 0.05
    assert 1 <= len(chargers_used(bench)) <= 8
    if kind in ("silent", "out of range", "random", "stuck"):
        assert bench.warnings()[-1].startswith("the battery gauge of c1")


def test_a_carrier_with_bad_contacts_is_named_and_an_order_gives_it_another_chance():
    bench = floor([0.14, 1.0], chargers=("K2", "K4"))
    battery = bench.world.batteries["c1"]
    battery.charge = battery.rest
    bench.until(lambda: bench.activity("c1").startswith("gets no charge at any charger"))
    bench.restart()
    bench.wait(5)
    assert bench.warnings() == ["c1 takes no charge: see to its contacts and its battery"]
    del battery.charge
    bench.order(Charge("c1"))
    bench.until(lambda: battery.level(bench.now) > 0.98)
    assert not bench.warnings()


def test_a_dead_charger_is_found_out_though_the_gauge_reads_full_on_it():
    bench = floor([0.14], "K1", ("K2", "K4"))
    bench.world.dead_chargers.add("K2")
    distort_gauges(bench, gauges(bench, random.Random(1))["full on the charger"])
    bench.until(lambda: bench.world.batteries["c1"].level(bench.now) > 0.5)
    assert chargers_used(bench) == [("c1", "K2"), ("c1", "K4")]


def test_a_small_battery_whose_gauge_reads_full_on_the_charger_comes_to_rest():
    bench = floor([0.7], "K2")
    battery = bench.world.batteries["c1"] = RealBattery(bench.plant.charging, 0.0, limit=0.8)
    battery.set(0.0, 0.78)
    distort_gauges(bench, gauges(bench, random.Random(1))["full on the charger"])
    bench.wait(1500)
    assert len(chargers_used(bench)) == 1


def test_a_charge_goes_on_through_a_gap_in_the_reports():
    bench = floor([0.2], "K2")
    bench.until_running("c1", "CHARGE")
    bench.agvs["c1"].connected = False
    bench.wait(30)
    bench.agvs["c1"].connected = True
    bench.until(lambda: bench.world.batteries["c1"].level(bench.now) > 0.9)
    assert len(chargers_used(bench)) == 1


def test_one_that_got_no_charge_tries_no_charger_that_it_could_not_come_back_from():
    bench = started(long_hall("K2", "K1 K2 FAR", ("K2", "FAR"), runtime=6000), [0.14])
    battery = bench.world.batteries["c1"]
    battery.charge = battery.rest
    bench.wait(1000)
    assert chargers_used(bench) == [("c1", "K2")] and battery.lowest > 0.13


def test_one_that_can_reach_no_charger_stays_and_says_so():
    bench = started(long_hall("K1", "K1 K2 FAR", ("FAR",), runtime=3000), [0.1])
    bench.wait(100)
    assert bench.activity("c1") == "cannot get to a charger, at 10%" and not bench.commands


def test_a_slow_hour_makes_no_task_too_far():
    bench = floor([1.0], "K1", ("K1",), runtime=300, charge_time=60)
    bench.slowness = lambda command: 2.4 if command.type.name == "MOVE" else 1.0
    # Driving slowly takes no more out of the battery.
    bench.world.batteries["c1"] = Battery(replace(bench.plant.charging, runtime=720), False)
    work(bench, 8)
    assert len(bench.finish()) == 8 and dict(bench.state.overview().planning.pace)["drive"] > 2


def test_a_task_goes_to_the_one_shuttle_with_which_the_battery_is_enough():
    charging = Charging(("K1",), runtime=100, charge_time=60, reserve=0.15)
    bench = FloorBench(loop("K1", "B A", charging=charging))
    bench.task("T", "A C", "c1 s1")
    assert bench.finish() == {"T"} and bench.states["T"].shuttle == "s2"


def test_a_task_with_no_due_time_does_not_wait_for_a_charge_while_a_carrier_is_idle():
    bench = floor([0.1, 1.0], "K2 K1", charge_time=3600)
    bench.task("T", "B E", due=None)
    bench.until_status("T", "DONE")
    assert bench.states["T"].carrier == "c2" and bench.now < 150


@pytest.mark.parametrize("charger", ["", "K4"])
def test_an_order_to_charge_follows_the_attached_task_and_outlasts_a_restart(charger):
    bench = floor([0.7], "K1", ("K2", "K4"))
    work(bench, 3)
    bench.until(lambda: bench.released("ATTACH"))
    assert ", after T" in bench.order(Charge("c1", charger)).message
    bench.restart()
    bench.until(lambda: bench.world.batteries["c1"].level(bench.now) > 0.98)
    assert done(bench) == 1 and chargers_used(bench) == [("c1", charger or "K2")]
    assert len(bench.finish()) == 3


@pytest.mark.parametrize(
    ("order", "code", "words"),
    [
        (Charge("s1"), Code.NOT_POSSIBLE, "is a shuttle"),
        (Charge("c9"), Code.UNKNOWN_AGV, "c9"),
        (Charge("c1", "A"), Code.UNKNOWN_STATION, "unknown charger 'A'"),
        (Charge("c1", "FAR"), Code.NOT_POSSIBLE, "cannot get to FAR"),
        (Charge("c2"), Code.NOT_POSSIBLE, "give it back"),
    ],
)
def test_an_order_to_charge_that_cannot_be_obeyed_says_why(order, code, words):
    bench = started(long_hall("K1 K3", "K1 K2 K3 FAR", ("K2", "FAR"), runtime=1500), [0.3, 1.0])
    bench.wait(1)
    bench.order(Send("c2", "K3"))
    reply = bench.order(order)
    assert reply.code is code and words in reply.message


def lone(level, charge_time=600, chargers=("K2",)):
    charging = Charging(chargers, 1000, charge_time=charge_time, reserve=0.2)
    return started(replace(loop("K1", charging=charging), traffic=None), [level])


def test_a_restart_does_not_make_a_coarse_gauge_seem_fine():
    bench = lone(0.62, charge_time=3000)
    distort_gauges(bench, gauges(bench, random.Random())["in tenths"])
    bench.until(lambda: chargers_used(bench))
    bench.restart()
    bench.wait(600)
    assert not bench.warnings() and len(chargers_used(bench)) == 1


def test_a_restart_does_not_make_a_stuck_gauge_count_again():
    bench = lone(0.6)
    distort_gauges(bench, gauges(bench, random.Random())["stuck"])
    work(bench, 8)
    bench.until(bench.warnings)
    bench.restart()
    bench.until(lambda: done(bench) == 8)
    assert bench.world.batteries["c1"].lowest > 0.1


def test_a_charge_that_went_on_while_the_planner_was_down_is_no_fault_of_the_gauge():
    bench = lone(0.25)
    bench.until_running("c1", "CHARGE")
    bench.wait(3)
    bench.world.batteries["c1"].set(bench.now, 0.6)
    bench.restart()
    bench.wait(40)
    assert not bench.warnings()


def test_a_gauge_that_falls_silent_on_the_charger_is_no_fault_of_the_charger():
    bench = lone(0.25)
    bench.until_running("c1", "CHARGE")
    distort_gauges(bench, lambda *_: None)
    bench.wait(150)
    assert bench.warnings() == ["the battery gauge of c1 is silent: see to it"]


def test_a_carrier_that_is_switched_off_has_no_fault_of_its_gauge():
    bench = lone(1.0)
    bench.wait(5)
    bench.agvs["c1"].power_off()
    bench.wait(150)
    assert not any("gauge" in words for words in bench.warnings())


def test_a_charge_above_the_top_of_the_gauge_counts():
    bench = lone(1.0)
    distort_gauges(bench, gauges(bench, random.Random())["stops at 80%"])
    work(bench, 2)
    bench.finish()
    bench.wait(600)
    assert len(chargers_used(bench)) == 1 and not bench.warnings()


@pytest.mark.parametrize("charger", ["", "K2"])
def test_an_order_to_charge_ends_if_no_charge_is_to_be_had(charger):
    bench = lone(0.65)
    bench.world.dead_chargers.add("K2")
    bench.wait(1)
    bench.order(Charge("c1", charger))
    work(bench, 1)
    bench.wait(500)
    assert done(bench) == 1 and len(chargers_used(bench)) == 1
    assert bench.warnings() == ["c1 got no charge at K2: see to both"]


def test_an_order_to_charge_says_that_its_charger_is_out_of_reach():
    bench = lone(0.9, chargers=("K2", "K4"))
    bench.wait(1)
    bench.order(Pause(True))
    bench.order(Charge("c1", "K4"))
    bench.close("K4")
    bench.wait(5)
    assert bench.activity("c1").startswith("cannot get to K4")


def test_the_flicker_of_a_gauge_is_no_charge():
    bench, rng = lone(0.62), random.Random(1)
    bench.world.dead_chargers.add("K2")
    distort_gauges(bench, lambda _, level: level + rng.uniform(-0.01, 0.01))
    bench.wait(400)
    assert bench.warnings() == ["c1 got no charge at K2: see to both"]


def test_a_gauge_that_reads_full_on_the_charger_does_not_make_a_nearly_full_carrier_dither():
    bench = lone(0.8, chargers=("K1",))
    distort_gauges(bench, gauges(bench, random.Random())["full on the charger"])
    bench.wait(200)
    assert len(chargers_used(bench)) == 1


def test_without_traffic_a_carrier_charges_once_the_last_one_has_let_go():
    plant = replace(loop(charging=Charging(("K2",), 1000, charge_time=300)), traffic=None)
    bench = started(with_fleet(plant, carriers={"c1": "K2", "c2": "K2"}), [0.12, 0.05])
    bench.wait(250)
    assert not bench.warnings() and bench.world.batteries["c1"].level(bench.now) > 0.3


def test_a_task_that_is_too_far_with_the_shuttle_that_would_make_room_says_so():
    plant = loop("K1", charging=Charging(("K1",), runtime=200, charge_time=60))
    bench = FloorBench(replace(plant, traffic=None, room=1))
    bench.task("T", "A B")
    bench.wait(10)
    assert bench.state.wait_of("T").words.endswith("while the room in B is taken by s2")


def test_a_task_is_not_handed_to_and_from_a_carrier_that_waits_for_the_right_charger():
    plant = loop("K2 K3", "B", charging=Charging(("K2", "K3"), runtime=70, charge_time=600))
    bench = started(replace(plant, traffic=None), [0.1, 1.0])
    bench.task("T", "B E")
    bench.until(lambda: done(bench) or len(bench.effects) > 3000)
    assert done(bench)


@pytest.mark.parametrize(("level", "stays"), [(0.001, True), (0.1, False)])
def test_a_carrier_that_gets_no_charge_gives_way_only_if_it_can_park_again(level, stays):
    bench = floor([0.14, 1.0], carriers="K2 K3")
    battery = bench.world.batteries["c1"]
    battery.charge = battery.rest
    bench.until(lambda: bench.activity("c1").startswith("gets no charge at any charger"))
    for reading in (level + 1e-4, level):  # so that it is no coarse gauge's step
        battery.set(bench.now, reading)
        bench.wait(30)
    bench.order(Send("c2", "K2"))
    bench.wait(200)
    assert (bench.world.bodies["c1"].station == "K2") is stays and battery.level(bench.now) > 0
    assert ("too little left to give way" in bench.activity("c1")) is stays
