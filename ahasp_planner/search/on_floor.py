"""PN-ALNS for a plant with traffic, where a plan costs what it does when it is laid on the floor.

Laying a plan takes as long as a thousand iterations. So the annealing works on an estimate, which
has the waits for stations and a margin for all others. A walk from its best plan then asks the
floor at every step.
"""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ahasp_planner.model import Plan, Problem, Timing
from ahasp_planner.search import alns
from ahasp_planner.search._core import Schedule, Search, Walk
from ahasp_planner.search.budget import PAUSE, Budget
from ahasp_planner.search.outcome import Outcome, Start
from ahasp_planner.search.parameters import AlnsParameters
from ahasp_planner.traffic.docks import dock_at
from ahasp_planner.traffic.laying import Layout, Numbered
from ahasp_planner.traffic.parking import with_parking
from ahasp_planner.traffic.roads import roads_of

LEAST_GAIN = 0.005  # of the cost, for a complete start to be given up
TRIP = 15  # the iterations that laying one trip counts as
ENDING = 3.0  # layings' time, kept back to lay the best plan again and write its tracks

# The estimate, in units of the first plan's mean wait.
DELAY = 0.4  # for each task
MARGIN = 3.0  # before each due time
WALK_MARGIN = 1.0
LONGEST_WAIT = 120.0  # seconds; one beyond this says nothing of other plans

WALK_SHARE = 0.5  # of the budget, at most
FULL_WALK = 3  # layings for each task that the budget must hold for that
ROUNDS = 4  # after each, all threads go on from the best plan
STRETCH = 20  # tasks that a step may change
STEP_HEAT, STEP_ITERATIONS, FUTILE_ITERATIONS = 0.15, 20, 200
TEMPERATURE = 0.15  # at first, in units of a task's mean cost
SEEN = 0.7  # how much of a task's wait on the floor is expected again
HOPE = 0.4  # see `Layer.judge`


class _Judged(NamedTuple):
    cost: float
    plan: Numbered


def search(problem: Problem, budget: Budget, start: Start, parameters: AlnsParameters) -> Outcome:
    layout, tasks = Layout(with_parking(problem)), len(problem.tasks)
    if not tasks:
        return Outcome({})
    schedule = alns.construct(problem, budget, start)
    schedule.crowd(partial(dock_at, roads_of(problem)))
    begun = budget.elapsed
    lead = _Walker(layout, schedule, budget.seed, parameters)
    laying, first = budget.elapsed - begun, lead.best
    budget.reserve(ENDING * laying)
    budget.report(0.0, first.cost)
    iterations, counters = 0, dict[str, float]()
    if budget.share(0) < 1:
        layings = min(budget.seconds_left / laying, (budget.iterations or math.inf) / TRIP / tasks)
        share = 1 - WALK_SHARE * math.sqrt(min(1.0, layings / tasks / FULL_WALK))
        schedule.pad(np.full(tasks, DELAY * lead.mean_wait), MARGIN * lead.mean_wait)
        population = alns.anneal(schedule, tasks, budget.part(share, first.cost), parameters)
        for plan in _members(population, tasks):
            lead.consider(plan)
            if not budget.seconds_left:
                break
        walkers = [lead] + [
            _Walker(layout, schedule, budget.seed + number, parameters)
            for number in range(1, budget.threads if budget.seconds_left > 4 * laying else 0)
        ]
        iterations = _walk(walkers, budget, population.iterations)
        counters = {**population.uses(), "floor": sum(walker.steps for walker in walkers)}
    keeps_start = len(start.sequence) == tasks and lead.best.cost > (1 - LEAST_GAIN) * first.cost
    laid = lead.laid(first.plan if keeps_start else lead.best.plan)
    return Outcome(laid.routes, iterations, None, counters, laid)


def _members(population: alns.Population, tasks: int) -> list[Numbered]:
    """The best plan seen, and then the members, by their estimates."""
    ranked = [(-math.inf, population.leader, -1)] + [
        (cost, search, member)
        for search in population.searches
        for member, cost in enumerate(search.member_costs())
    ]
    ranked.sort(key=lambda entry: entry[0])
    return [_written(search, member, tasks) for _, search, member in ranked]


def _written(search: Search, member: int, tasks: int) -> Numbered:
    plan = Numbered.blank(tasks)
    search.write(member, *plan)
    return plan


