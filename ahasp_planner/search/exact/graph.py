"""The paper's graph of tasks and depots, which both models are built on, and a solver's terms."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ahasp_planner.model import Free, Problem, Routes


class Limits(NamedTuple):
    deadline: float  # on `time.monotonic`, which all processes share
    iterations: int | None
    seed: int
    threads: int

    def solver_seconds(self) -> float:
        """Less than is left, for solvers take a while to notice their limit."""
        return max(0.0, 0.9 * (self.deadline - time.monotonic()) - 0.05)


class Answer(NamedTuple):
    routes: Routes | None = None
    bound: float = 0.0
    iterations: int = 0


class Way(NamedTuple):
    """Doing a task with the carrier from one node and the shuttle from another."""

    carrier_from: int
    shuttle_from: int
    distance: float
    approach: float  # seconds for the carrier to reach the shuttle
    work: float  # seconds from attaching to having detached


def stations_in_use(problem: Problem) -> list[str]:
    names = [free.station for free in problem.starts.values()]
    names += [name for task in problem.tasks for name in task.stations.values()]
    return list(dict.fromkeys(names))


class Graph:
    """The tasks are nodes 0 to n - 1, and a depot for each AGV follows.

    Times count from shortly before the first task can start, so that they stay small.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.tasks = range(len(problem.tasks))
        self.depots = {agv: node for node, agv in enumerate(problem.starts, len(self.tasks))}
        self.carriers = [self.depots[agv] for agv in problem.fleet.carriers]
        self.shuttles = [self.depots[agv] for agv in problem.fleet.shuttles]
        self._stations = [task.destination for task in problem.tasks]
        self._stations += [free.station for free in problem.starts.values()]

        fleet = problem.fleet
        drive = float(problem.site.travel_times(stations_in_use(problem), fleet.speed).max())
        longest = 3 * drive + fleet.attach_time + fleet.load_time + fleet.detach_time
        origin = max(
            min(free.time for free in problem.starts.values()),
            min(task.release for task in problem.tasks) - longest,
        )
        self.free = {self.depots[a]: max(0.0, f.time - origin) for a, f in problem.starts.items()}
        self.unload = [problem.unload_time(task) for task in problem.tasks]
        self.due = [None if task.due is None else task.due - origin for task in problem.tasks]
        self.earliest = [  # that its release lets a task be detached
            max(0.0, task.release - origin + self._loaded_time(node))
            for node, task in enumerate(problem.tasks)
        ]
        ready = max(*self.free.values(), *self.earliest)
        self.horizon = 1 + ready + longest * len(self.tasks) + sum(self.unload)

    def before(self, task: int, depots: Iterable[int]) -> list[int]:
        """The nodes from which an AGV with one of these depots can come to a task."""
        return [node for node in (*self.tasks, *depots) if node != task]

    def ways(self, task: int) -> Iterator[Way]:
        job = replace(self.problem.tasks[task], release=0.0)
        for j in self.before(task, self.carriers):
            for k in self.before(task, self.shuttles):
                free = {"+": Free(self._stations[j], 0.0), "-": Free(self._stations[k], 0.0)}
                timing = self.problem.timing(job, "+", "-", free)
                yield Way(j, k, timing.distance, timing.attach, timing.detached - timing.attach)

    def routes(self, carrier_next: dict[int, int], shuttle_next: dict[int, int]) -> Routes:
        """Follow each AGV's arcs from its depot."""
        routes: dict[str, list[str]] = {agv: [] for agv in self.depots}
        for agv, node in self.depots.items():
            arcs = carrier_next if node in self.carriers else shuttle_next
            while (node := arcs.get(node, -1)) in self.tasks:
                routes[agv].append(self.problem.tasks[node].id)
        return routes

    def _loaded_time(self, task: int) -> float:
        job = self.problem.tasks[task]
        timing = self.problem.timing(job, "+", "+", {"+": Free(job.source, 0.0)})
        return timing.detached - timing.load
