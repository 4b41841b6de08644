import pytest

from ahasp_planner.execution.effects import CommandType
from ahasp_planner.execution.schedule.pace import Pace
from ahasp_planner.execution.store.entries import Store
from support.bench import Bench
from support.layouts import FloorBench, loop

NOMINAL = dict.fromkeys(["drive", "attach", "load", "detach"], 1.0)


def factors(bench):
    return dict(bench.state.overview().planning.pace)


def slow_bench(**settings):
    bench = Bench(**settings)
    bench.slowness = lambda command: {"MOVE": 1.5, "LOAD": 2.0}.get(command.type.name, 1.0)
    bench.submit(*"ABCDEF")
    bench.finish()
    return bench


def test_each_step_has_its_own_pace_which_outlasts_a_restart_and_is_planned_with():
    bench = slow_bench()
    bench.restart()
    assert factors(bench) == NOMINAL | {"drive": 1.5, "load": 2.0}
    bench.submit("G")
    bench.until(lambda: bench.states["G"].expected_end)
    expected = bench.states["G"].expected_end
    bench.finish()
    assert bench.states["G"].expected_end == pytest.approx(expected, abs=2.5)


def test_planned_durations_stay_nominal():
    commands = [command for _, command in slow_bench().commands.values()]
    durations = {(c.type.name, round(c.planned_duration, 6)) for c in commands}
    assert {pair for pair in durations if pair[0] in "MOVE LOAD"} == {("MOVE", 10), ("LOAD", 30)}


def test_it_can_be_turned_off():
    assert factors(slow_bench(learn_pace=False)) == NOMINAL


def test_faults_do_not_count():
    bench = Bench()
    bench.submit(*"ABCDEF")
    for _ in range(5):
        bench.until_running("s1", "LOAD")
        bench.agvs["s1"].connected = False
        bench.wait(70)
        bench.agvs["s1"].connected = True
    bench.finish()
    assert factors(bench) == NOMINAL


def test_waits_for_traffic_do_not_count():
    bench = FloorBench(loop(way_round=False, drive_through=("c1",)))
    for turn, (one, two) in enumerate([("A B", "B A"), ("B A", "A B")] * 2):
        bench.task(f"one{turn}", one, "c1 s1")
        bench.task(f"two{turn}", two, "c2 s2")
    bench.finish()
    assert factors(bench) == NOMINAL and Pace(Store(bench.journal)).estimates["drive"].samples > 20


def test_one_long_stall_moves_it_little():
    pace = Pace(Store({}))
    for took in [10.0] * 20 + [600.0] + [10.0] * 5:
        pace.learn(CommandType.MOVE, 10.0, took)
    assert pace.factors == NOMINAL
