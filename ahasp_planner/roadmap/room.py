"""How far each place is from all that is not free, and how much of that a lane needs."""

import math

import numpy as np
from scipy import ndimage

from ahasp_planner.model.cells import Grid
from ahasp_planner.roadmap.plane import Flags, Floats, Indexes, Points, Segments, samples

_ROUNDING = 0.002  # metres that a point may move when it is written
_FINE_CELLS = 2_000_000  # a coarse map is divided into up to this many


class Room:
    """No clearance that it gives is more than the true one. Beyond the map nothing is free.

    A lane must keep `need` from obstacles, and had better keep `ease`. Carriers touch within
    `touch` of each other, so lanes and parking places are set `pitch` apart.
    """

    def __init__(self, grid: Grid, robot_radius: float, traffic_radius: float) -> None:
        radius = max(robot_radius, grid.resolution / 2)
        self.need, self.ease = radius + _ROUNDING, 1.3 * radius
        self.touch = 2 * max(traffic_radius, radius) + _ROUNDING
        self.pitch = 1.125 * self.touch
        rows, columns = (np.flatnonzero(grid.free.any(axis)).tolist() or [0] for axis in (1, 0))
        free = grid.free[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        parts = min(math.ceil(8 * grid.resolution / radius), math.isqrt(_FINE_CELLS // free.size))
        parts = max(parts, 1)
        self.step = grid.resolution / parts
        self.origin = complex(*grid.origin[:2]) + complex(columns[0], rows[0]) * grid.resolution
        self._free, self._radii = free.repeat(parts, 0).repeat(parts, 1), (radius, traffic_radius)
        cells = np.pad(self._free, 1)
        # From a corner of a cell, the nearest point of any other cell is a corner too.
        corners = cells[1:, 1:] & cells[1:, :-1] & cells[:-1, 1:] & cells[:-1, :-1]
        self.field: Floats = ndimage.distance_transform_edt(corners, self.step)
        self._squares = np.square(self.field, dtype=np.float32)

    def at(self, points: Points) -> Floats:
        """A squared distance bends upwards no more than a parabola, which bounds it in a cell."""
        place = (points - self.origin) / self.step
        between = ndimage.map_coordinates(self._squares, [place.imag, place.real], order=1)
        up, along = place.imag % 1, place.real % 1
        sag = (up * (1 - up) + along * (1 - along)) * self.step**2
        return np.asarray(np.sqrt((between - sag).clip(0)), np.float64)

    def along(self, lines: Segments) -> Floats:
        """The least clearance on each segment."""
        if not len(lines):
            return np.zeros(0)
        found, step = [], self.step / 2
        for some in np.array_split(lines, math.ceil(len(lines) / 2000)):
            points, firsts = samples(some, step)
            found.append(np.minimum.reduceat(self.at(points), firsts))
        return np.asarray(np.sqrt((np.concatenate(found) ** 2 - step**2 / 4).clip(0)), np.float64)

    def fits(self, lines: Segments) -> Flags:
        return self.along(lines) >= self.need

    def around(self, middle: complex, reach: float, carriers: Points) -> "Room":
        """A square of it, in which a lane that fits does not touch these carriers either."""
        low, size = (
            (middle - self.origin - reach * (1 + 1j)) / self.step,
            int(2 * reach / self.step),
        )
        row, column = max(int(low.imag), 0), max(int(low.real), 0)
        free = self._free[row : row + size, column : column + size].copy()
        origin = self.origin + complex(column, row) * self.step
        rows, columns = np.indices(free.shape) + 0.5
        cells = origin + (columns + 1j * rows) * self.step
        for carrier in carriers[np.abs(carriers - middle) < 2 * reach]:
            free &= np.abs(cells - carrier) > self.touch - self.need + 0.71 * self.step
        return Room(Grid(free, self.step, (origin.real, origin.imag, 0.0)), *self._radii)

    def lookup(self, numbers: Indexes, points: Points) -> Indexes:
        """Of an array like the `field`, the entry nearest to each point."""
        place = (points - self.origin) / self.step
        return np.asarray(numbers[place.imag.round().astype(int), place.real.round().astype(int)])

    def corners(self, chosen: Flags) -> Points:
        """The places of some entries of the `field`."""
        rows, columns = np.nonzero(chosen)
        return np.asarray(self.origin + (columns + 1j * rows) * self.step, np.complex128)
