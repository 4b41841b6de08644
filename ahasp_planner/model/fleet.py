"""The vehicles: carriers and shuttles, or the robots of the team form."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ahasp_planner.model.checks import InputError, check_agv_name, check_number, check_speed
from ahasp_planner.model.motion import Motion

DEFAULT_SPEED = 1.2
LEAST_RATE = 0.001  # of accelerating and of turning


class Free(NamedTuple):
    """Where an AGV is free for its next task, and from when."""

    station: str
    time: float


@dataclass(frozen=True)
class Fleet:
    """Carriers and shuttles by name with their start stations, and how long their steps take.

    `free_at` holds the time from which an AGV is free at its start station, where that is not 0.
    With no `acceleration` (m/s², also for braking) or `turn_rate` (rad/s, on the spot), a carrier
    does that at once. It drives through bends of up to `max_bend` radians.
    """

    carriers: Mapping[str, str]
    shuttles: Mapping[str, str]
    speed: float = DEFAULT_SPEED
    attach_time: float = 8.0
    detach_time: float = 8.0
    load_time: float = 30.0
    unload_time: float = 0.0
    free_at: Mapping[str, float] = field(default_factory=dict)
    acceleration: float | None = None
    turn_rate: float | None = None
    reverses: bool = False  # it drives backwards as well as forwards
    max_bend: float = 0.35

    def __post_init__(self) -> None:
        check_speed(self.speed, "speed")
        for key in ("acceleration", "turn_rate"):
            if (rate := getattr(self, key)) is not None:
                check_number(rate, key, low=LEAST_RATE)
        if not 0 <= self.max_bend < math.pi:
            cause = f"must be an angle in radians, from 0 to less than pi, not {self.max_bend}"
            raise InputError(cause, ("max_bend",))
        for key in ("attach_time", "detach_time", "load_time", "unload_time"):
            check_number(getattr(self, key), key)
        for key, agvs in (("carriers", self.carriers), ("shuttles", self.shuttles)):
            if not agvs:
                raise InputError(f"no {key}: every task needs one", (key,))
            for name in agvs:
                check_agv_name(name, key, name)
        for name in self.shuttles:
            if name in self.carriers:
                raise InputError(f"{name!r} is a carrier too", ("shuttles", name))
        for name, time in self.free_at.items():
            check_number(time, "free_at", name)

    @property
    def motion(self) -> Motion:
        halt = self.speed / (self.acceleration or math.inf)
        return Motion(self.speed, halt, self.turn_rate or math.inf, self.reverses, self.max_bend)


@dataclass(frozen=True)
class Robot:
    """A robot of the team form, which starts `at` a station at time 0."""

    type: str
    at: str
    speed: float = DEFAULT_SPEED

    def __post_init__(self) -> None:
        check_speed(self.speed, "speed")
