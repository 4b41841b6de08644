"""What a method may spend, and how it talks to its caller meanwhile."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from ahasp_planner.model.checks import InputError, check_number

DEFAULT_TIME_LIMIT = 1.0
MAX_ITERATIONS = 10**12
MAX_THREADS = 256
PAUSE = 0.02  # seconds between two looks at `stop`, and between two reports of progress


@dataclass
class Budget:
    """The limits of one call of `solve`, counted from when this is made.

    Whichever limit is reached first ends the search.
    """

    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int = 1
    stop: threading.Event | None = None
    progress: Callable[[float, float], None] | None = None
    routes_only: bool = False  # nobody times the routes or writes their tracks afterwards
    convergence: list[tuple[float, float]] = field(default_factory=list, init=False)
    _begun: float = field(default_factory=time.perf_counter, init=False)

    def __post_init__(self) -> None:
        if self.time_limit is None and self.iterations is None:
            self.time_limit = DEFAULT_TIME_LIMIT
        if self.time_limit is not None:
            if not isinstance(self.time_limit, int | float):
                raise InputError(f"must be a number, not {self.time_limit!r}", ("time_limit",))
            check_number(self.time_limit, "time_limit")
        if self.iterations is not None:
            check_whole(self.iterations, "iterations", 0, MAX_ITERATIONS)
        check_whole(self.seed, "seed", 0, 2**63 - 1)
        check_whole(self.threads, "threads", 1, MAX_THREADS)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._begun

    @property
    def seconds_left(self) -> float:
        """Zero once stopped, and infinity if only iterations count."""
        if self.stop is not None and self.stop.is_set():
            return 0.0
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed)

    def reserve(self, seconds: float) -> None:
        """Keep time back for what follows the search."""
        if self.time_limit is not None and not self.routes_only:
            self.time_limit = max(0.0, self.time_limit - seconds)

    def part(self, share: float, cost: float, spent: int = 0) -> "Budget":
        """A share of what is left after so many iterations, for a search on an estimate.

        Its progress is passed on with the true `cost` in place of the estimate.
        """

        def report(done: float, _: float) -> None:
            self.report(self.share(spent + int(done * (iterations or 0))), cost)

        seconds = None if self.time_limit is None else share * self.seconds_left
        iterations = self.iterations and math.ceil(share * (self.iterations - spent))
        return Budget(seconds, iterations, self.seed, self.threads, self.stop, report)

    def share(self, iterations: int) -> float:
        """How much is spent after so many iterations, from 0 to 1."""
        if not self.seconds_left or self.iterations == 0:
            return 1.0
        of_time = self.elapsed / self.time_limit if self.time_limit else 0.0
        return min(1.0, max(of_time, iterations / (self.iterations or math.inf)))

    def report(self, share: float, cost: float) -> None:
        """Note the best cost so far."""
        if not self.convergence or cost < self.convergence[-1][1]:
            self.convergence.append((self.elapsed, cost))
        if self.progress is not None:
            self.progress(share, cost)


def check_whole(value: int, name: str, low: int, high: int) -> None:
    if not hasattr(value, "__index__") or not low <= value <= high:
        raise InputError(f"must be a whole number from {low} to {high}, not {value!r}", (name,))
