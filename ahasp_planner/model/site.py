"""Where AGVs drive: the stations, and the distances and paths between them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ahasp_planner.model.checks import MAX_NUMBER, InputError, check_name, check_number, unknown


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
    """A one-way lane. With no `length` it is as long as the straight line."""

    start: str
    end: str
    length: float | None = None

    def __post_init__(self) -> None:
        check_number(self.length or 0.0, "length")


class Site(ABC):
    """Stations and the ways between them. The places in its errors are relative to `site`."""

    has_coordinates = True
    lanes: tuple[Lane, ...] = ()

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

    def check_known(self, name: str, *place: str | int) -> None:
        if name not in self.stations:
            raise InputError(unknown("station", name, self.stations), place)

    def check_usable(self, name: str, home: str, *place: str | int) -> None:
        """Refuse a station unless an AGV can drive there from `home`, and back."""
        self.check_known(name, *place)
        for start, end in ((home, name), (name, home)):
            if math.isinf(self.distance(start, end)):
                raise InputError(f"unreachable station: no way from {start!r} to {end!r}", place)


class OpenSite(Site):
    """An open floor: travel is in straight lines."""

    def distance(self, start: str, end: str) -> float:
        return self.stations[start].line_to(self.stations[end])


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
    """A graph of one-way lanes. Distances from a station are found when first asked for."""

    def __init__(self, stations: Iterable[Station], lanes: Iterable[Lane]) -> None:
        super().__init__(stations)
        self.lanes = tuple(lanes)
        self._graph: nx.DiGraph[str] = nx.DiGraph()
        self._graph.add_nodes_from(self.stations)
        self._reach: dict[str, Mapping[str, float]] = {}
        # A lane may be shorter than the straight line, and A* must never overestimate.
        self._heuristic_scale = 1.0
        for index, lane in enumerate(self.lanes):
            self.check_known(lane.start, "lanes", index, "from")
            self.check_known(lane.end, "lanes", index, "to")
            line = self.stations[lane.start].line_to(self.stations[lane.end])
            length = line if lane.length is None else lane.length
            if length < line:
                self._heuristic_scale = min(self._heuristic_scale, length / line)
            parallel = self._graph.get_edge_data(lane.start, lane.end, {"weight": math.inf})
            self._graph.add_edge(lane.start, lane.end, weight=min(length, parallel["weight"]))

    def distance(self, start: str, end: str) -> float:
        if start not in self._reach:
            self._reach[start] = nx.single_source_dijkstra_path_length(self._graph, start)
        return float(self._reach[start].get(end, math.inf))

    def path(self, start: str, end: str) -> tuple[Station, ...]:
        def estimate(here: str, goal: str) -> float:
            return self._heuristic_scale * self.stations[here].line_to(self.stations[goal])

        names = nx.astar_path(self._graph, start, end, estimate)
        return tuple(self.stations[name] for name in names)
