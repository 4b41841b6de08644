"""What braking and turning cost a carrier. What it loses by them is counted as standing."""

import math
from typing import NamedTuple

from ahasp_planner.model.site import Station

NO_LENGTH = 1e-3  # metres; a shorter way has no direction
STRETCH = 10.0  # seconds of driving that are released at a time


class Motion(NamedTuple):
    """Headings and angles are in radians."""

    speed: float
    halt: float = 0.0  # seconds that braking to a halt and getting up to speed again lose
    turn_rate: float = math.inf
    reverses: bool = False
    max_bend: float = 0.35
    drag: float = 1.0  # how many times as long driving takes for a halt after each stretch

    @property
    def is_instant(self) -> bool:
        """It halts and turns in no time."""
        return not self.halt and self.turn_rate == math.inf

    @property
    def longest_turn(self) -> float:
        return self.turn_time(0.0, math.pi / 2 if self.reverses else math.pi)

    def turn_time(self, heading: float, to: float) -> float:
        """On the spot."""
        angle = bend(heading, to)
        return (min(angle, math.pi - angle) if self.reverses else angle) / self.turn_rate

    def corner_time(self, heading: float, to: float) -> float:
        """The stay of a moving carrier where its way changes direction."""
        sharp = bend(heading, to) > self.max_bend
        return self.halt + self.turn_time(heading, to) if sharp else 0.0


def bend(heading: float, to: float) -> float:
    """The angle between two headings, from 0 to pi."""
    return abs(math.remainder(to - heading, math.tau))


def heading_of(start: Station, end: Station) -> float | None:
    if start.line_to(end) < NO_LENGTH:
        return None
    return math.atan2(end.y - start.y, end.x - start.x)
