"""A plan's routes laid on the floor, one trip at a time.

A trip leads to the shuttle, the source and the destination, and on to a parking place that stays
free. The carrier's next trip replaces that tail, so a busy carrier never drives it.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from ahasp_planner import petri
from ahasp_planner.model import (
    AnyProblem,
    Free,
    InputError,
    OrderedRoutes,
    Plan,
    Problem,
    Routes,
    TeamProblem,
    TeamTiming,
    Timing,
    Visit,
)
from ahasp_planner.model.plan import Untangling, order_of, untangling_of
from ahasp_planner.traffic._core import Layer, Untangler
from ahasp_planner.traffic.floor import Floor
from ahasp_planner.traffic.parking import (
    chambers_of,
    check_drive_through,
    parking_of,
    too_close,
    with_parking,
)
from ahasp_planner.traffic.prices import delay_prices
from ahasp_planner.traffic.roads import roads_of
from ahasp_planner.traffic.router import Leg, Router
from ahasp_planner.traffic.timetable import EPSILON, Move


class Numbered(NamedTuple):
    """A plan for the compiled code: a firing sequence, and each task's carrier and shuttle."""

    sequence: NDArray[np.intc]
    crews: NDArray[np.intc]

    @classmethod
    def blank(cls, tasks: int) -> "Numbered":
        return cls(np.zeros(tasks, np.intc), np.zeros(2 * tasks, np.intc))


@overload
def decode(problem: Problem, routes: Routes) -> Plan[Timing]: ...
@overload
def decode(problem: TeamProblem, routes: Routes) -> Plan[TeamTiming]: ...
def decode(problem: AnyProblem, routes: Routes) -> Plan[Any]:
    """Time and cost the routes. With traffic, that is as they are driven, with their tracks.

    With limited room, the order of `OrderedRoutes` says who gets a place first. Their
    untangling is repeated.
    Raises `InputError` unless they give each task the AGVs that it needs, and `DeadlockError` if
    they wait on each other.
    """
    if isinstance(problem, Problem) and problem.traffic:
        layout = Layout(with_parking(problem))
        plan = layout.numbered(petri.decode(problem, routes))
        return layout.lay(plan, layout.layer(), untangling_of(routes))
    return petri.decode(problem, routes)


def checked(problem: Problem) -> Problem:
    """The problem with its parking places named. Raises `InputError` unless it can be safe."""
    if problem.traffic:
        check_drive_through(problem)
        problem = with_parking(problem)
        Layout(problem)
    return problem


