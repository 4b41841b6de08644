"""One call for every method."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ahasp_planner.model import (
    AnyProblem,
    InputError,
    Plan,
    Routes,
    SearchStatistics,
)
from ahasp_planner.model.checks import unknown
from ahasp_planner.petri import PetriNet, decode, firing_sequence
from ahasp_planner.search import _core  # type: ignore[attr-defined]
from ahasp_planner.search.budget import Budget

METHODS = ("pn-alns", "edd")


def solve(
    problem: AnyProblem,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    method: str = "pn-alns",
    start: Routes | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[float, float], None] | None = None,
) -> Plan[Any]:
    """Plan the problem's tasks without deadlock."""
    budget = Budget(time_limit, iterations, seed, threads, stop, progress)
    if method not in METHODS:
        raise InputError(unknown("method", method, METHODS), ("method",))
    used = [free.station for free in problem.starts.values()]
    used += [station for task in problem.tasks for station in task.stations.values()]
    stations = {name: index for index, name in enumerate(dict.fromkeys(used))}
    search = _core.Search(problem, stations, problem.site.distances(list(stations)), seed)
    budget.reserve(12e-6 * len(problem.tasks))
    if method == "pn-alns":
        if start:
            search.load(start, firing_sequence(PetriNet(start)))
        while budget.seconds_left and not search.complete(min(0.02, budget.seconds_left)):
            pass
    search.dispatch()
    budget.report(0.0, search.cost)
    if method == "pn-alns" and problem.tasks and budget.share(0) < 1:
        search.begin(0, 1, budget.seconds_left, iterations or 10**15)
        while budget.seconds_left and (share := search.advance(0.02)) < 1:
            budget.report(share, search.cost)
    budget.report(1.0, search.cost)
    plan = decode(problem, search.routes())
    found = SearchStatistics(method, budget.elapsed, search.iterations, tuple(budget.convergence))
    return replace(plan, statistics=found)
