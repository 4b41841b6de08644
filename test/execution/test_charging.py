from dataclasses import replace

import pytest

from ahasp_planner.execution.effects import CommandSequence
from ahasp_planner.execution.events import Level
from ahasp_planner.model import Charging, InputError
from ahasp_planner.traffic.laying import checked
from support.layouts import FloorBench, loop

RESERVE = 0.15


@pytest.fixture(params=["traffic", "no traffic"])
def build(request):
    def bench(levels, carriers="K1 K3", chargers=("K2",), runtime=3000):
        charging = Charging(chargers, runtime, charge_time=600, reserve=RESERVE)
        plant = loop(carriers, parking="K1 K2 K3 K4", charging=charging)
        made = FloorBench(plant if request.param == "traffic" else replace(plant, traffic=None))
        for battery, level in zip(made.world.batteries.values(), levels, strict=True):
            battery.set(0.0, level)
        return made

    return bench


@pytest.fixture(params=[False, True], ids=["", "killed"])
def kill(request):
    return lambda bench: bench.restart() if request.param else None


def work(bench, count):
    for number in range(count):
        bench.task(f"T{number}", ["A B", "B C", "C B", "B A"][number % 4])


def level(bench, carrier):
    return bench.world.batteries[carrier].level(bench.now)


def most_at_one_charger(bench):
    charging, most = {}, 0
    for sequence in (effect for effect in bench.effects if isinstance(effect, CommandSequence)):
        charging[sequence.agv] = [c.station for c in sequence.commands if c.type.name == "CHARGE"]
        stations = [station for its in charging.values() for station in its]
        most = max([most, *map(stations.count, stations)])
    return most


def test_no_task_takes_a_carrier_under_the_reserve(build):
    bench = build([0.5, 0.4])
    work(bench, 40)
    assert len(bench.finish()) == 40 and bench.released("CHARGE")
    assert min(battery.lowest for battery in bench.world.batteries.values()) >= RESERVE


def test_all_run_low_at_once_with_one_charger(build, kill):
    bench = build([0.16] * 3, "K1 K3 K4")
    work(bench, 12)
    bench.until(lambda: bench.released("CHARGE"))
    kill(bench)
    bench.wait(10)
    assert any(bench.activity(c).startswith("waits for a charger") for c in ("c1", "c2", "c3"))
    assert len(bench.finish()) == 12
    assert set(bench.released("CHARGE")) == {"c1", "c2", "c3"} and most_at_one_charger(bench) == 1
    assert min(battery.lowest for battery in bench.world.batteries.values()) > 0.1


def test_a_carrier_that_starts_on_the_charger_charges_there(build, kill):
    bench = build([0.3, 1.0], "K2 K1")
    bench.until_running("c1", "CHARGE")
    kill(bench)
    bench.until(lambda: level(bench, "c1") > 0.98)
    assert not bench.released("MOVE") and bench.released("CHARGE") == ["c1"]


def test_a_full_one_gives_way(build, kill):
    bench = build([1.0, 0.2], "K2 K1")
    bench.until(lambda: bench.released("MOVE"))
    kill(bench)
    bench.until(lambda: level(bench, "c2") > 0.98)
    assert bench.released("CHARGE") == ["c2"] and not bench.world.touches


def test_it_charges_in_its_slack_and_leaves_in_time(build):
    bench = build([0.4, 1.0])
    bench.task("T", "A B", "c1 s1", release=300.0, due=400.0)
    bench.until_status("T", "ATTACHING")
    assert level(bench, "c1") > 0.6
    bench.until_status("T", "DONE")
    assert bench.states["T"].tardiness == 0


def test_one_that_must_charge_counts_as_free_only_after_its_stint(build):
    bench = build([0.1], "K2")
    bench.task("T", "A B")
    bench.until_running("c1", "CHARGE")
    bench.wait(5)
    expected = bench.states["T"].expected_end
    bench.until_status("T", "DONE")
    assert bench.now > 200 and bench.now == pytest.approx(expected, abs=15)


def test_the_lowest_goes_early_if_the_others_would_have_to_queue(build):
    bench = build([0.36, 0.365, 0.37], "K1 K3 K4")
    work(bench, 30)
    bench.until(lambda: bench.released("CHARGE"))
    assert min(level(bench, name) for name in ("c1", "c2", "c3")) > RESERVE + 0.1


def test_charge_goes_only_to_an_agv_that_reports_a_level(build):
    bench = build([0.5, 0.5])
    transmit = bench.transmit
    bench.transmit = lambda report: isinstance(report, Level) or transmit(report)
    work(bench, 2)
    bench.finish()
    bench.wait(100)
    assert not bench.released("CHARGE")


def test_a_shuttle_under_the_reserve_gets_no_work_and_says_so(build):
    bench = build([1.0, 1.0])
    bench.tell(Level("s1", 0.1))
    work(bench, 3)
    bench.finish()
    assert {state.shuttle for state in bench.states.values()} == {"s2"}
    assert bench.activity("s1") == "is under the reserve, at 10%"


def test_a_charger_that_gives_nothing_is_reported_and_another_is_used(build, kill):
    bench = build([0.2], "K2", ("K2", "K4"))
    bench.world.dead_chargers.add("K2")
    bench.until(bench.warnings)
    kill(bench)
    bench.until(lambda: level(bench, "c1") > 0.5)
    assert bench.warnings() == ["the charger K2 gives no charge"]
    bench.close("K2", False)
    assert not bench.warnings()


def test_a_task_that_no_battery_is_enough_for_waits_and_holds_up_no_other(build):
    bench = build([1.0], "K1", ("K1",), runtime=150)
    bench.task("far", "A B")
    bench.task("near", "A C")
    bench.until_status("near", "DONE")
    bench.wait(1000)
    assert bench.reason("far") == "BATTERY_LOW: a full battery is not enough for it"


def test_shared_chargers_take_one_more_parking_place():
    with pytest.raises(InputError, match="one more to give way"):
        checked(loop(parking="K1 K2", charging=Charging(("K2",))))
