"""A backlog with a shuttle for each task, as in a warehouse: only the carriers' rounds are open.

The net's annealing slows down with every AGV, and here most of them have nothing to decide.
"""

import math
from random import Random

import numpy as np

from ahasp_planner import petri
from ahasp_planner.model import Plan, Problem, Routes, Timing
from ahasp_planner.search._core import Rounds
from ahasp_planner.search.floor.backlog import Stations
from ahasp_planner.search.floor.shifts import Shifts
from ahasp_planner.search.parameters import AlnsParameters
from ahasp_planner.traffic.prices import delay_prices

FEWEST_TASKS = 50  # with fewer, the net's annealing is quick enough
MOST_LOSS = 0.02  # of the first plan's cost, by using no shuttle twice
TRIES = 100  # that count as an iteration
QUENCH = 0.05  # the share of the budget, at its end, in which only gains are kept


def with_own_shuttles(problem: Problem, first: Plan[Timing]) -> Plan[Timing] | None:
    """The same carriers' routes with the nearest unused shuttle for each task, if about as good."""
    fleet, tasks = problem.fleet, problem.tasks
    if not FEWEST_TASKS <= len(tasks) <= len(fleet.shuttles) or len(fleet.carriers) < 2:
        return None
    stations, shuttles = Stations(problem), list(fleet.shuttles)
    at = stations.starts[len(fleet.carriers) :]
    routes, used = {name: first.routes[name] for name in fleet.carriers}, np.zeros(len(at))
    nearest = stations.seconds[np.unique(at)].min(axis=0)[stations.sources]
    for task in np.argsort(nearest, kind="stable"):
        shuttle = (stations.seconds[at, stations.sources[task]] + used).argmin()
        routes[shuttles[shuttle]], used[shuttle] = [tasks[task].id], math.inf
    plan = petri.decode(problem, routes)
    return plan if plan.cost <= (1 + MOST_LOSS) * first.cost else None


def anneal(
    problem: Problem, first: Plan[Timing], shifts: Shifts, seed: int, parameters: AlnsParameters
) -> Routes:
    """In each short leg the carriers are dealt out to the threads anew."""
    rounds, rng = compiled(problem, first), Random(int(seed))
    carriers, tasks = list(problem.fleet.carriers), len(problem.tasks)
    hands, unit = min(shifts.threads, len(carriers) // 2), _detour_cost(problem, first)

    def run(thread: int) -> None:
        shifts.work[thread] += tasks
        if thread < hands:
            rounds.anneal(dealt[thread::hands].copy(), unit * heat, TRIES * tasks, seeds[thread])

    while (share := shifts.share()) < 1:
        heat = parameters.hot * (parameters.cold / parameters.hot) ** share * (share < 1 - QUENCH)
        dealt = np.array(rng.sample(range(len(carriers)), len(carriers)), np.intc)
        seeds = [rng.getrandbits(64) for _ in range(hands)]
        shifts.run(run)
    found = ([problem.tasks[task].id for task in route] for route in rounds.routes)
    return {**first.routes, **dict(zip(carriers, found, strict=True))}


def compiled(problem: Problem, first: Plan[Timing]) -> Rounds:
    stations, weight, errands = Stations(problem), problem.objective.distance_weight, []
    for task in problem.tasks:
        timing = first.tasks[task.id]
        ready = max(problem.starts[timing.shuttle].time, task.release - timing.load + timing.attach)
        due = math.inf if task.due is None else task.due - problem.unload_time(task)
        ends = stations.number[timing.meeting], stations.number[task.destination]
        errands.append(
            (*ends, ready, timing.detached - timing.attach, due, (1 - weight) * task.weight)
        )
    starts = [problem.starts[name] for name in problem.fleet.carriers]
    rank = {task.id: index for index, task in enumerate(problem.tasks)}
    return Rounds(
        stations.seconds,
        np.ascontiguousarray(weight * problem.travel.distances(list(stations.number)), np.float64),
        errands,
        [(stations.number[free.station], free.time) for free in starts],
        [[rank[id] for id in first.routes[name]] for name in problem.fleet.carriers],
    )


def _detour_cost(problem: Problem, first: Plan[Timing]) -> float:
    """The unit of temperature: what a carrier's mean way to its shuttle costs."""
    seconds = np.mean([timing.attach - timing.depart for timing in first.tasks.values()])
    travel = problem.objective.distance_weight * problem.fleet.speed
    return float(seconds * (np.mean(delay_prices(problem, first)) + travel))
