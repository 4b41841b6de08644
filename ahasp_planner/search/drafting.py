"""Runs a metaheuristic whose loop is in Python, on the compiled primitives of a `Draft`."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from random import Random

from ahasp_planner.model import AnyProblem
from ahasp_planner.search._core import Draft, Schedule
from ahasp_planner.search.budget import PAUSE, Budget
from ahasp_planner.search.outcome import Outcome, Start

# Changes a complete draft without end, and yields whenever the draft holds a complete candidate.
Metaheuristic = Callable[[Draft, Random], Iterator[None]]


class _OutOfTime(Exception):
    pass


def run(
    problem: AnyProblem, budget: Budget, start: Start, improve: Metaheuristic, bds: bool = True
) -> Outcome:
    """Complete the start by greedy insertion in random order, and return the best candidate."""

    def poll() -> None:
        if not budget.seconds_left:
            raise _OutOfTime

    rng = Random(int(budget.seed))
    schedule = Schedule(problem, start.routes, start.sequence)
    draft = Draft(schedule, budget.seed, bds, poll)
    missing = sorted(set(range(len(problem.tasks))) - {task for task, _ in draft.steps})
    with suppress(_OutOfTime):
        for task in rng.sample(missing, len(missing)):
            poll()
            draft.insert(task)
    draft.dispatch()

    cost, steps, iterations, reported = draft.cost, draft.steps, 0, -math.inf
    candidates = improve(draft, rng)
    with suppress(_OutOfTime):
        while problem.tasks and (share := budget.share(iterations)) < 1:
            if budget.elapsed > reported + PAUSE:
                reported = budget.elapsed
                budget.report(share, cost)
            next(candidates)
            iterations += 1
            if draft.cost < cost * (1 - 1e-9):
                cost, steps = draft.cost, draft.steps
    draft.steps = steps
    return Outcome(schedule.routes, iterations, counters=draft.counters)