def _walk(walkers: list["_Walker"], budget: Budget, iterations: int) -> int:
    """Spend the rest of the budget. The first walker ends with the best plan of all."""
    lead, rounds = walkers[0], ROUNDS if len(walkers) > 1 else 1
    rest = budget.part(1.0, lead.best.cost, iterations)
    abandoned, reported = threading.Event(), -math.inf

    def run(walker: _Walker, until: float) -> None:
        nonlocal reported
        while (share := rest.share(walker.work * len(walkers))) < until and not abandoned.is_set():
            walker.step(share)
            if walker is lead and budget.elapsed > reported + PAUSE:
                reported = budget.elapsed
                budget.report(budget.share(iterations + walker.work * len(walkers)), lead.best.cost)

    with ThreadPoolExecutor(len(walkers), "search") as pool, ExitStack() as stack:
        stack.callback(abandoned.set)  # for Ctrl-C, or an error in the caller's `progress`
        for number in range(rounds):
            best = min((walker.best for walker in walkers), key=lambda judged: judged.cost)
            for walker in walkers if rest.seconds_left else ():
                walker.stand_on(best.plan)
            others = [pool.submit(run, walker, (number + 1) / rounds) for walker in walkers[1:]]
            run(lead, (number + 1) / rounds)
            for other in others:
                other.result()
    lead.best = min((walker.best for walker in walkers), key=lambda judged: judged.cost)
    return int(min(iterations + sum(it.work for it in walkers), budget.iterations or math.inf))


class _Walker:
    """Anneals on the floor, on one thread. Its steps come from the estimate."""

    def __init__(
        self, layout: Layout, schedule: Schedule, seed: int, parameters: AlnsParameters
    ) -> None:
        self._layout, self._layer, self._tasks = layout, layout.layer(), layout.tasks
        self._rng = Random(int(seed))
        search = Search(schedule, self._rng.getrandbits(64), parameters)
        plan = _written(search, -1, self._tasks)
        self._walk = Walk(search)
        self.best = self._at = _Judged(self._layer.judge(*plan), plan)
        self._layer.keep()
        self.mean_wait = float(self._waits().mean())
        self.steps = self.work = 0

    def consider(self, plan: Numbered) -> None:
        if (cost := self._layer.judge(*plan, self.best.cost)) < self.best.cost:
            self._keep(_Judged(cost, plan))

    def stand_on(self, plan: Numbered) -> None:
        self._keep(_Judged(self._layer.judge(*plan), plan))

    def laid(self, plan: Numbered) -> Plan[Timing]:
        return self._layout.lay(plan, self._layer)

    def step(self, share: float) -> None:
        """A change upsets all that follows it. So steps go from the first tasks to the last."""
        plan, trips = Numbered.blank(self._tasks), self._layer.trips_laid
        middle = (1 - math.sqrt(1 - share) + self._rng.uniform(-0.3, 0.3)) * self._tasks
        stretch = int(middle - STRETCH / 2), STRETCH
        if self._walk.step(STEP_HEAT, *stretch, STEP_ITERATIONS, FUTILE_ITERATIONS, *plan):
            temperature = TEMPERATURE * (1 - share) * self._at.cost / self._tasks
            limit = self._at.cost + temperature * self._rng.expovariate(1)
            if (cost := self._layer.judge(*plan, limit, HOPE)) <= limit:
                self._keep(_Judged(cost, plan))
            self.steps += 1
            self.work += STEP_ITERATIONS + TRIP * (self._layer.trips_laid - trips)
        else:
            self.work += FUTILE_ITERATIONS

    def _keep(self, judged: _Judged) -> None:
        """Step from this plan, with the waits that the estimate has missed in it."""
        self._layer.keep()
        self._at, self.best = judged, min(self.best, judged, key=lambda it: it.cost)
        expected = np.zeros(self._tasks)
        self._walk.stand_on(*judged.plan, expected)
        missed = np.maximum(self._waits() - expected, 0.0)
        delays = SEEN * missed + (1 - SEEN) * DELAY * self.mean_wait
        self._walk.pad(delays, WALK_MARGIN * self.mean_wait)

    def _waits(self) -> NDArray[np.float64]:
        waits = np.zeros(self._tasks)
        self._layer.waits(waits)
        return np.clip(waits, 0.0, LONGEST_WAIT)
