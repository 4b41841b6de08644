"""Batteries and gauges as real robots have them."""

import math

from ahasp_planner.execution.events import Level
from ahasp_planner.simulation.battery import Battery

TAPER_FROM, TAPER = 0.8, 0.25


class RealBattery(Battery):
    """It drains at rest too, charges slowly near the top, and takes no more than its `limit`."""

    def __init__(self, charging, at_rest=0.05, limit=1.0):
        super().__init__(charging, False)
        self.at_rest, self.limit, self.resting = at_rest, limit, True

    def level(self, now):
        level = self._level + self._rate * max(0.0, now - self._since)
        if self._rate > 0:
            knee = max(TAPER_FROM, self._level)
            level = min(level, knee + TAPER * (level - knee), max(self.limit, self._level))
        return min(1.0, max(0.0, level))

    def rest(self, now):
        self._change(now, -self.at_rest / self._charging.runtime)
        self.resting = True

    def work(self, now):
        super().work(now)
        self.resting = False

    def lasts(self):
        """It never ends a CHARGE by itself."""
        return math.inf if self.resting or self._rate > 0 else super().lasts()


def distort_gauges(bench, reading):
    """`reading(name, level)` is what each carrier reports in place of its level, or None."""
    transmit = bench.transmit

    def distorted(report):
        if not isinstance(report, Level):
            transmit(report)
        elif (level := reading(report.agv, report.level)) is not None:
            transmit(report._replace(level=level))

    bench.transmit = distorted


def gauges(bench, rng):
    """Each kind of gauge, as a function for `distort_gauges`. The last four fail after 10 s."""

    def doing(name, step):
        action = bench.world.bodies[name].action
        return action is not None and action.type.name == step

    def failing(reading):
        return lambda _, level: level if bench.now < 10 else reading()

    stuck = {}
    return {
        "true": lambda _, level: level,
        "in tenths": lambda _, level: math.floor(level * 10) / 10,
        "rounded": lambda _, level: round(level, 1),
        "stops at 80%": lambda _, level: min(level, 0.8),
        "full on the charger": lambda name, level: 1.0 if doing(name, "CHARGE") else level,
        "sags": lambda name, level: max(0.0, level - 0.12 * doing(name, "MOVE")),
        "drops out": lambda _, level: 0.0 if rng.random() < 0.02 and bench.now > 10 else level,
        "silent": failing(lambda: None),
        "out of range": failing(lambda: rng.choice([math.nan, -1.0, 255.0])),
        "random": failing(rng.random),
        "stuck": lambda name, level: level if bench.now < 10 else stuck.setdefault(name, level),
    }
