"""How long driving and handling really take, as multiples of what the plant says."""

import math
from dataclasses import dataclass, replace

from ahasp_planner.execution.effects import CommandType
from ahasp_planner.execution.store.entries import Entry, Store
from ahasp_planner.model import Fleet
from ahasp_planner.model.fleet import LEAST_RATE

PACE = "pace"
KINDS = {
    CommandType.MOVE: "drive",
    CommandType.ATTACH: "attach",
    CommandType.LOAD: "load",
    CommandType.DETACH: "detach",
}
MEMORY = 0.995  # the share of its weight that a sample keeps with each new one
OUTLIER = 2.5  # a step counts as at most this many times slower or faster than expected
FEWEST_SAMPLES = 4
LEAST_CHANGE = 0.03
SHORTEST_STEP = 0.5  # seconds; a shorter one tells of the network rather than of the AGV
FACTORS = (0.2, 10.0)


@dataclass(eq=False)
class Estimate(Entry):
    """A weighted mean of ratios. The `factor` in use follows it only past all doubt."""

    factor: float = 1.0
    samples: int = 0
    weight: float = 0.0
    weight_squares: float = 0.0
    mean: float = 1.0
    variance: float = 0.0

    def add(self, ratio: float, weight: float) -> None:
        ratio = min(max(ratio, self.factor / OUTLIER), self.factor * OUTLIER)
        self.samples += 1
        self.weight = self.weight * MEMORY + weight
        self.weight_squares = self.weight_squares * MEMORY**2 + weight**2
        share, surprise = weight / self.weight, ratio - self.mean
        self.mean += share * surprise
        self.variance = (1 - share) * (self.variance + share * surprise**2)
        doubt = 2 * math.sqrt(self.variance * self.weight_squares) / self.weight
        clear = abs(self.mean - self.factor) > max(doubt, LEAST_CHANGE * self.factor)
        if clear and self.samples >= FEWEST_SAMPLES:
            self.factor = round(min(max(self.mean, FACTORS[0]), FACTORS[1]), 2)


class Pace:
    """Unless it `learns`, it stays as the plant says, whatever the journal holds."""

    def __init__(self, store: Store, learns: bool = True) -> None:
        self._store, self._learns = store, learns
        self.estimates = {
            kind: store.get((PACE, kind), Estimate) if learns else Estimate()
            for kind in KINDS.values()
        }

    @property
    def version(self) -> int:
        return self._store.version(PACE, "factor")

    @property
    def factors(self) -> dict[str, float]:
        return {kind: estimate.factor for kind, estimate in self.estimates.items()}

    def of(self, step: CommandType) -> float:
        return self.estimates[KINDS[step]].factor if step in KINDS else 1.0

    def learn(self, step: CommandType, nominal: float, took: float) -> None:
        """Take in an undisturbed step."""
        if self._learns and step in KINDS and nominal >= SHORTEST_STEP:
            self.estimates[KINDS[step]].add(took / nominal, nominal)

    def applied_to(self, fleet: Fleet) -> Fleet:
        slower = self.of(CommandType.MOVE)  # at halting and turning too
        return replace(
            fleet,
            speed=fleet.speed / slower,
            acceleration=fleet.acceleration and max(fleet.acceleration / slower**2, LEAST_RATE),
            turn_rate=fleet.turn_rate and max(fleet.turn_rate / slower, LEAST_RATE),
            attach_time=fleet.attach_time * self.of(CommandType.ATTACH),
            load_time=fleet.load_time * self.of(CommandType.LOAD),
            detach_time=fleet.detach_time * self.of(CommandType.DETACH),
        )
