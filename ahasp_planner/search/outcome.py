"""What each method is given to start from, and what it hands back."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ahasp_planner.model import AnyProblem, InputError, Plan, Problem, Routes, Timing
from ahasp_planner.model.plan import Untangling, untangling_of
from ahasp_planner.petri import DeadlockError, PetriNet, decode, firing_sequence
from ahasp_planner.petri.fdd import mended


class Start(NamedTuple):
    """Deadlock-free routes that may lack tasks, and a firing sequence of theirs."""

    routes: Routes
    sequence: list[str]
    untangling: Untangling | None = None
    change_price: float = 0.0

    def price_of(self, routes: Routes) -> float:
        """What those must save, for the tasks that they give other AGVs."""
        moved = {id for agv, route in self.routes.items() for id in set(route) - set(routes[agv])}
        return self.change_price * len(moved)


@dataclass(frozen=True)
class Outcome:
    """Complete routes, with the method's part of `SearchStatistics`."""

    routes: Routes
    iterations: int = 0
    bound: float | None = None
    counters: Mapping[str, float] = field(default_factory=dict)
    lay: Callable[[], Plan[Timing]] | None = None  # on the floor, as the method has judged them


def check_start(problem: AnyProblem, routes: Routes) -> Start:
    """Refuse routes that the compiled core, which checks nothing, could not work on."""
    if not isinstance(routes, Mapping) or not all(map(_is_route, routes, routes.values())):
        raise InputError("must map AGV names to lists of task ids", ("start",))
    present = {task for route in routes.values() for task in route}
    try:
        if not _well_formed(problem, routes):  # then `decode`, which is slower, says why
            tasks = tuple(task for task in problem.tasks if task.id in present)
            decode(replace(problem, tasks=tasks), routes)  # type: ignore[arg-type]
        if isinstance(problem, Problem) and problem.spare:
            fitting = mended(problem, routes)
            return Start(fitting, list(fitting.order), untangling_of(routes))
        return Start(routes, firing_sequence(PetriNet(routes)), untangling_of(routes))
    except InputError as error:
        raise InputError(error.cause, ("start", *error.place[1:])) from None
    except DeadlockError as error:
        raise InputError(str(error), ("start",)) from None


def _is_route(agv: object, route: object) -> bool:
    return isinstance(route, Sequence) and all(isinstance(name, str) for name in (agv, *route))


def _well_formed(problem: AnyProblem, routes: Routes) -> bool:
    taken: Counter[tuple[str, str]] = Counter()
    for agv, route in routes.items():
        if agv not in problem.kinds or len(set(route)) < len(route):
            return False
        taken.update((task, problem.kinds[agv]) for task in route)
    tasks = {task for task, _ in taken}
    return tasks <= problem.tasks_by_id.keys() and dict(taken) == {
        (task, kind): count for task in tasks for kind, count in problem.needs(task).items()
    }
