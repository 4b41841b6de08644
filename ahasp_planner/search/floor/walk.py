"""Annealing on the floor. The steps come from the estimate, and the floor judges each."""

import math
from random import Random

import numpy as np
from numpy.typing import NDArray

from ahasp_planner.search._core import Schedule, Search, Walk
from ahasp_planner.search.floor.shifts import TRIP, Judged, Shifts, cheapest
from ahasp_planner.search.parameters import AlnsParameters
from ahasp_planner.traffic.laying import Layout, Numbered

# The estimate, in units of the first plan's mean wait.
DELAY = 0.4  # for each task
MARGIN = 1.0  # before each due time
LONGEST_WAIT = 120.0  # seconds; one beyond this says nothing of other plans

ROUNDS = 24  # after each, all threads go on from the cheapest plan that one stands on
STRETCH = 20  # tasks that a step may change
STEP_HEAT, STEP_ITERATIONS, FUTILE_ITERATIONS = 0.15, 20, 200
TEMPERATURE = 0.15  # at first, in units of a task's mean cost
SEEN = 0.7  # how much of a task's wait on the floor is expected again
HOPE = 0.4  # see `Layer.judge`
MOST_KEPT = 64  # of the plans that a walker has stood on


def written(search: Search, member: int, tasks: int) -> Numbered:
    plan = Numbered.blank(tasks)
    search.write(member, *plan)
    return plan


def walk(walkers: list["Walker"], shifts: Shifts, until: float) -> None:
    """From where the first walker stands, until that share of the budget is spent."""
    rounds = ROUNDS if len(walkers) > 1 else 1

    def run(thread: int) -> None:
        while (share := shifts.share(thread) / until) < (number + 1) / rounds:
            shifts.work[thread] += walkers[thread].step(share)
            if not thread:
                shifts.best = cheapest(shifts.best, walkers[0].seen[0])

    for number in range(rounds):
        leader = min(walkers, key=lambda walker: walker.at.cost) if number else walkers[0]
        for walker in walkers:
            if walker.at is not leader.at:
                walker.join(leader)
        shifts.run(run)
    shifts.best = cheapest(shifts.best, *(walker.seen[0] for walker in walkers))


class Walker:
    """One thread's walk. `seen` has the best plans that it has laid, the cheapest first."""

    def __init__(
        self,
        layout: Layout,
        schedule: Schedule,
        seed: int,
        parameters: AlnsParameters,
        leader: "Walker | None" = None,
    ) -> None:
        """It stands where the leader does, or on the schedule."""
        self.layer, self._tasks, self._rng = layout.layer(), layout.tasks, Random(int(seed))
        search = Search(schedule, self._rng.getrandbits(64), parameters)
        plan = written(search, -1, self._tasks)
        self._walk, self.steps = Walk(search), 0
        self.seen: list[Judged] = []
        if leader:
            self.mean_wait: float = leader.mean_wait
            self.join(leader)
        else:
            judged = Judged(self.layer.judge(*plan), plan)
            self.layer.keep()
            self.mean_wait = float(self._waits().mean())
            self._stand_on(judged)

    def consider(self, plan: Numbered) -> None:
        if (cost := self.layer.judge(*plan, self.at.cost)) < self.at.cost:
            self.layer.keep()
            self._stand_on(Judged(cost, plan))

    def join(self, other: "Walker") -> None:
        self.layer.adopt(other.layer)
        self._stand_on(other.at)

    def step(self, share: float) -> int:
        """A change upsets all that follows it. So steps go from the first tasks to the last.

        Returns the iterations that it counts as.
        """
        plan, trips = Numbered.blank(self._tasks), self.layer.trips_laid
        middle = (1 - math.sqrt(1 - share) + self._rng.uniform(-0.3, 0.3)) * self._tasks
        stretch = int(middle - STRETCH / 2), STRETCH
        if not self._walk.step(STEP_HEAT, *stretch, STEP_ITERATIONS, FUTILE_ITERATIONS, *plan):
            return FUTILE_ITERATIONS
        temperature = TEMPERATURE * (1 - share) * self.at.cost / self._tasks
        limit = self.at.cost + temperature * self._rng.expovariate(1)
        if (cost := self.layer.judge(*plan, limit, HOPE)) <= limit:
            self.layer.keep()
            self._stand_on(Judged(cost, plan))
        self.steps += 1
        return STEP_ITERATIONS + TRIP * (self.layer.trips_laid - trips)

    def _stand_on(self, judged: Judged) -> None:
        """Step from the layer's plan, with the waits that the estimate has missed in it."""
        self.at = judged
        self.seen = sorted([*self.seen, judged], key=lambda it: it.cost)[:MOST_KEPT]
        expected = np.zeros(self._tasks)
        self._walk.stand_on(*judged.plan, expected)
        missed = np.maximum(self._waits() - expected, 0.0)
        delays = SEEN * missed + (1 - SEEN) * DELAY * self.mean_wait
        self._walk.pad(delays, MARGIN * self.mean_wait)

    def _waits(self) -> NDArray[np.float64]:
        waits = np.zeros(self._tasks)
        self.layer.waits(waits)
        return np.clip(waits, 0.0, LONGEST_WAIT)
