"""The rules of a floor on which carriers must not touch."""

from dataclasses import dataclass
from typing import Literal

from ahasp_planner.model.checks import InputError, check_number

SHORTEST_BLOCK = 0.1


@dataclass(frozen=True)
class Traffic:
    """A carrier, alone or with its shuttle, is a disc of `radius` metres.

    With no `parking`, the map's places that cut nothing off are used, or else the carriers' start
    stations. Lanes are cut into blocks about `block` metres long; with "lane" they stay whole.
    Each `exclusive` group of stations holds one carrier at a time. The carriers in
    `drive_through` take queued MOVEs.
    """

    radius: float
    parking: tuple[str, ...] | None = None
    block: float | Literal["lane"] = 2.0
    exclusive: tuple[tuple[str, ...], ...] = ()
    drive_through: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_number(self.radius, "radius", low=0.01, high=100.0)
        if self.block != "lane":
            check_number(self.block, "block", low=SHORTEST_BLOCK)
        for index, place in enumerate(places := self.parking or ()):
            if place in places[:index]:
                raise InputError(f"{place!r} is repeated", ("parking", index))
