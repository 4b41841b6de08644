"""The settings of the two ALNS methods. The defaults serve every size and both forms."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ahasp_planner.model.checks import InputError, check_number, unknown
from ahasp_planner.search._core import MOST_REMOVED, OPERATORS
from ahasp_planner.search.budget import check_whole

WEIGHTS = {
    "random": 4.0,
    "longest_distance": 0.3,
    "largest_tardiness": 0.3,
    "highest_cost": 0.3,
    "shaw": 4.0,
    "tails": 3.0,
    "crews": 6.0,
    "swap": 4.0,
    "chain": 40.0,
}


@dataclass(frozen=True)
class AlnsParameters:
    """The settings of `pn-alns`.

    The temperature falls from `hot` to `cold`, in units of what a typical detour costs. An
    iteration removes up to `most_removed` tasks. `weights` are the operators' first shares of the
    work, and `reaction` is how fast they adapt.
    """

    hot: float = 0.7
    cold: float = 0.08
    most_removed: int = 4
    reaction: float = 0.1
    weights: Mapping[str, float] = field(default_factory=WEIGHTS.copy)

    def __post_init__(self) -> None:
        check_number(self.cold, "cold", low=1e-9)
        check_number(self.hot, "hot", low=self.cold)
        check_whole(self.most_removed, "most_removed", 1, MOST_REMOVED)
        check_number(self.reaction, "reaction", high=1.0)
        for name, weight in self.weights.items():
            if name not in OPERATORS:
                raise InputError(unknown("operator", name, OPERATORS), ("weights",))
            check_number(weight, "weights", name)
        if not any(self.weights.values()):
            raise InputError("must give some operator a weight", ("weights",))


@dataclass(frozen=True)
class PublishedParameters:
    """The settings of `published`, by default the paper's."""

    temperature: float = 20.0  # mu
    removal_share: float = 0.3  # phi
    reaction: float = 0.1  # rho
    update_interval: int = 15  # kappa
    shaw_weight: float = 0.3  # psi
    bds: bool = True  # without it, decoding finds the deadlocks

    def __post_init__(self) -> None:
        check_number(self.temperature, "temperature")
        for name in ("removal_share", "reaction", "shaw_weight"):
            check_number(getattr(self, name), name, high=1.0)
        check_whole(self.update_interval, "update_interval", 1, 10**6)
