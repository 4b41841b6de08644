"""With traffic: whose next move may have become clear, so that an event asks only those."""

import math
from collections.abc import Iterable

from ahasp_planner.execution.clock import Clock


class Waiters:
    """A `Tick` concerns every carrier, so one that is overlooked here loses no more than that."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._roused: set[str] = set()
        self._waiting: dict[str, tuple[tuple[str, ...], float]] = {}

    def note(self, name: str, carriers: tuple[str, ...] = (), until: float = math.inf) -> None:
        """It waits for news of these carriers or until a time. With neither, for any event."""
        if carriers or until < math.inf:
            self._waiting[name] = carriers, until
        else:
            self._roused.add(name)

    def rouse(self, concerned: Iterable[str]) -> None:
        """These AGVs have news."""
        names = set(concerned)
        self._roused |= names
        for name, (carriers, until) in self._waiting.items():
            if not names.isdisjoint(carriers) or self._clock.has_come(until):
                self._roused.add(name)

    def take_roused(self) -> set[str]:
        names, self._roused = self._roused, set()
        for name in names & self._waiting.keys():
            del self._waiting[name]
        return names
