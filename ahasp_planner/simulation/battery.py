"""A carrier's battery. It drains during a step, and not while the carrier waits."""

import math

from ahasp_planner.model import Charging


class Battery:
    def __init__(self, charging: Charging, keep_history: bool) -> None:
        self._charging, self._keep = charging, keep_history
        self._since, self._level, self._rate = 0.0, 1.0, 0.0
        self.lowest = 1.0
        self.history = [(0.0, 1.0)]  # times and levels, with an even change between

    def level(self, now: float) -> float:
        return min(1.0, max(0.0, self._level + self._rate * max(0.0, now - self._since)))

    def set(self, now: float, level: float) -> None:
        self._since, self._level, self.lowest = now, level, min(self.lowest, level)
        if self._keep:
            self.history.append((now, level))

    def work(self, now: float) -> None:
        self._change(now, -1 / self._charging.runtime)

    def charge(self, now: float) -> None:
        self._change(now, 1 / self._charging.charge_time)

    def rest(self, now: float) -> None:
        self._change(now, 0.0)

    def lasts(self) -> float:
        """The seconds from the last change until it is empty, or when charging full."""
        if not self._rate:
            return math.inf
        return ((self._rate > 0) - self._level) / self._rate

    def _change(self, now: float, rate: float) -> None:
        self.set(max(now, self._since), self.level(now))
        self._rate = rate
