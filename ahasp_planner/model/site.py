"""Where AGVs drive: the stations, and the distances, times and paths between them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ahasp_planner.model.cells import Grid
from ahasp_planner.model.checks import (
    MAX_NUMBER,
    InputError,
    check_name,
    check_number,
    check_speed,
    unknown,
)
from ahasp_planner.model.ways import Ways


@dataclass(frozen=True, slots=True)
class Station:
    """A point in metres, with the heading to dock at. A path's mere corners have no name."""

    name: str
    x: float = 0.0
    y: float = 0.0
    yaw: float | None = None

    def __post_init__(self) -> None:
        for key, value in (("x", self.x), ("y", self.y), ("yaw", self.yaw or 0.0)):
            check_number(value, key, low=-MAX_NUMBER)

    def line_to(self, other: "Station") -> float:
        """The length of the straight line to `other`."""
        return math.hypot(other.x - self.x, other.y - self.y)


@dataclass(frozen=True, slots=True)
class Lane:
    """A one-way lane. With no `length` it is as long as the straight line. `speed` is a limit."""

    start: str
    end: str
    length: float | None = None
    speed: float | None = None

    def __post_init__(self) -> None:
        check_number(self.length or 0.0, "length")
        if self.speed is not None:
            check_speed(self.speed, "speed")


@dataclass(frozen=True)
class Marks:
    """What a map says of its stations. Each `exclusive` group holds one carrier at a time."""

    parking: tuple[str, ...] = ()
    chargers: tuple[str, ...] = ()
    exclusive: tuple[tuple[str, ...], ...] = ()
    levels: int = 1  # how many floors lie on top of each other in the one plane
    level_names: tuple[str, ...] = ()  # if there are several
    doors: tuple[tuple[str, str, str], ...] = ()  # each one's name, with the ends of a lane


class Site(ABC):
    """Stations and the ways between them. The places in its errors are relative to `site`.

    A site can be pickled, and read from several threads at once.
    """

    has_coordinates = True
    lanes: tuple[Lane, ...] = ()
    lowest_limit = math.inf  # on the speed, anywhere
    marks = Marks()
    grid: Grid | None = None  # an occupancy map of the floor
    robot_radius: float | None = None  # that the ways keep from its obstacles
    ids: Mapping[str, str] = {}  # a map's ids for those stations that go by a name
    aliases: Mapping[str, str] = {}

    def __init__(self, stations: Iterable[Station]) -> None:
        named: dict[str, Station] = {}
        for station in stations:
            check_name(station.name, "stations", station.name)
            if named.setdefault(station.name, station) is not station:
                raise InputError(f"station {station.name!r} is repeated", ("stations",))
        self.stations: Mapping[str, Station] = named

    @abstractmethod
    def distance(self, start: str, end: str) -> float:
        """Metres from `start` to `end`, or infinity if there is no way."""

    def path(self, start: str, end: str) -> tuple[Station, ...]:
        """The waypoints of the shortest way, both ends included."""
        return (self.stations[start], self.stations[end])

    def distances(self, names: Sequence[str]) -> NDArray[np.float64]:
        """The matrix of distances between these stations."""
        rows = [[self.distance(start, end) for end in names] for start in names]
        return np.array(rows, dtype=np.float64).reshape(len(names), len(names))

    def travel_time(self, start: str, end: str, speed: float) -> float:
        """Seconds along the shortest way, for an AGV that keeps to the speed limits."""
        return self.distance(start, end) / speed

    def travel_times(self, names: Sequence[str], speed: float) -> NDArray[np.float64]:
        """The matrix of travel times between these stations."""
        return self.distances(names) / speed

    def group(self, name: str) -> int:
        """A number that stations share if they can reach each other."""
        return 0

    def joins(self, one: str, other: str) -> bool:
        """Whether there is a lane between these two, in either direction."""
        return (one, other) in self._lane_ends or (other, one) in self._lane_ends

    @cached_property
    def _lane_ends(self) -> set[tuple[str, str]]:
        return {(lane.start, lane.end) for lane in self.lanes}

    def name_of(self, name_or_id: str) -> str:
        """The name that a station goes by. What is unknown stays as it is."""
        return self.ids.get(name_or_id, name_or_id)

    def check_known(self, name: str, *place: str | int) -> None:
        if name not in self.stations:
            raise InputError(unknown("station", name, self.stations), place)

    def check_usable(self, name: str, home: str, *place: str | int) -> None:
        """Refuse a station unless an AGV can drive there from `home`, and back."""
        self.check_known(name, *place)
        if self.group(name) != self.group(home):
            start, end = (home, name) if math.isinf(self.distance(home, name)) else (name, home)
            raise InputError(f"unreachable station: no way from {start!r} to {end!r}", place)


class OpenSite(Site):
    """An open floor: travel is in straight lines."""

    def distance(self, start: str, end: str) -> float:
        return self.stations[start].line_to(self.stations[end])

    def distances(self, names: Sequence[str]) -> NDArray[np.float64]:
        x = np.array([self.stations[name].x for name in names], dtype=np.float64)
        y = np.array([self.stations[name].y for name in names], dtype=np.float64)
        matrix: NDArray[np.float64] = np.hypot(x[:, None] - x, y[:, None] - y)
        return matrix


