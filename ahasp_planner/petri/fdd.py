"""Firing-driven decoding (FDD, the paper's Algorithm 1): from routes to times and cost."""

from collections import Counter, deque
from typing import Any, NamedTuple, overload

from ahasp_planner.model import (
    AnyProblem,
    InputError,
    Plan,
    Problem,
    Routes,
    TeamProblem,
    TeamTiming,
    Timing,
)
from ahasp_planner.model.checks import unknown
from ahasp_planner.petri.net import PetriNet


class Wait(NamedTuple):
    """`task` cannot start before `agv` has done the task `waits_for`."""

    task: str
    waits_for: str
    agv: str

    def __str__(self) -> str:
        return f"{self.task} waits for {self.waits_for} on {self.agv}"


class DeadlockError(Exception):
    """Routes that wait on each other. `cycle` is the circular wait."""

    def __init__(self, cycle: tuple[Wait, ...]) -> None:
        super().__init__(cycle)
        self.cycle = cycle

    def __str__(self) -> str:
        return "deadlock: " + ", ".join(map(str, self.cycle))


def firing_sequence(net: PetriNet) -> list[str]:
    """Fire from the initial marking to the final one, or raise `DeadlockError`.

    No two transitions share an input place, so the order among enabled ones does not matter.
    """
    marking = set(net.initial_marking)
    enabled = deque(task for task in net.transitions if net.is_enabled(task, marking))
    fired = []
    while enabled:
        task = enabled.popleft()
        net.fire(task, marking)
        fired.append(task)
        enabled += (t for t in dict.fromkeys(net.successors(task)) if net.is_enabled(t, marking))
    if marking != net.final_marking:
        raise DeadlockError(_circular_wait(net, set(fired)))
    return fired


@overload
def decode(problem: Problem, routes: Routes) -> Plan[Timing]: ...
@overload
def decode(problem: TeamProblem, routes: Routes) -> Plan[TeamTiming]: ...
def decode(problem: AnyProblem, routes: Routes) -> Plan[Any]:
    """Time and cost the routes.

    Raises `InputError` unless they give each task the AGVs that it needs, and `DeadlockError` if
    they wait on each other.
    """
    _check_names(problem, routes)
    complete = {agv: list(routes.get(agv, ())) for agv in problem.starts}
    net = PetriNet(complete)
    crews = {
        task: [place.agv for place in net.preset.get(task, ())] for task in problem.tasks_by_id
    }
    for task, crew in crews.items():
        if Counter(map(problem.kinds.get, crew)).items() != problem.needs(task).items():
            needs = " and ".join(f"{count} {kind}" for kind, count in problem.needs(task).items())
            cause = f"task {task!r} needs {needs}, but has {', '.join(crew) or 'no AGV'}"
            raise InputError(cause, ("routes",))
    free = dict(problem.starts)
    timings = {task: problem.fire(task, crews[task], free) for task in firing_sequence(net)}
    totals = problem.objective.totals(timings.values(), problem.way_home(complete))
    return Plan(complete, timings, *totals)


def _check_names(problem: AnyProblem, routes: Routes) -> None:
    for agv, route in routes.items():
        if agv not in problem.starts:
            raise InputError(unknown("AGV", agv, problem.starts), ("routes", agv))
        seen = set()
        for index, task in enumerate(route):
            if task not in problem.tasks_by_id:
                raise InputError(unknown("task", task, problem.tasks_by_id), ("routes", agv, index))
            if task in seen:
                raise InputError(f"task {task!r} is repeated", ("routes", agv, index))
            seen.add(task)


def _circular_wait(net: PetriNet, fired: set[str]) -> tuple[Wait, ...]:
    import networkx as nx  # slow to load, and every command would wait for it

    waits: nx.DiGraph[str] = nx.DiGraph()
    for place, producer in net.producer.items():
        if place.task is not None and producer not in fired:
            waits.add_edge(place.task, producer, agv=place.agv)
    cycle = nx.find_cycle(waits)
    return tuple(Wait(task, other, waits[task][other]["agv"]) for task, other, *_ in cycle)
