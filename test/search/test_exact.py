import math
import sys
from dataclasses import replace
from importlib import import_module

import pytest

from ahasp_planner import InputError, decode, solve
from ahasp_planner.model import Fleet, OpenSite, Problem, Station, Task
from ahasp_planner.search.exact.graph import Graph, Limits
from support.libraries import MILP
from support.optimum import optimum
from support.problems import random_problem, random_team_problem


@pytest.fixture(params=[MILP, "cp-sat"])
def method(request):
    if request.param == "cp-sat":
        pytest.importorskip("ortools", reason="OR-Tools is an extra")
    return request.param


def assert_proves(method, problem, cost):
    """In this process, which spares each problem the start of another."""
    solver = import_module(f"ahasp_planner.search.exact.{method.replace('-', '_')}")
    answer = solver.solve(Graph(problem), Limits(math.inf, None, 0, 1))
    assert decode(problem, answer.routes).cost == pytest.approx(cost, abs=1e-3)
    assert answer.bound == pytest.approx(cost, abs=1e-2)


@pytest.mark.parametrize("seed", range(10))
def test_the_models_agree_with_enumeration(method, seed):
    problem = random_problem(seed, 3, 2, 2)
    if seed % 2:  # late from the outset, and on the wall clock
        free_at = {agv: 1.8e9 + 50 * index for index, agv in enumerate(problem.starts, 1)}
        tasks = tuple(
            replace(task, release=1.8e9 + 3 * task.release, due=task.due and 1.8e9 + task.due)
            for task in problem.tasks
        )
        problem = replace(problem, fleet=replace(problem.fleet, free_at=free_at), tasks=tasks)
    assert_proves(method, problem, optimum(problem))


def test_tasks_that_take_no_time_cannot_serve_each_other(method):
    site = OpenSite([Station("home"), Station("far", 100)])
    fleet = Fleet({"carrier": "home"}, {"shuttle": "home"}, 1, 0, 0, 0)
    assert_proves(
        method, Problem(site, fleet, (Task("1", "far", "far"), Task("2", "far", "far"))), 40
    )


def test_a_proof_is_reported_and_agrees_with_the_search(method):
    problem = random_problem(4, 4, 2, 2)
    plan = solve(problem, method=method, time_limit=600)
    assert plan.statistics.optimal
    assert plan.statistics.bound == pytest.approx(plan.cost, rel=1e-5)
    assert plan.cost == pytest.approx(solve(problem, iterations=5000).cost)
    assert plan.cost < solve(problem, method="edd").cost


def test_a_search_cut_short_gives_a_plan_and_no_proof(method):
    plan = solve(random_problem(4, 6), method=method, iterations=1)
    assert plan.statistics.bound < plan.cost
    assert not plan.statistics.optimal


@pytest.mark.parametrize("method", ["milp", "cp-sat"])
def test_what_cannot_be_modelled_is_refused(method):
    with pytest.raises(InputError, match="team form"):
        solve(random_team_problem(0), method=method)
    with pytest.raises(InputError, match="too large for an exact method: 60 tasks"):
        solve(random_problem(0, 60), method=method)


def test_missing_or_tools_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(InputError, match=r"needs OR-Tools.*\[exact\]"):
        solve(random_problem(0), method="cp-sat")


def test_too_old_a_scipy_is_named(monkeypatch):
    monkeypatch.setattr("scipy.__version__", "1.8.0")
    with pytest.raises(InputError, match=r"needs SciPy 1\.9"):
        solve(random_problem(0), method="milp")
