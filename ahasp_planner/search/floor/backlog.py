"""A first plan for a backlog, in which due times say little: near and short tasks first."""

import math

import numpy as np

from ahasp_planner.model import Problem
from ahasp_planner.search.outcome import Start

NEAREST = 6  # shuttles that a carrier chooses from
MOST_URGENT = 1000  # and tasks
OWN_WORK = 0.4  # how much a second of the task itself counts, against one of getting to it


class Stations:
    """Those in use by their numbers, and the seconds between them."""

    def __init__(self, problem: Problem) -> None:
        used = [free.station for free in problem.starts.values()]
        used += [station for task in problem.tasks for station in (task.source, task.destination)]
        self.number = {name: index for index, name in enumerate(dict.fromkeys(used))}
        self.seconds = np.ascontiguousarray(problem.travel.times(list(self.number)), np.float64)
        self.starts, ends = np.split(
            np.array([self.number[n] for n in used]), [len(problem.starts)]
        )
        self.sources, self.destinations = ends[::2], ends[1::2]


def dispatch(problem: Problem) -> Start:
    """The carrier that is free first takes the task that holds up the rest least. Ignores room."""
    fleet, tasks, agvs = problem.fleet, problem.tasks, list(problem.starts)
    stations = Stations(problem)
    at, seconds = stations.starts, stations.seconds
    sources, destinations = stations.sources, stations.destinations
    free = np.array([free.time for free in problem.starts.values()], dtype=np.float64)
    work = fleet.load_time + seconds[sources, destinations] + fleet.detach_time
    releases = np.array([task.release for task in tasks])
    weights = np.maximum([task.weight for task in tasks], 1e-9)
    dues = [math.inf if task.due is None else task.due for task in tasks]
    carriers, left = len(fleet.carriers), np.argsort(dues, kind="stable")
    routes: dict[str, list[str]] = {agv: [] for agv in agvs}
    sequence: list[str] = []
    while len(left):
        carrier = free[:carriers].argmin()
        attach = np.maximum(free[carrier] + seconds[at[carrier], at[carriers:]], free[carriers:])
        near, urgent = np.argsort(attach, kind="stable")[:NEAREST], left[:MOST_URGENT]
        retrievals = fleet.attach_time + seconds[at[carriers + near, None], sources[urgent]]
        loads = np.maximum(attach[near, None] + retrievals, releases[urgent])
        scores = (loads - free[carrier] + OWN_WORK * work[urgent]) / weights[urgent]
        row, column = np.unravel_index(scores.argmin(), scores.shape)
        shuttle, task, left = carriers + near[row], left[column], np.delete(left, column)
        at[carrier] = at[shuttle] = destinations[task]
        free[carrier] = loads[row, column] + work[task]
        free[shuttle] = free[carrier] + problem.unload_time(tasks[task])
        for route in routes[agvs[carrier]], routes[agvs[shuttle]], sequence:
            route.append(tasks[task].id)
    return Start(routes, sequence)
