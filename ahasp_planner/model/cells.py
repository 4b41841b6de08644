"""An occupancy map's cells."""

import math
from dataclasses import dataclass

import numpy as np

from ahasp_planner.model.checks import MAX_NUMBER, check_number
from ahasp_planner.model.sight import Mask


@dataclass(frozen=True, eq=False)
class Grid:
    """Square cells, each `resolution` metres wide, of which `free[row, column]` can be driven on.

    `origin` is the x, y and yaw of the outer corner of the first cell. At yaw 0, columns run along
    x and rows along y, as in a ROS `OccupancyGrid`.
    """

    free: Mask
    resolution: float
    origin: tuple[float, float, float] = (0.0, 0.0, 0.0)

    def __post_init__(self) -> None:
        check_number(self.resolution, "resolution", low=1e-4, high=1e3)
        for index, value in enumerate(self.origin):
            check_number(value, "origin", index, low=-MAX_NUMBER)

    def coarser(self, cells: int) -> "Grid":
        """The map in about this many cells at most. Each is free if all that it covers is."""
        size = math.ceil(math.sqrt(self.free.size / cells))
        free = self.free
        for axis in (0, 1):
            free = np.logical_and.reduceat(free, range(0, free.shape[axis], size), axis)
        return Grid(free, self.resolution * size, self.origin)
