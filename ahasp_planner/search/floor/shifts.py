"""A budget that threads spend side by side, on work that is counted in laid trips."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

from ahasp_planner.model.plan import Untangling
from ahasp_planner.search.budget import PAUSE, Budget
from ahasp_planner.traffic.laying import Numbered

TRIP = 15  # the iterations that laying one trip counts as

Result = TypeVar("Result")


class Judged(NamedTuple):
    cost: float
    plan: Numbered
    untangling: Untangling | None = None


def cheapest(*plans: Judged) -> Judged:
    return min(plans, key=lambda judged: judged.cost)


class Shifts:
    """Each thread has its own part of the iterations, so they give the same plan every time."""

    def __init__(self, budget: Budget, iterations: int, best: Judged) -> None:
        self.best, self.threads = best, budget.threads
        self.work = [0] * budget.threads  # each thread's iterations
        self._whole, self._before = budget, iterations
        self._rest = budget.part(1.0, best.cost, iterations)
        self._pool = ThreadPoolExecutor(budget.threads, "search")
        self._abandoned, self._reported = threading.Event(), -math.inf

    def __enter__(self) -> "Shifts":
        return self

    def __exit__(self, *_: object) -> None:
        self._abandoned.set()  # for Ctrl-C, or an error in the caller's `progress`
        self._pool.shutdown()

    @property
    def iterations(self) -> int:
        return int(min(self._before + sum(self.work), self._whole.iterations or math.inf))

    def share(self, thread: int = 0) -> float:
        """How much of its part the thread has spent. The first is the caller's, and reports."""
        if not thread and self._whole.elapsed > self._reported + PAUSE:
            self._reported = self._whole.elapsed
            self._whole.report(self._whole.share(self.iterations), self.best.cost)
        if self._abandoned.is_set():
            return 1.0
        return self._rest.share(self.work[thread] * self.threads)

    def run(self, job: Callable[[int], Result]) -> Sequence[Result]:
        """Call it on each thread, with that thread's number."""
        others = [self._pool.submit(job, thread) for thread in range(1, self.threads)]
        return [job(0), *(other.result() for other in others)]
