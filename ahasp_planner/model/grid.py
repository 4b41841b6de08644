"""A site whose AGVs drive anywhere in the free space of an occupancy grid."""

import cmath
import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components, dijkstra

from ahasp_planner.model.cells import Grid
from ahasp_planner.model.checks import InputError, check_number
from ahasp_planner.model.sight import Mask, Numbers, Point, corners, is_clear, links
from ahasp_planner.model.site import Site, Station


class GridSite(Site):
    """Ways keep `robot_radius` from each cell that is not free. Each is found when first needed.

    A distance is the length of the very path that an AGV is sent, and the same in both directions.
    """

    grid: Grid

    def __init__(self, stations: Iterable[Station], grid: Grid, robot_radius: float) -> None:
        super().__init__(stations)
        check_number(robot_radius, "robot_radius", high=100.0)
        self.grid, self.robot_radius = grid, robot_radius
        self._passable = np.pad(~_grow(~grid.free, robot_radius / grid.resolution), 1)
        # Places in the plane are complex numbers here, so that one product scales and turns them.
        self._step = cmath.rect(grid.resolution, grid.origin[2])
        self._zero = complex(*grid.origin[:2]) - self._step * (0.5 + 0.5j)  # the padding's centre

        cells = {name: self._cell(station) for name, station in self.stations.items()}
        chosen = corners(self._passable)
        for cell in cells.values():
            chosen[cell] = True
        self._cells = np.argwhere(chosen)
        size = len(self._cells)
        nodes = np.full(chosen.shape, -1, np.int32)
        nodes[chosen] = np.arange(size)
        self._node = {name: int(nodes[cell]) for name, cell in cells.items()}

        pairs = links(self._passable, nodes)
        starts, ends = np.concatenate([pairs, pairs[::-1]], axis=1)
        self._graph = csr_matrix((np.ones(len(starts)), (starts, ends)), shape=(size, size))
        starts, ends = self._graph.nonzero()  # now each link once
        self._graph.data = np.hypot(*(self._cells[starts] - self._cells[ends]).T)
        self._group: Numbers = connected_components(self._graph, directed=False)[1]

        self._trees: dict[int, Numbers] = {}
        self._clear: dict[tuple[Point, Point], bool] = {}
        self._ways: dict[tuple[str, str], tuple[float, tuple[Point, ...]]] = {}

    def group(self, name: str) -> int:
        return int(self._group[self._node[name]])

    def distance(self, start: str, end: str) -> float:
        if self.group(start) != self.group(end):
            return math.inf
        return self._way(min(start, end), max(start, end))[0]

    def path(self, start: str, end: str) -> tuple[Station, ...]:
        self.check_usable(end, start)
        bends = self._way(min(start, end), max(start, end))[1]
        between = map(self._waypoint, bends if start < end else reversed(bends))
        return (self.stations[start], *between, self.stations[end])

    def _way(self, start: str, end: str) -> tuple[float, tuple[Point, ...]]:
        """The length in metres, and the bends."""
        if (start, end) not in self._ways:
            first, last = self._point(self.stations[start]), self._point(self.stations[end])
            points = [first, *self._corners_between(self._node[start], self._node[end]), last]
            points = self._thin(self._thin(points)[::-1])[::-1] if first != last else []
            length = sum(math.dist(*leg) for leg in pairwise(points)) * self.grid.resolution
            self._ways[start, end] = length, tuple(points[1:-1])
        return self._ways[start, end]

    def _corners_between(self, start: int, end: int) -> list[Point]:
        if start not in self._trees:
            self._trees[start] = dijkstra(self._graph, indices=start, return_predecessors=True)[1]
        nodes = [end]
        while nodes[-1] != start:
            nodes.append(self._trees[start].item(nodes[-1]))
        return [(row, column) for row, column in self._cells[nodes[::-1]].tolist()]

    def _thin(self, points: list[Point]) -> list[Point]:
        """Leave out each point whose successor is in sight of the last point kept."""
        kept = points[:1]
        for point, following in pairwise(points[1:]):
            line = kept[-1], following
            if line not in self._clear:
                self._clear[line] = is_clear(self._passable, *line)
            if not self._clear[line] and point not in line:
                kept.append(point)
        return [*kept, points[-1]]

    def _point(self, station: Station) -> Point:
        place = (complex(station.x, station.y) - self._zero) / self._step
        return round(place.imag, 6), round(place.real, 6)

    def _waypoint(self, point: Point) -> Station:
        place = self._zero + self._step * complex(point[1], point[0])
        return Station("", place.real, place.imag)

    def _cell(self, station: Station) -> tuple[int, int]:
        """The cell that a station stands in, which must be passable."""
        row, column = (math.floor(value + 0.5) for value in self._point(station))
        rows, columns = self.grid.free.shape
        if not (1 <= row <= rows and 1 <= column <= columns):
            cause = "is outside the map"
        elif not self.grid.free[row - 1, column - 1]:
            cause = "is in an obstacle or in unknown space"
        elif not self._passable[row, column]:
            cause = "is within robot_radius of an obstacle"
        else:
            return row, column
        if len(places := np.argwhere(self._passable)):
            nearest = self._waypoint(places[np.hypot(*(places - (row, column)).T).argmin()])
            cause += f"; the nearest place that fits is x: {nearest.x:.3f}, y: {nearest.y:.3f}"
        raise InputError(cause, ("stations", station.name))


def _grow(blocked: Mask, radius: float) -> Mask:
    """The cells whose centre is less than `radius` cells from any part of a blocked one."""
    grown = blocked.copy()
    radius = round(radius, 9)
    for shift in range(min(math.ceil(radius + 0.5), len(blocked))):
        along = math.ceil(math.sqrt(radius**2 - max(shift - 0.5, 0) ** 2) + 0.5) - 1
        wide = maximum_filter1d(blocked, 2 * min(along, blocked.shape[1]) + 1, mode="constant")
        grown[shift:] |= wide[: len(blocked) - shift]
        grown[: len(blocked) - shift] |= wide[shift:]
    return grown
