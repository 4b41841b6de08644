"""A straight part of a path, and where a point lies beside it."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

Point = tuple[float, float]
AS_NEAR = 0.05  # metres by which a later part of a path must be nearer, to resume from there


class Leg(NamedTuple):
    """A straight part of the MOVE with the id `move`."""

    start: Point
    end: Point
    move: int = 0

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def heading(self) -> float:
        return math.atan2(self.end[1] - self.start[1], self.end[0] - self.start[0])

    def at(self, metres: float) -> Point:
        share = min(1.0, max(0.0, metres / (self.length or 1.0)))
        (x, y), (to_x, to_y) = self.start, self.end
        return x + share * (to_x - x), y + share * (to_y - y)

    def along(self, point: Point) -> float:
        """How far along its line the point is: below zero before its start."""
        dx, dy = point[0] - self.start[0], point[1] - self.start[1]
        return dx * math.cos(self.heading) + dy * math.sin(self.heading)

    def nearest(self, point: Point) -> Point:
        return self.at(self.along(point))

    def gap(self, point: Point) -> float:
        return math.dist(point, self.nearest(point))

    def bend_to(self, following: "Leg") -> float:
        """By how many radians the way turns, to either side."""
        return abs(math.remainder(following.heading - self.heading, math.tau))


def remaining(path: Sequence[Point], position: Sequence[float]) -> list[Point]:
    """The path from its point nearest to the AGV, which is where a repeated MOVE resumes.

    Where a path comes by twice, it resumes from the first time.
    """
    here, legs = (position[0], position[1]), [Leg(a, b) for a, b in pairwise(path)]
    if not legs:
        return list(path)
    near = min(leg.gap(here) for leg in legs) + AS_NEAR
    first = last = next(index for index, leg in enumerate(legs) if leg.gap(here) <= near)
    foot = legs[first].nearest(here)
    while last + 1 < len(legs) and math.dist(foot, legs[last].end) <= AS_NEAR:
        last += 1  # just round a corner is still the same time
    index = min(range(first, last + 1), key=lambda index: legs[index].gap(here))
    return [legs[index].nearest(here), *path[index + 1 :]]
