"""The parts into which closures and standing carriers cut the site."""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ahasp_planner.execution.effects import Code, Reason
from ahasp_planner.execution.floor.closures import (
    Closure,
    closing,
    closure,
    in_words,
    node,
    with_detours,
)
from ahasp_planner.model import LaneSite, Site
from ahasp_planner.traffic.floor import Floor


class Obstacles(NamedTuple):
    closures: frozenset[Closure] = frozenset()
    walls: tuple[tuple[str, tuple[int, ...]], ...] = ()  # carriers, each with its pieces

    def __bool__(self) -> bool:
        return bool(self.closures or self.walls)


class Cause(NamedTuple):
    """What bars a way: a closure, or this `carrier`."""

    reason: Reason
    carrier: str = ""


class Regions:
    """Stations are in one region if a carrier can drive from each to the other.

    All are in one until the site is cut, by its pieces or by its lanes.
    """

    def __init__(self, site: Site, obstacles: Obstacles) -> None:
        self.obstacles, self._site = obstacles, site
        self.closed_arcs: frozenset[int] = frozenset()
        self._walls: dict[Closure, list[Cause]] = {}  # by the lanes that they stand too near
        self._causes: dict[tuple[str, str, str], Cause | None] = {}
        self._stations: dict[str, int] = {}
        self._points: list[int] = []
        self._exits: dict[int, set[int]] = {}  # the regions that each leads to at once

    @cached_property
    def detours(self) -> Site:
        """The site whose shortest ways go round both closures and walls."""
        walled = {closure(self._site, *lane) for lane in self._walls}
        return with_detours(self._site, self.obstacles.closures | walled)

    def of_station(self, station: str) -> int | None:
        """A closed station is in none."""
        if closure(self._site, station) in self.obstacles.closures:
            return None
        return self._stations.get(station, 0)

    def reached_from(self, start: str | int) -> set[int]:
        """The regions that a carrier can drive to from a station, or from a point of the floor."""
        if not self._stations:
            return {0}
        first = self._points[start] if isinstance(start, int) else self._stations[start]
        found, frontier = {first}, [first]
        while frontier:
            new = self._exits.get(frontier.pop(), set()) - found
            found |= new
            frontier += new
        return found

    def cause(self, stations: Iterable[str], carrier: str = "") -> Cause | None:
        """The first obstacle on the shortest way through these stations, but for this carrier."""
        for start, end in pairwise(stations) if self.obstacles else ():
            if (key := (start, end, carrier)) not in self._causes:
                self._causes[key] = self._first_obstacle(*key) if start != end else None
            if cause := self._causes[key]:
                return cause
        return None

    def cut_pieces(self, floor: Floor) -> None:
        site, closures = self._site, self.obstacles.closures
        closed = {lane for lane in set(floor.lanes) if closures and closing(site, closures, *lane)}
        self.closed_arcs = frozenset(arc for arc, lane in enumerate(floor.lanes) if lane in closed)
        blocked: dict[int, list[Cause]] = {}
        for name, pieces in self.obstacles.walls:
            words = f"{name} stands in the way {floor.where(pieces[0])}"
            cause = Cause(Reason(Code.WAY_BLOCKED, words), name)
            for piece in floor.near(pieces):
                blocked.setdefault(piece, []).append(cause)
        self._points = floor.regions(blocked, self.closed_arcs).tolist()
        self._stations = {name: self._points[point] for name, point in floor.point.items()}
        for index, (arc, (a, b)) in enumerate(zip(floor.arcs, floor.lanes, strict=True)):
            if arc.block in blocked:
                self._walls.setdefault((node(site, a), node(site, b)), []).extend(
                    blocked[arc.block]
                )
            elif index not in self.closed_arcs:
                self._exits.setdefault(self._points[arc.start], set()).add(self._points[arc.end])

    def cut_lanes(self, site: LaneSite) -> None:
        closures = self.obstacles.closures
        lanes = [lane for lane in site.lanes if not closing(site, closures, lane.start, lane.end)]
        rest = LaneSite(site.stations.values(), lanes, site.aliases)
        self._stations = {name: rest.group(name) for name in site.stations}
        for lane in lanes:
            self._exits.setdefault(rest.group(lane.start), set()).add(rest.group(lane.end))

    def _first_obstacle(self, start: str, end: str, carrier: str) -> Cause | None:
        site, closures = self._site, self.obstacles.closures
        for a, b in pairwise(at.name for at in site.path(start, end) if at.name):
            if closures and (key := closing(site, closures, a, b)):
                return Cause(Reason(Code.WAY_CLOSED, f"{in_words(key)} is closed"))
            for wall in self._walls.get((node(site, a), node(site, b)), ()):
                if wall.carrier != carrier:
                    return wall
        return None
