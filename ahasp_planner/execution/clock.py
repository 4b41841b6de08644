"""The time, as the events tell it."""

import math

from ahasp_planner.execution.events import Instant

START = Instant(0.0, 0.0)
TOLERANCE = 1e-6  # seconds; sums of the same times in another order differ by rounding
JITTER = 1.0  # seconds that the clock may step back with no task's times following it


class Clock:
    """Tasks are timed by `now`, which may jump. Timeouts run on `uptime`, which never does."""

    def __init__(self, instant: Instant, agv_timeout: float) -> None:
        self.now, self.steady = instant
        self.uptime = START
        self.alarm = math.inf  # when the next dwell ends
        self.resets = 0
        self._patience = agv_timeout
        self._latest = 0.0  # the last reading but zero

    def recall(self, reading: float) -> None:
        """The clock has shown this before the restart."""
        self._latest = max(self._latest, reading)

    def set(self, instant: Instant) -> float:
        """Returns the seconds by which the clock has stepped back, if it has."""
        # A simulated clock reads zero until it is first heard, and goes back on a reset.
        # Neither jump is time that an AGV could have used.
        passed = max(0.0, instant.clock - self.now) if self.now else 0.0
        # A long gap means that the planner itself stood still, while reports queued up.
        listened = min(instant.steady - self.steady, self._patience / 2)
        self.uptime = Instant(self.uptime.clock + passed, self.uptime.steady + listened)
        self.now, self.steady = instant
        if not self.now:
            return 0.0
        back, self._latest = self._latest - self.now, self.now
        self.resets += back > JITTER
        return back if back > JITTER else 0.0

    def timed_out(self, since: Instant, seconds: float | None = None) -> bool:
        """Both clocks must agree, so that a fast or a paused simulation raises no false alarm."""
        return (
            self.uptime.clock - since.clock > (self._patience if seconds is None else seconds)
            and self.uptime.steady - since.steady > self._patience
        )

    def has_come(self, time: float) -> bool:
        return time <= self.now + TOLERANCE

    def wake(self, time: float) -> None:
        """Ask for a `Tick` at this time."""
        self.alarm = min(self.alarm, time)

    def clear_alarm(self) -> None:
        self.alarm = math.inf