class MatrixSite(Site):
    """Distances given as they are, in the order of the stations."""

    def __init__(
        self,
        stations: Iterable[Station],
        matrix: Sequence[Sequence[float]],
        has_coordinates: bool = False,
    ) -> None:
        super().__init__(stations)
        self.has_coordinates = has_coordinates
        self._index = {name: index for index, name in enumerate(self.stations)}
        size = len(self._index)
        if len(matrix) != size:
            raise InputError(f"has {len(matrix)} rows for {size} stations", ("distances",))
        for row, lengths in enumerate(matrix):
            if len(lengths) != size:
                cause = f"has {len(lengths)} entries for {size} stations"
                raise InputError(cause, ("distances", row))
            for column, length in enumerate(lengths):
                check_number(length, "distances", row, column)
        self._matrix = np.array(matrix, dtype=np.float64).reshape(size, size)

    def distance(self, start: str, end: str) -> float:
        return self._matrix.item(self._index[start], self._index[end])

    def distances(self, names: Sequence[str]) -> NDArray[np.float64]:
        indexes = [self._index[name] for name in names]
        return self._matrix[np.ix_(indexes, indexes)]


class LaneSite(Site):
    """A graph of one-way lanes. Distances from a station are found when first asked for.

    `aliases` maps the stations that are only a second name for another one to that one. The
    `backdrop` and the `robot_radius` on it are only for drawing and for a simulator.
    """

    def __init__(
        self,
        stations: Iterable[Station],
        lanes: Iterable[Lane],
        aliases: Mapping[str, str] | None = None,
        marks: Marks | None = None,
        ids: Mapping[str, str] | None = None,
        backdrop: Grid | None = None,
        robot_radius: float | None = None,
    ) -> None:
        super().__init__(stations)
        self.ids, self.grid, self.robot_radius = dict(ids or {}), backdrop, robot_radius
        self.lanes, self.aliases, self.marks = tuple(lanes), dict(aliases or {}), marks or Marks()
        self._points = list(self.stations.values())
        self._node = {name: node for node, name in enumerate(self.stations)}
        self._node |= {alias: self._node[name] for alias, name in self.aliases.items()}
        edges: dict[tuple[int, int], tuple[float, float]] = {}
        for index, lane in enumerate(self.lanes):
            self.check_known(lane.start, "lanes", index, "from")
            self.check_known(lane.end, "lanes", index, "to")
            ends, way = (self._node[lane.start], self._node[lane.end]), self._way(lane)
            edges[ends] = min(way, edges.get(ends, way))
        self.lowest_limit = min((limit for _, limit in edges.values()), default=math.inf)
        self._ways = Ways(len(self._points), edges)

    def arcs(self) -> dict[tuple[int, int], tuple[float, float]]:
        """The length and speed limit of the shortest lane between two stations, by their numbers.

        A station's second name is a point of its own here, at no distance from the first.
        """
        number = {name: index for index, name in enumerate(self.stations)}
        lanes = list(self.lanes)
        for alias, name in self.aliases.items():
            lanes += (Lane(alias, name, 0.0), Lane(name, alias, 0.0))
        arcs: dict[tuple[int, int], tuple[float, float]] = {}
        for lane in lanes:
            if lane.start != lane.end:
                ends, way = (number[lane.start], number[lane.end]), self._way(lane)
                arcs[ends] = min(way, arcs.get(ends, way))
        return arcs

    def _way(self, lane: Lane) -> tuple[float, float]:
        line = self.stations[lane.start].line_to(self.stations[lane.end])
        return line if lane.length is None else lane.length, lane.speed or math.inf

    def group(self, name: str) -> int:
        return self._ways.groups[self._node[name]]

    def distance(self, start: str, end: str) -> float:
        return self._ways.metres(self._node[start]).item(self._node[end])

    def distances(self, names: Sequence[str]) -> NDArray[np.float64]:
        self._ways.prepare(self._node[name] for name in names)
        return self._matrix(names, self._ways.metres)

    def travel_time(self, start: str, end: str, speed: float) -> float:
        if speed <= self.lowest_limit:
            return self.distance(start, end) / speed
        return self._ways.seconds(self._node[start], speed).item(self._node[end])

    def travel_times(self, names: Sequence[str], speed: float) -> NDArray[np.float64]:
        if speed <= self.lowest_limit:
            return self.distances(names) / speed
        return self._matrix(names, lambda start: self._ways.seconds(start, speed))

    def path(self, start: str, end: str) -> tuple[Station, ...]:
        nodes = self._ways.between(self._node[start], self._node[end])
        return (self.stations[start], *(self._points[node] for node in nodes), self.stations[end])

    def _matrix(
        self, names: Sequence[str], row: Callable[[int], NDArray[np.float64]]
    ) -> NDArray[np.float64]:
        nodes = np.array([self._node[name] for name in names], dtype=np.intp)
        return np.array([row(node)[nodes] for node in nodes.tolist()]).reshape(2 * [len(names)])
