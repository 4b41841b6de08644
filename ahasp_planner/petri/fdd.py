"""Firing-driven decoding (FDD, the paper's Algorithm 1): from routes to times and cost."""

from collections import Counter, deque
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple, overload

from ahasp_planner.model import (
    AnyProblem,
    InputError,
    OrderedRoutes,
    Plan,
    Problem,
    Routes,
    TeamProblem,
    TeamTiming,
    Timing,
)
from ahasp_planner.model.checks import unknown
from ahasp_planner.model.plan import order_of
from ahasp_planner.petri.net import PetriNet
from ahasp_planner.petri.room import RoomGame, pairs_in_order, routes_of


class Wait(NamedTuple):
    """`task` cannot start before `agv` has done the task `waits_for`."""

    task: str
    waits_for: str
    agv: str

    def __str__(self) -> str:
        return f"{self.task} waits for {self.waits_for} on {self.agv}"


class RoomWait(NamedTuple):
    """`task` has no room at `station` before the shuttle `agv` leaves it for `waits_for`."""

    task: str
    waits_for: str | None  # None if the shuttle has no more tasks
    agv: str
    station: str

    def __str__(self) -> str:
        until = f"until {self.waits_for}" if self.waits_for else "for good"
        return f"{self.task} waits for room in {self.station}, where {self.agv} stays {until}"


class DeadlockError(Exception):
    """Routes that wait on each other. `cycle` is the circular wait.

    With limited room it may instead be the one wait for a shuttle that never leaves.
    """

    def __init__(self, cycle: tuple[Wait | RoomWait, ...]) -> None:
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
    """Time and cost the routes. Their order, if they have one, says who gets room first.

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
    if isinstance(problem, Problem) and problem.spare:
        return _with_room(problem, complete, timings, order_of(routes))
    totals = problem.objective.totals(timings.values(), problem.way_home(complete))
    return Plan(complete, timings, *totals)


def _with_room(
    problem: Problem,
    routes: dict[str, list[str]],
    unhindered: Mapping[str, Any],
    order: Sequence[str],
) -> Plan[Timing]:
    """Tasks that the order lacks come last, by when they would attach with room everywhere."""
    soonest = sorted(unhindered, key=lambda task: unhindered[task].attach)
    known = [task for task in order if task in unhindered]
    crews = {task: unhindered[task].agvs for task in (*known, *soonest)}
    game = RoomGame(_destinations(problem), routes, crews, problem.fleet.shuttles, problem.spare)
    free, timings = dict(problem.starts), dict[str, Timing]()
    for task, crew, giver in game.fire():
        timings[task] = problem.fire(task, crew, free, timings[giver].retrieve if giver else 0.0)
    if len(timings) < len(crews):
        raise DeadlockError(_wait_for_room(problem, game))
    totals = problem.objective.totals(timings.values())
    return Plan(problem.ordered(routes, timings), timings, *totals)


def _destinations(problem: Problem) -> dict[str, str]:
    return {task.id: task.destination for task in problem.tasks}


def _wait_for_room(problem: Problem, game: RoomGame) -> tuple[Wait | RoomWait, ...]:
    """Follow the waits from a task that lacks only room, until they close a circle or end."""
    waits: dict[str, Wait | RoomWait] = {}
    task: str | None = game.first_without_room()
    while task and task not in waits:
        if late := [agv for agv in game.crews[task] if game.next_task(agv) != task]:
            waits[task] = Wait(task, game.next_task(late[0]) or "", late[0])
        else:
            station = problem.tasks_by_id[task].destination
            shuttle = min(game.shuttles_at(station), key=lambda it: game.next_task(it) is None)
            waits[task] = RoomWait(task, game.next_task(shuttle), shuttle, station)
        task = waits[task].waits_for
    return tuple(waits.values())[list(waits).index(task) if task else -1 :]


def mended(problem: Problem, routes: Routes, urgent: Collection[str] = ()) -> OrderedRoutes:
    """Routes that are free of deadlock but for room, and may lack tasks, changed until they fit.

    An `urgent` task never waits for another to make room.
    """
    crews = pairs_in_order(routes, problem.fleet.carriers, firing_sequence(PetriNet(routes)))
    game = RoomGame(_destinations(problem), routes, crews, problem.fleet.shuttles, problem.spare)
    return routes_of(routes, game.fire_and_mend(urgent))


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
