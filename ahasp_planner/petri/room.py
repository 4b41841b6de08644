"""Room as one more place for each station, whose tokens are its free places.

A task takes one from its destination when it fires, and gives one to its meeting station. Such a
place has several output transitions, so the order of firing counts.
"""

import heapq
from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from ahasp_planner.model import OrderedRoutes, Problem, Routes
from ahasp_planner.model.plan import order_of
from ahasp_planner.model.room import Vacancies

Pair = tuple[str, str]  # a carrier and a shuttle


class Firing(NamedTuple):
    task: str
    crew: Pair
    giver: str | None  # the task that makes room for it, unless its place is free anyway


class RoomPlace(NamedTuple):
    """A task that takes its shuttle from its own destination has no arc to or from it."""

    station: str
    tokens: int  # at the start
    takers: tuple[str, ...]
    givers: tuple[str, ...]


def room_places(problem: Problem, routes: Routes) -> list[RoomPlace]:
    takers, givers = defaultdict(list), defaultdict(list)
    for shuttle, meeting in problem.fleet.shuttles.items():
        for task in routes.get(shuttle, ()):
            if (destination := problem.tasks_by_id[task].destination) != meeting:
                givers[meeting].append(task)
                takers[destination].append(task)
            meeting = destination
    return [
        RoomPlace(station, tokens, tuple(takers[station]), tuple(givers[station]))
        for station, tokens in problem.spare.items()
    ]


class RoomGame:
    """Fires routes that would not deadlock with room everywhere.

    Of the enabled tasks, the one that is first in `crews` fires. `shuttles` has their stations.
    """

    def __init__(
        self,
        destinations: Mapping[str, str],
        routes: Routes,
        crews: Mapping[str, Pair],
        shuttles: Mapping[str, str],
        spare: Mapping[str, int],
    ) -> None:
        self.crews, self._destinations, self._at = dict(crews), destinations, dict(shuttles)
        self._routes = defaultdict(deque, {agv: deque(route) for agv, route in routes.items()})
        self._rank = {task: rank for rank, task in enumerate(crews)}
        self._vacancies = Vacancies(spare)
        self._without_room: dict[str, list[str]] = defaultdict(list)  # by destination
        self._queue: list[tuple[int, str]] = []
        self._offer(self._routes)

    def next_task(self, agv: str) -> str | None:
        return self._routes[agv][0] if self._routes[agv] else None

    def shuttles_at(self, station: str) -> list[str]:
        return [shuttle for shuttle, at in self._at.items() if at == station]

    def first_without_room(self) -> str | None:
        waiting = (task for tasks in self._without_room.values() for task in tasks)
        return min(filter(self._has_crew, waiting), key=self._rank.__getitem__, default=None)

    def fire(self, urgent: Collection[str] = ()) -> Iterator[Firing]:
        """Until no task is enabled. An `urgent` one that lacks room brings its own."""
        while self._queue:
            if not self._has_crew(task := heapq.heappop(self._queue)[1]):
                continue  # it has fired, or another has been given its shuttle first
            crew, destination = self.crews[task], self._destinations[task]
            meeting = self._at[crew[1]]
            if not self._vacancies.admit(meeting, destination):
                self._without_room[destination].append(task)
                if task in urgent:
                    self._bring_own_room(task)
                continue
            self._at[crew[1]] = destination
            for agv in crew:
                self._routes[agv].popleft()
            self._offer(crew)
            for other in self._without_room.pop(meeting, ()):
                heapq.heappush(self._queue, (self._rank[other], other))
            yield Firing(task, crew, self._vacancies.fire(task, meeting, destination))

    def fire_and_mend(self, urgent: Collection[str]) -> Iterator[Firing]:
        """Fire all. In a deadlock, the first task that lacks only room brings its own."""
        yield from self.fire(urgent)
        while task := self.first_without_room():
            self._bring_own_room(task)
            yield from self.fire(urgent)

    def _bring_own_room(self, task: str) -> None:
        """Give it a shuttle from its full destination, ahead of that shuttle's other tasks."""
        (carrier, old), new = self.crews[task], self.shuttles_at(self._destinations[task])[0]
        self._routes[new].appendleft(self._routes[old].popleft())
        self.crews[task] = carrier, new
        self._offer((old, new))

    def _has_crew(self, task: str) -> bool:
        return all(self.next_task(agv) == task for agv in self.crews[task])

    def _offer(self, agvs: Iterable[str]) -> None:
        for task in {self.next_task(agv) for agv in agvs}:
            if task and self._has_crew(task):
                heapq.heappush(self._queue, (self._rank[task], task))


def pairs_in_order(
    routes: Routes, carriers: Collection[str], rest: Iterable[str] = ()
) -> dict[str, Pair]:
    """Each task's carrier and shuttle. Those that the routes' order lacks follow as in `rest`."""
    crews: dict[str, list[str]] = defaultdict(lambda: ["", ""])
    for agv, route in routes.items():
        for task in route:
            crews[task][agv not in carriers] = agv
    order = (task for task in (*order_of(routes), *rest, *crews) if task in crews)
    return {task: (crews[task][0], crews[task][1]) for task in order}


def routes_of(agvs: Iterable[str], firings: Iterable[Firing]) -> OrderedRoutes:
    routes: dict[str, list[str]] = {agv: [] for agv in agvs}
    order = []
    for task, crew, _ in firings:
        order.append(task)
        for agv in crew:
            routes.setdefault(agv, []).append(task)
    return OrderedRoutes(routes, order)
