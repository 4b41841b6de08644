"""What `solve` promises, whatever the method."""

import _thread
import itertools
import math
import signal
import threading
from dataclasses import replace

import pytest

from ahasp_planner import InputError, decode, solve
from ahasp_planner.search import AlnsParameters, PublishedParameters
from support.libraries import MILP
from support.problems import random_problem, random_routes, random_team_problem

LONG = 300  # a test that runs into this limit has failed
SEARCHES = ("pn-alns", "published", MILP)


@pytest.mark.parametrize("method", [*SEARCHES, "edd"])
class TestEveryMethod:
    def test_no_tasks_make_an_empty_plan(self, method):
        plan = solve(random_problem(1, tasks=0), method=method, time_limit=LONG)
        assert (plan.cost, plan.tasks, len(plan.routes)) == (0, {}, 5)

    @pytest.mark.parametrize("budget", [{"time_limit": 0}, {"iterations": 0}])
    def test_no_budget_still_gives_a_complete_plan(self, method, budget):
        plan = solve(random_problem(1, tasks=12), method=method, **budget)
        assert len(plan.tasks) == 12
        assert (plan.statistics.method, plan.statistics.iterations) == (method, 0)
        assert not plan.statistics.optimal


@pytest.mark.parametrize("method", SEARCHES)
class TestEverySearch:
    def test_stop_ends_it(self, method):
        stop, calls = threading.Event(), []

        def progress(share, cost):
            calls.append(share)
            if len(calls) == 3:
                stop.set()

        problem = random_problem(2, tasks=15)
        plan = solve(
            problem, method=method, time_limit=LONG, threads=2, stop=stop, progress=progress
        )
        assert len(plan.tasks) == 15
        assert len(calls) < 10

    def test_ctrl_c_ends_it_and_leaves_no_thread(self, method, request):
        # A shell's background job inherits an ignored SIGINT.
        handler = signal.signal(signal.SIGINT, signal.default_int_handler)
        request.addfinalizer(lambda: signal.signal(signal.SIGINT, handler))
        before, calls = set(threading.enumerate()), itertools.count(1)

        def progress(share, cost):
            if next(calls) == 3:
                _thread.interrupt_main()

        with pytest.raises(KeyboardInterrupt):
            solve(
                random_problem(2, 15), method=method, time_limit=LONG, threads=2, progress=progress
            )
        assert set(threading.enumerate()) <= before

    def test_a_start_comes_back_when_there_is_no_time_to_better_it(self, method):
        problem = random_problem(3, tasks=9)
        start = random_routes(problem, 0)
        assert solve(problem, method=method, time_limit=0, start=start).routes == start


@pytest.mark.parametrize(("method", "threads"), [("pn-alns", 1), ("pn-alns", 3), ("published", 1)])
def test_iterations_and_seed_settle_the_plan(method, threads):
    problem, iterations = random_team_problem(4, 30, (3, 3)), 2001 if method == "pn-alns" else 3
    one, again, other = (
        solve(problem, method=method, iterations=iterations, threads=threads, seed=seed)
        for seed in (7, 7, 8)
    )
    assert one.routes == again.routes != other.routes
    assert one.statistics.iterations == iterations


@pytest.mark.parametrize("threads", [1, 2])
def test_progress_and_convergence_run_one_way_and_end_at_the_plan(threads):
    reports = []
    plan = solve(
        random_problem(2, tasks=30),
        iterations=5000,
        threads=threads,
        progress=lambda *report: reports.append(report),
    )
    shares, costs = zip(*reports, strict=True)
    assert list(shares) == sorted(shares)
    assert list(costs[:-1]) == sorted(costs[:-1], reverse=True)
    assert (shares[0], reports[-1]) == (0, (1, plan.cost))
    seconds, bests = zip(*plan.statistics.convergence, strict=True)
    assert list(seconds) == sorted(seconds)
    assert bests[0] == costs[0] > bests[-1] == pytest.approx(plan.cost)
    assert plan.cost == pytest.approx(min(costs))


def test_the_first_limit_to_run_out_ends_the_search():
    problem = random_problem(5)
    assert solve(problem, iterations=100, time_limit=LONG).statistics.iterations == 100
    assert solve(problem, iterations=10**12, time_limit=0.02).statistics.iterations < 10**9


def test_a_stop_that_is_set_already_leaves_only_dispatching():
    stop, problem = threading.Event(), random_problem(6, tasks=50)
    stop.set()
    assert solve(problem, stop=stop, time_limit=LONG) == solve(problem, method="edd")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time_limit": -1}, "time_limit: must be a finite number"),
        ({"time_limit": math.nan}, "time_limit: must be a finite number"),
        ({"time_limit": "1"}, "time_limit: must be a number"),
        ({"iterations": 1.5}, "iterations: must be a whole number"),
        ({"iterations": -1}, "iterations: must be a whole number"),
        ({"seed": None}, "seed: must be a whole number"),
        ({"threads": 0}, "threads: must be a whole number from 1"),
        ({"method": "alns"}, "method: unknown method 'alns'; did you mean 'pn-alns'"),
        ({"parameters": PublishedParameters()}, "parameters: are not those of the method"),
        ({"start": ["T1"]}, "start: must map"),
        ({"start": {"carrier_1": [1]}}, "start: must map"),
        ({"start": {"crane": []}}, "start.crane: unknown AGV"),
        (
            {"start": {"carrier_1": ["X"], "shuttle_1": ["X"]}},
            r"start.carrier_1\[0\]: unknown task",
        ),
        ({"start": {"carrier_1": ["T1"]}}, "start: task 'T1' needs 1 carrier and 1 shuttle"),
        ({"start": {"carrier_1": ["T1"], "carrier_2": ["T1"]}}, "start: task 'T1' needs"),
        ({"start": {"carrier_1": ["T1", "T1"], "shuttle_1": ["T1"]}}, "'T1' is repeated"),
        ({"start": {"carrier_1": ["T1", "T2"], "shuttle_1": ["T2", "T1"]}}, "start: deadlock"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(random_problem(0), **arguments)


def test_one_robot_cannot_fill_two_places_of_a_start():
    problem = random_team_problem(0, tasks=1, robots=(2,))
    problem = replace(problem, tasks=(replace(problem.tasks[0], needs={"type0": 2}),))
    with pytest.raises(InputError, match="repeated"):
        solve(problem, start={"type0_1": ["T1", "T1"]})
    assert decode(problem, solve(problem, iterations=5).routes).tasks["T1"].agvs == tuple(
        problem.robots
    )


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        (AlnsParameters, {"hot": 0.001}),
        (AlnsParameters, {"most_removed": 17}),
        (AlnsParameters, {"weights": {"swop": 1}}),
        (AlnsParameters, {"weights": {"swap": 0}}),
        (PublishedParameters, {"removal_share": 1.5}),
        (PublishedParameters, {"update_interval": 0}),
    ],
)
def test_parameters_check_themselves(kind, values):
    with pytest.raises(InputError) as caught:
        kind(**values)
    assert caught.value.place == tuple(values)
