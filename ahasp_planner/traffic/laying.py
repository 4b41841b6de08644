"""A plan's routes laid on the floor, one trip at a time.

A trip leads to the shuttle, the source and the destination, and on to a parking place that stays
free. The carrier's next trip replaces that tail, so a busy carrier never drives it.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from typing import Any, overload

from ahasp_planner import petri
from ahasp_planner.model import (
    AnyProblem,
    Free,
    InputError,
    Plan,
    Problem,
    Routes,
    Task,
    TeamProblem,
    TeamTiming,
    Timing,
    Visit,
)
from ahasp_planner.traffic.floor import Floor
from ahasp_planner.traffic.parking import check_drive_through, parking_of, too_close, with_parking
from ahasp_planner.traffic.roads import roads_of
from ahasp_planner.traffic.router import Leg, Router
from ahasp_planner.traffic.timetable import EPSILON, Move


@overload
def decode(problem: Problem, routes: Routes) -> Plan[Timing]: ...
@overload
def decode(problem: TeamProblem, routes: Routes) -> Plan[TeamTiming]: ...
def decode(problem: AnyProblem, routes: Routes) -> Plan[Any]:
    """Time and cost the routes. With traffic, that is as they are driven, with their tracks.

    Raises `InputError` unless they give each task the AGVs that it needs, and `DeadlockError` if
    they wait on each other.
    """
    if isinstance(problem, Problem) and problem.traffic:
        return Layout(with_parking(problem)).lay(petri.decode(problem, routes))
    return petri.decode(problem, routes)


def checked(problem: Problem) -> Problem:
    """The problem with its parking places named. Raises `InputError` unless it can be safe."""
    if problem.traffic:
        check_drive_through(problem)
        problem = with_parking(problem)
        Layout(problem)
    return problem


class Layout:
    """The trips laid so far. A carrier with a `free_at` time enters the floor only then."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._roads = problem, roads_of(problem)
        self._floor, self._router = self._roads.floor, Router(self._roads)
        self._park = Leg(tuple(self._floor.point[p] for p in parking_of(problem)), until=math.inf)
        self._number = {name: number for number, name in enumerate(problem.fleet.carriers)}
        self._free = dict(problem.starts)
        self._moves: dict[str, list[Move]] = {name: [] for name in self._number}
        self._tails: dict[str, list[Move]] = {}
        self._park_everyone()
        self._entries = dict(self._free)

    def lay(self, plan: Plan[Timing]) -> Plan[Timing]:
        """Lay each of the plan's tasks. Of those that could be next, the first to attach is."""
        problem, net = self._problem, petri.PetriNet(plan.routes)
        marking, timings = set(net.initial_marking), {}
        rank = {task.id: index for index, task in enumerate(problem.tasks)}

        def enabled(ids: Sequence[str]) -> Iterator[tuple[float, int]]:
            for id in dict.fromkeys(ids):
                if net.is_enabled(id, marking):
                    task, pair = problem.tasks_by_id[id], plan.tasks[id].agvs
                    yield problem.timing(task, pair[0], pair[1], self._free).attach, rank[id]

        queue = sorted(enabled(net.transitions))
        while queue:
            task = problem.tasks[heapq.heappop(queue)[1]]
            timings[task.id] = self._trip(task, *plan.tasks[task.id].agvs)
            net.fire(task.id, marking)
            for entry in enabled(net.successors(task.id)):
                heapq.heappush(queue, entry)
        distance = sum((timing.distance for timing in timings.values()), 0.0)
        tardiness = sum((timing.tardiness for timing in timings.values()), 0.0)
        tracks = {
            name: track(self._floor, self._entries[name], moves + self._tails[name])
            for name, moves in self._moves.items()
        }
        cost = problem.objective.cost(distance, tardiness)
        return Plan(plan.routes, timings, cost, distance, tardiness, tracks=tracks)

    def _trip(self, task: Task, carrier: str, shuttle: str) -> Timing:
        problem, fleet, point = self._problem, self._problem.fleet, self._floor.point
        (origin, since), meeting = self._free[carrier], self._free[shuttle].station
        ready = problem.timing(task, carrier, shuttle, self._free).attach
        legs = [
            Leg((point[meeting],), ready, fleet.attach_time),
            Leg((point[task.source],), task.release, fleet.load_time),
            Leg((point[task.destination],), 0.0, fleet.detach_time),
            self._park,
        ]
        laid = self._router.route(self._number[carrier], point[origin], since, legs)
        assert laid, "the parking check lets every trip be laid"
        attach, load, detach, tail = laid
        moves = attach.moves + load.moves + detach.moves
        self._router.book(self._number[carrier], point[origin], since, moves + tail.moves)
        self._moves[carrier] += moves
        self._tails[carrier] = tail.moves
        detached = detach.start + fleet.detach_time
        done = detached + problem.unload_time(task)
        self._free[carrier] = Free(task.destination, detached)
        self._free[shuttle] = Free(task.destination, done)
        return Timing(
            *(carrier, shuttle, origin, meeting),
            attach.moves[0].depart if attach.moves else attach.start,
            *(attach.start, attach.start + fleet.attach_time),
            *(load.start, load.start + fleet.load_time),
            *(detach.start, detached, done),
            sum((self._floor.arcs[move.arc].metres for move in moves), 0.0),
            task.tardiness(done),
        )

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
