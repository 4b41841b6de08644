"""One call for every method."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ahasp_planner.model import AnyProblem, InputError, Plan, Problem, Routes, SearchStatistics
from ahasp_planner.model.checks import check_number, unknown
from ahasp_planner.search import alns, edd, exact, floor, published
from ahasp_planner.search.budget import Budget
from ahasp_planner.search.outcome import Outcome, Start, check_start
from ahasp_planner.search.parameters import AlnsParameters, PublishedParameters
from ahasp_planner.traffic import decode

Method = Callable[[AnyProblem, Budget, Start], Outcome]

_METHODS: Mapping[str, Callable[..., Outcome]] = {
    "pn-alns": alns.search,
    "published": published.search,
    "edd": edd.search,
    "cp-sat": partial(exact.search, solver="cp_sat"),
    "milp": partial(exact.search, solver="milp"),
}
_DEFAULTS = {"pn-alns": AlnsParameters(), "published": PublishedParameters()}
METHODS = tuple(_METHODS)
_WITH_ROOM = ("pn-alns", "edd")

DECODING_TIME = 22e-6  # seconds for each task, kept back from the time limit
ROUNDING = 1e-6  # between the compiled costs and the plain ones
OPTIMALITY_GAP = 1e-5  # what the exact solvers' rounding can leave between bound and cost


def solve(
    problem: AnyProblem,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    method: str = "pn-alns",
    parameters: AlnsParameters | PublishedParameters | None = None,
    start: Routes | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[float, float], None] | None = None,
    change_price: float = 0.0,
) -> Plan[Any]:
    """Plan all of the problem's tasks, without deadlock. Bad arguments raise `InputError`.

    `time_limit` is in seconds for the whole call, and a complete plan comes back however small it
    is. `iterations` alone gives the same plan for the same `seed` and `threads`; 0 only constructs
    one. With both the first to run out ends the search, and with neither it takes one second.

    `method` is one of `METHODS`, and `parameters` are settings for one of the two ALNS methods.
    `start` holds deadlock-free routes to begin with. Tasks that they lack are inserted, and
    complete ones never come back worse. `edd` ignores them. Where they lack room, a task is given
    a shuttle from its destination. With `pn-alns`, a plan must save `change_price` for each of
    their tasks that it gives other AGVs. Or else they come back with only the insertions.

    With traffic, costs are those on the floor. `pn-alns` minimises that, and returns complete
    routes as they are unless it saves 0.5%. The other methods plan as if carriers never met.

    Setting `stop` ends the search with the best plan so far. `progress` is called on this thread
    with the share of the budget spent and the best cost.
    """
    budget = Budget(time_limit, iterations, seed, threads, stop, progress)
    check_number(change_price, "change_price")
    search = _method(problem, method, parameters)
    return run(method, search, problem, budget, None if method == "edd" else start, change_price)


def replan(
    problem: Problem, start: Routes, change_price: float, budget: Budget, method: str = "pn-alns"
) -> tuple[Routes, SearchStatistics | None]:
    """`solve` for a running fleet, which times the routes and lays their trips by itself."""
    search = _method(problem, method, None)
    if method != "pn-alns":
        plan = run(method, search, problem, budget, None if method == "edd" else start)
        return plan.routes, plan.statistics
    budget.routes_only = True
    outcome = search(
        problem, budget, check_start(problem, start)._replace(change_price=change_price)
    )
    return outcome.routes, _statistics(method, budget, outcome)


def run(
    name: str,
    search: Method,
    problem: AnyProblem,
    budget: Budget,
    start: Routes | None = None,
    change_price: float = 0.0,
) -> Plan[Any]:
    """Run a method, and time and cost its routes by the plain-Python net and floor."""
    budget.reserve(DECODING_TIME * len(problem.tasks))
    begin = check_start(problem, {} if start is None else start)._replace(change_price=change_price)
    outcome = search(problem, budget, begin)
    plan: Plan[Any] = outcome.lay() if outcome.lay else decode(problem, outcome.routes)
    if _has_traffic(problem) and not outcome.lay and len(begin.sequence) == len(problem.tasks):
        plan = min(decode(problem, begin.routes), plan, key=lambda laid: laid.cost)
    # A cheaper plan has been turned down if it did not save enough.
    budget.convergence = [it for it in budget.convergence if it[1] >= plan.cost * (1 - ROUNDING)]
    budget.report(1.0, plan.cost)
    bound = outcome.bound
    is_optimal = bound is not None and plan.cost - bound <= OPTIMALITY_GAP * (1 + plan.cost)
    return replace(plan, statistics=_statistics(name, budget, outcome, is_optimal))


def _method(
    problem: AnyProblem, method: str, parameters: AlnsParameters | PublishedParameters | None
) -> Method:
    if method not in METHODS:
        raise InputError(unknown("method", str(method), METHODS), ("method",))
    search, defaults = _METHODS[method], _DEFAULTS.get(method)
    if parameters is not None and type(parameters) is not type(defaults):
        raise InputError(f"are not those of the method {method!r}", ("parameters",))
    if isinstance(problem, Problem) and problem.spare and method not in _WITH_ROOM:
        cause = f"{method} cannot plan with site.room: use {' or '.join(_WITH_ROOM)}"
        raise InputError(cause, ("method",))
    if method == "pn-alns" and _has_traffic(problem):
        search = floor.search
    return partial(search, parameters=parameters or defaults) if defaults else search


def _statistics(
    name: str, budget: Budget, outcome: Outcome, is_optimal: bool = False
) -> SearchStatistics:
    effort = budget.elapsed, outcome.iterations, tuple(budget.convergence)
    return SearchStatistics(name, *effort, outcome.bound, is_optimal, outcome.counters)


def _has_traffic(problem: AnyProblem) -> bool:
    return isinstance(problem, Problem) and problem.traffic is not None