class Layout:
    """Lays plans for a problem. A carrier with a `free_at` time enters the floor only then."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._roads = problem, roads_of(problem)
        self._floor, self._router = self._roads.floor, Router(self._roads)
        self._park = Leg(tuple(self._floor.point[p] for p in parking_of(problem)), until=math.inf)
        self._number = {name: number for number, name in enumerate(problem.starts)}
        self.ids = [task.id for task in problem.tasks]
        self.tasks = len(problem.tasks)
        self._free = dict(problem.starts)
        self._tails: dict[str, list[Move]] = {}
        self._park_everyone()

    def layer(self) -> Layer:
        """What costs many plans quickly, on one thread."""
        fleet = self._problem.fleet
        at = {
            name: (self._floor.point[free.station], free.time) for name, free in self._free.items()
        }
        entries = [(*at[name], self._tails[name]) for name in fleet.carriers]
        shuttles = [at[name] for name in fleet.shuttles]
        places, chambers = self._park.goals, chambers_of(self._problem)
        return Layer(self._roads, self._problem, places, chambers, entries, shuttles)

    def numbered(self, plan: Plan[Timing]) -> Numbered:
        rank = {task.id: index for index, task in enumerate(self._problem.tasks)}
        crews = [self._number[agv] for id in rank for agv in plan.tasks[id].agvs]
        return Numbered(
            np.array([rank[id] for id in plan.tasks], np.intc), np.array(crews, np.intc)
        )

    def routes(self, plan: Numbered) -> dict[str, list[str]]:
        names, crews, tasks = list(self._number), plan.crews.tolist(), self._problem.tasks
        routes: dict[str, list[str]] = {name: [] for name in names}
        for number in plan.sequence.tolist():
            for agv in crews[2 * number : 2 * number + 2]:
                routes[names[agv]].append(tasks[number].id)
        return self._problem.ordered(routes, (tasks[number].id for number in plan.sequence))

    def prices(self, plan: Numbered) -> list[float]:
        return delay_prices(self._problem, petri.decode(self._problem, self.routes(plan)))

    def lay(
        self, plan: Numbered, layer: Layer, untangling: Untangling | None = None
    ) -> Plan[Timing]:
        """Lay each of the plan's tasks. Of those that could be next, the first to load is."""
        problem, fleet, routes = self._problem, self._problem.fleet, self.routes(plan)
        if untangling:
            layer, routes = self.layer(), OrderedRoutes(routes, order_of(routes), untangling)
            untangler = Untangler(layer, *plan, self.prices(plan))
            for _ in problem.tasks:
                untangler.attempt(untangling.get(problem.tasks[untangler.lay_next()].id, ()))
            untangler.finish()
        else:
            layer.judge(*plan)
            layer.keep()
        names, crews, timings = list(self._number), plan.crews.tolist(), {}
        moves: dict[str, list[Move]] = {name: [] for name in fleet.carriers}
        at = {name: free.station for name, free in self._free.items()}
        for index in range(len(problem.tasks)):
            number, alone, paired, (attach, load, detach), metres = layer.trip(index)
            task = problem.tasks[number]
            carrier, shuttle = names[crews[2 * number]], names[crews[2 * number + 1]]
            detached = detach + fleet.detach_time
            done = detached + problem.unload_time(task)
            timings[task.id] = Timing(
                *(carrier, shuttle, at[carrier], at[shuttle]),
                alone[0].depart if alone else attach,
                *(attach, attach + fleet.attach_time, load, load + fleet.load_time),
                *(detach, detached, done, metres, task.tardiness(done)),
            )
            moves[carrier] += alone + paired
            at[carrier] = at[shuttle] = task.destination
        tracks = {
            name: track(self._floor, self._free[name], moves[name] + layer.tail(self._number[name]))
            for name in moves
        }
        return Plan(routes, timings, *problem.objective.totals(timings.values()), tracks=tracks)

    def _park_everyone(self) -> None:
        """Give a tail to whichever carrier can reach a parking place, until all have one."""
        fleet, point = self._problem.fleet, self._floor.point
        waiting = {name: at for name, at in fleet.carriers.items() if name not in fleet.free_at}
        if pair := too_close(self._floor, list(waiting.values())):
            names = [name for name, station in waiting.items() if station in pair]
            cause = f"starts too close to {names[0]}: give each carrier a station of its own"
            raise InputError(cause, ("fleet", "carriers", names[-1]))
        for name, station in waiting.items():
            self._router.book(self._number[name], point[station], 0.0, [])
        while waiting:
            parked = [name for name in waiting if self._send_to_park(name)]
            if not parked:
                cause = f"{', '.join(waiting)} cannot get to a parking place: start them on one"
                raise InputError(cause, ("fleet", "carriers", next(iter(waiting))))
            waiting = {name: at for name, at in waiting.items() if name not in parked}
        later = [name for name in fleet.carriers if name in fleet.free_at]
        later.sort(
            key=lambda n: (point[fleet.carriers[n]] not in self._park.goals, self._free[n].time)
        )
        for name in later:
            self._enter(name)

    def _enter(self, name: str) -> None:
        """Take the first gap at the carrier's station, or if it has none, a parking place."""
        station, time = self._free[name]
        for point in (self._floor.point[station], *self._park.goals):
            for start, _ in self._router.gaps(self._number[name], point, time):
                self._free[name] = Free(self._floor.points[point].name, start)
                if self._send_to_park(name):
                    return

    def _send_to_park(self, name: str) -> bool:
        start = (
            self._number[name],
            self._floor.point[self._free[name].station],
            self._free[name].time,
        )
        if laid := self._router.route(*start, [self._park]):
            self._tails[name] = laid[0].moves
            self._router.book(*start, laid[0].moves)
        return bool(laid)


def track(floor: Floor, entry: Free, moves: Sequence[Move]) -> list[Visit]:
    """A visit to each station, and to each point between where the carrier waits or turns back."""
    visits, point, arrive, last = [], floor.point[entry.station], entry.time, None
    for move in moves:
        at, lane = floor.points[point], floor.lanes[move.arc]
        if at.name or lane != last or move.depart > arrive + EPSILON:
            visits.append(Visit(at.x, at.y, arrive, max(arrive, move.depart), at.name))
        point, arrive, last = floor.arcs[move.arc].end, move.arrive, lane
    at = floor.points[point]
    return [*visits, Visit(at.x, at.y, arrive, None, at.name)]
