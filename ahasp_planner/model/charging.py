"""The carriers' batteries, and where they are charged."""

from dataclasses import dataclass

from ahasp_planner.model.checks import InputError, check_number


@dataclass(frozen=True)
class Charging:
    """A full battery lasts for `runtime` seconds of work, and an empty one fills in `charge_time`.

    `reserve` is the share of a battery that is never planned with.
    """

    chargers: tuple[str, ...]
    runtime: float = 14400.0
    charge_time: float = 3600.0
    reserve: float = 0.15

    def __post_init__(self) -> None:
        check_number(self.runtime, "runtime", low=1.0)
        check_number(self.charge_time, "charge_time", low=1.0)
        check_number(self.reserve, "reserve", high=0.8)
        if not self.chargers:
            raise InputError("name at least one: the site has none of its own", ("chargers",))
        for index, name in enumerate(self.chargers):
            if name in self.chargers[:index]:
                raise InputError(f"{name!r} is repeated", ("chargers", index))
