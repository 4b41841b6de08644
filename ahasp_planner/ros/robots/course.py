"""Where a carrier is on the stretches that were released to it, judged from its position alone."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ahasp_planner.model import Site, Station
from ahasp_planner.model.leg import Leg, Point, remaining
from ahasp_planner.msg import Command
from ahasp_planner.ros import geometry
from ahasp_planner.ros.robots.client import AgvClient

__all__ = ["Course", "Leeway", "Leg", "OffCourse", "Point", "end_of", "station_at"]

NO_LENGTH = 1e-6


class OffCourse(Exception):
    """The carrier has left the floor that was released to it."""


class Leeway(NamedTuple):
    """How closely a carrier keeps to its path."""

    near: float  # metres; from further off, it drives to the path first
    far: float  # metres; further off, it is on floor that may be another's, and fails
    bend: float  # radians; it stops at a sharper corner, as rounding that would leave the lanes


class Course:
    """The way of one `move` action, which grows while more stretches are queued."""

    def __init__(self, agv: AgvClient, move: Command, position: Point, leeway: Leeway) -> None:
        self._agv, self._leeway, self._last = agv, leeway, move
        rest = remaining(_points(move), position)
        gap = math.dist(position, rest[0])
        self._check(min([gap, *(leg.gap(position) for leg in _legs(rest, move.id))]))
        self._legs = list(_legs([position, *rest] if gap > leeway.near else rest, move.id))

    @property
    def end(self) -> Station:
        """Where the last stretch ends. Only a station has a name, and may have a yaw."""
        return end_of(self._last)

    def ahead(self, position: Point) -> list[Leg]:
        """The legs from here to the next stop. Tells the planner of the stretches left behind."""
        stretches = self._agv.stretches()
        self._follow(stretches)
        legs = self._to_next_stop()
        while len(legs) > 1 and _is_past(legs[0], legs[1], position):
            del legs[0], self._legs[0]
        if legs:
            self._check(legs[0].gap(position))
        reached = self._legs[0].move if self._legs else self._last.id
        if behind := [move for move in stretches if move.id < reached]:
            self._agv.passed(behind[-1])
        return legs

    def reach(self, leg: Leg) -> None:
        """The carrier has stopped at the end of this leg."""
        if leg in self._legs:
            del self._legs[: self._legs.index(leg) + 1]

    def _check(self, gap: float) -> None:
        if gap > self._leeway.far:
            raise OffCourse(f"is {gap:.2f} m off its path")

    def _follow(self, stretches: Sequence[Command]) -> None:
        for move in stretches:
            if move.id > self._last.id:
                self._legs += _legs(_points(move), move.id)
        self._last = stretches[-1]
        self._legs = [leg for leg in self._legs if leg.move <= self._last.id]

    def _to_next_stop(self) -> list[Leg]:
        for index, (leg, following) in enumerate(pairwise(self._legs)):
            if leg.bend_to(following) > self._leeway.bend:
                return self._legs[: index + 1]
        return self._legs[:]


def end_of(move: Command) -> Station:
    x, y, yaw = geometry.planar(move.path[-1].pose)
    return Station(move.station, x, y, yaw if move.path[-1].has_yaw else None)


def station_at(site: Site, position: Point, tolerance: float, aim: Station) -> str:
    """The station within `tolerance`, or nothing. Where the AGV was last sent settles a doubt."""

    def gap(station: Station) -> float:
        return math.dist((station.x, station.y), position)

    nearest = aim if gap(aim) <= tolerance else min(site.stations.values(), key=gap)
    return nearest.name if gap(nearest) <= tolerance else ""


def _points(move: Command) -> list[Point]:
    return [(point.pose.position.x, point.pose.position.y) for point in move.path]


def _legs(points: Sequence[Point], move: int) -> Iterator[Leg]:
    return (Leg(a, b, move) for a, b in pairwise(points) if math.dist(a, b) > NO_LENGTH)


def _is_past(leg: Leg, following: Leg, position: Point) -> bool:
    """Beyond the line that halves the bend between the two."""
    return leg.along(position) - leg.length + following.along(position) >= 0
