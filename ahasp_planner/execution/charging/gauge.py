"""A battery's level, estimated from a gauge that may step, stick, jump, sag or say nothing.

The readings lead, but only as fast as a battery can change. While they are not to be believed, the
level follows from what the carrier does.
"""

import math
from enum import Enum
from typing import NamedTuple

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.events import Instant
from ahasp_planner.model import Charging

SILENCE = 120.0  # seconds; some vehicles report only every half a minute
JUMP = 0.26  # more than a coarse step and a sag together
COARSEST = 0.125  # the step that a gauge is taken to have until it shows a finer one
TRIAL = 20.0, 10  # so many seconds and readings must agree before a doubted gauge counts again
WARY = 60.0  # seconds for which a doubted low reading keeps a carrier from setting out
RECOVERY = 10.0  # seconds after a load until a reading no longer sags
MOST_SAG = 0.2
OWN_LIMIT = 0.7  # from here on a gauge or a battery may be at its top
STUCK = 0.05  # beside two steps, what may be used while the reading stays the same
FASTEST_DRAIN, FASTEST_GAIN = 3.0, 2.0  # times what the plant says
BLIND_REST, BLIND_GAIN = 0.1, 0.7  # likewise, with no reading to go by
BLIND_FULL = 0.8  # what a battery is trusted to take with no reading


class Load(Enum):
    REST = 0
    WORK = 1
    CHARGE = 2
    DOCK = 3  # sent to charge, and not yet known to


class Memory(NamedTuple):
    """What a gauge keeps over a restart, or it would take the estimate for a reading."""

    reading: float  # the last one believed
    shown: float  # that, counted down
    step: float = COARSEST
    fault: str = ""
    credit: float = 0.0  # what has been charged blindly


class Gauge:
    """`level` is None until the first reading. `fault` says why the readings do not count.

    With no `rules` to estimate by, the level is the last reading that made sense.
    """

    def __init__(
        self, clock: Clock, rules: Charging | None, level: float | None, memory: Memory | None
    ) -> None:
        self._clock, self._rules = clock, rules
        self.level, memory = level, memory or Memory(level or 0.0, level or 0.0)
        self.reading, self._shown, self.step, self.fault, self._credit = memory
        self._load, self._in_vain, self._is_new = Load.REST, False, True
        self._time = self._worked = self._doubted = clock.uptime.clock
        self._heard = clock.uptime
        self._trial = math.nan, 0.0, 0  # its first reading, when that came, and how many since

    @property
    def memory(self) -> Memory:
        return Memory(self.reading, self._shown, self.step, self.fault, self._credit)

    @property
    def wary_level(self) -> float:
        """The level, unless a new and much lower reading may yet prove true."""
        fresh = self.fault and self._time - self._doubted < WARY
        return min(self.level or 0.0, self._trial[0] if fresh else 1.0)

    def run(self, load: Load) -> None:
        """Count the time since the last call. From now on the carrier is under this load."""
        now, rules = self._clock.uptime.clock, self._rules
        seconds, before, self._time, self._load = now - self._time, self._load, now, load
        if self.level is None:
            return
        if self._clock.timed_out(self._heard, SILENCE):
            self._doubt("is silent")
        if rules is None:
            return
        drain = seconds / rules.runtime * (before is Load.WORK)
        gain = seconds / rules.charge_time * (before is Load.CHARGE)
        self._shown, self._worked = self._shown - drain, now if drain else self._worked
        if not self.fault and self._is_stuck():
            self._doubt(f"stands still at {self.reading:.0%}")
        if self.fault and gain:
            credit = max(0.0, min(BLIND_GAIN * gain, BLIND_FULL - self.level))
            level, self._credit = self.level + credit, self._credit + credit
        elif self.fault:
            level = self.level - (drain or BLIND_REST * seconds / rules.runtime)
        elif before in (Load.CHARGE, Load.DOCK):  # what was used unseen comes back unseen
            self._shown = max(self._shown, min(self._shown + gain, self.reading))
            level = min(self._shown, self.level + FASTEST_GAIN * gain)
        elif now - self._worked < RECOVERY:
            unsagged = min(self.level - FASTEST_DRAIN * drain, self._shown + MOST_SAG)
            level = max(self._shown, unsagged)
        else:
            level = self._shown
        self.level = max(0.0, level)

    def hear(self, reading: float) -> None:
        self.run(self._load)
        self._heard, is_new, self._is_new = self._clock.uptime, self._is_new, False
        if not 0 <= reading <= 1:
            if self.level is not None or not math.isnan(reading):  # NaN means unmeasured
                self._doubt(f"reads {reading:g}, not from 0 to 1")
        elif self.level is None or self._rules is None:
            self._believe(reading)
        elif self.fault:
            self._try(reading, self.level, self._rules)
        elif is_new and reading > self.reading + JUMP and self._load in (Load.CHARGE, Load.DOCK):
            self._believe(reading)  # it has charged while the planner was down
        elif min(abs(reading - self.reading), abs(reading - self.level)) > JUMP:
            self._doubt(f"has jumped from {self.reading:.0%} to {reading:.0%}", reading)
        elif reading != self.reading:
            # It has crossed a step somewhere between the two readings.
            self.step = min(self.step, abs(reading - self.reading))
            self._shown = max(reading, min(self._shown, reading + self.step))
            self.reading = reading

    def would_show(self, since: Instant, seconds: float) -> bool:
        """It has been read that long after, and no charge can be going on below its reading."""
        hidden = self._load is Load.CHARGE and self._shown < self.reading
        return self._heard.clock - since.clock > seconds and not hidden

    def assume_full(self) -> None:
        """The charging has ended, though the readings may not show how far it has come."""
        if self.fault:
            self.level = max(self.level or 0.0, BLIND_FULL)
        else:
            self.level = self._shown = max(self._shown, self.reading)

    def take_disappointment(self) -> bool:
        """True, once, if the charge that was credited blindly has turned out not to have come."""
        in_vain, self._in_vain = self._in_vain, False
        return in_vain

    def _is_stuck(self) -> bool:
        hidden = 1 - self.reading if self.reading >= OWN_LIMIT else 0.0
        return self.reading - self._shown > hidden + 2 * self.step + STUCK

    def _doubt(self, fault: str, reading: float = math.nan) -> None:
        if not self.fault:
            self._doubted = self._time
        self.fault, self._trial = fault, (reading, self._time, 1)

    def _try(self, reading: float, level: float, rules: Charging) -> None:
        first, since, count = self._trial
        rate = FASTEST_GAIN / rules.charge_time if self._load is Load.CHARGE else 0.0
        # On a charger the voltage says little, so a reading far above the estimate never counts.
        too_good = self._load is Load.CHARGE and reading - self.reading - self._credit > JUMP / 2
        stuck = reading == self.reading and self._is_stuck()
        if too_good or stuck or not abs(reading - first) <= JUMP / 2 + rate * (self._time - since):
            self._trial = reading, self._time, 1
        elif self._time - since < TRIAL[0] or count + 1 < TRIAL[1]:
            self._trial = first, since, count + 1
        else:
            self._in_vain = self._credit > 0.05 and level - reading > 0.75 * self._credit
            self._believe(reading)

    def _believe(self, reading: float) -> None:
        self.level = self.reading = self._shown = reading
        self.fault, self._credit = "", 0.0
