import pytest

from ahasp_planner.execution.events import Cancel, Report, SearchDone, SetAvailable, Tick
from support.bench import Bench


def search_error(bench):
    return bench.state.overview().planning.error


def offer(bench, routes):
    """Answer as a search, and wait until the worker has fired the routes."""
    revision = bench.schedule.revision
    bench.tell(SearchDone(routes))
    bench.until(lambda: bench.schedule.revision > revision)


def scheduled(weight):
    """T and then U wait for their release; U first would be better by what `weight` says."""
    bench = Bench()
    bench._search = lambda request: {"c1": ["T", "U"], "s1": ["T", "U"]}
    bench.submit("T", release=1000.0)
    bench.submit("U", release=1000.0, weight=weight)
    bench.until_status("U", "SCHEDULED")
    return bench


@pytest.mark.parametrize(("weight", "route"), [(1.01, ["T", "U"]), (2.0, ["U", "T"])])
def test_a_plan_is_swapped_only_for_a_real_gain(weight, route):
    bench = scheduled(weight)
    offer(bench, {"c1": ["U", "T"], "s1": ["U", "T"]})
    assert bench.state.routes["c1"] == route


def test_a_cheaper_plan_that_leaves_a_task_out_is_not_adopted():
    bench = scheduled(1.0)
    offer(bench, {"c1": ["U"], "s1": ["U"]})
    assert bench.state.routes["c1"] == ["T", "U"]


def test_a_search_that_lacked_an_agv_is_not_mixed_with_the_order_of_that_agv():
    bench = scheduled(9.0)
    offer(bench, {"s1": ["U", "T"]})
    assert not search_error(bench) and bench.state.routes["s1"] == ["T", "U"]


def test_routes_that_deadlock_are_never_adopted():
    bench = scheduled(9.0)
    offer(bench, {"c1": ["U", "T"], "s1": ["T", "U"]})
    assert "deadlock" in search_error(bench)
    assert bench.finish() == {"T", "U"}


def test_a_stale_plan_loses_what_has_left_and_the_rest_is_adopted():
    bench = Bench(pairs=2)
    bench.submit("attached")
    bench.until_status("attached", "ATTACHED")
    bench.submit("cancelled", "orphaned", "new")
    bench.order(Cancel("cancelled"))
    bench.order(SetAvailable("s2", False))
    everything = ["attached", "cancelled", "orphaned", "new"]
    routes = {"c1": everything, "s1": ["attached", "cancelled", "new"], "s2": ["orphaned"]}
    offer(bench, routes)
    assert bench.state.routes == {"c1": ["new"], "c2": [], "s1": ["new"], "s2": []}
    assert bench.finish() == {"attached", "orphaned", "new"}


@pytest.mark.parametrize(("slowness", "replans"), [(1.0, False), (1.05, False), (2.0, True)])
def test_drift_from_the_plan_starts_a_warm_search(slowness, replans):
    bench = Bench()
    bench.slowness = lambda command: slowness
    bench.submit("T", weight=9)
    bench.submit("U")
    bench.until_status("T", "DONE")
    _, *later = bench.searches()
    assert bool(later) == replans
    for search in later:
        assert search.start == {"c1": ["U"], "s1": ["U"]}
        assert search.problem.starts["s1"].station == "D"
        assert search.problem.starts["s1"].time > 96


def test_a_restart_keeps_the_routes():
    bench = scheduled(9.0)
    bench.restart()
    assert bench.state.routes == {"c1": ["T", "U"], "s1": ["T", "U"]}


def test_a_failed_search_is_tried_again():
    bench = Bench()
    bench.submit("T")
    bench.until(bench.searches)
    bench._queue.clear()
    bench.tell(SearchDone({}, "out of memory"))
    assert search_error(bench) == "out of memory"
    assert bench.finish() == {"T"} and not search_error(bench)


def test_an_agv_that_somebody_moves_starts_a_search():
    bench = scheduled(1.0)
    bench.world.place("s1", "D")
    bench.wait(10)
    assert [search.problem.starts["s1"].station for search in bench.searches()] == ["B", "D"]


def test_a_stream_of_requests_that_never_settles_is_planned_all_the_same():
    bench = Bench(settle_time=0.5, max_settle_time=2)
    for agv in bench.agvs:
        bench.tell(Report(agv, 1, 1, station="A"))
    for n in range(30):
        bench.submit(f"T{n}")
        bench.steady += 0.1
        bench.tell(Tick())
    assert len(bench.searches()) == 1
