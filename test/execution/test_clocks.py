import pytest

from ahasp_planner.execution.events import (
    Instant,
    Tick,
)
from support.bench import Bench


@pytest.mark.parametrize(
    "clock",
    [
        pytest.param(lambda now, n: 0.0, id="still zero"),
        pytest.param(lambda now, n: now, id="paused"),
        pytest.param(lambda now, n: 1.0 + n / 100, id="jumped back"),
    ],
)
def test_a_clock_that_does_not_run_on_raises_no_timeout(clock):
    bench = Bench()
    bench.submit("T")
    bench.until_running("s1", "LOAD")
    for n in range(100):
        bench.coordinator.handle(Tick(), Instant(clock(bench.now, n), bench.steady + 10 * n))
    assert not any(bench.state.unfit().values())


def test_a_fast_clock_or_its_first_reading_raises_no_timeout():
    bench = Bench()
    bench.submit("T")
    bench.until_running("c1", "MOVE")
    assert bench.now == 0
    for steady in range(1, 60):
        bench.coordinator.handle(Tick(), Instant(1.8e9 + steady / 60, steady))
    assert not any(bench.state.unfit().values())
    bench.coordinator.handle(Tick(), Instant(1.8e9 + 10, 61.0))
    assert set(bench.state.unfit().values()) == {"is silent"}
    fast = Bench()
    fast.wait(1)
    fast.coordinator.handle(Tick(), Instant(5000.0, fast.steady + 1))
    assert not any(fast.state.unfit().values())


def test_wall_clock_times_lose_no_precision():
    bench = Bench()
    bench.now = start = 1.8e9 + 0.125
    bench.submit("T", due=start + 50.001)
    bench.finish()
    assert bench.states["T"].tardiness == pytest.approx(45.999, abs=1e-5)


def test_the_planners_own_standstill_makes_nobody_silent():
    bench = Bench()
    bench.wait(10)
    bench.coordinator.handle(Tick(), Instant(bench.now + 60, bench.steady + 60))
    assert not any(bench.state.unfit().values())


@pytest.mark.parametrize("restart", [False, True])
def test_a_release_counted_from_the_arrival_follows_a_clock_that_steps_back(restart):
    bench = Bench()
    bench.wait(5000)
    bench.submit("T", due=None, release_in=300.0)
    if restart:
        bench.restart()
    for steady, clock in enumerate([0.0, 2.0], 1):
        bench.coordinator.handle(Tick(), Instant(clock, bench.steady + steady))
    assert bench.state.open["T"].task.release == pytest.approx(302.0)
