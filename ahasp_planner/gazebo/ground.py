"""All that stands still: the ground, the lanes and stations on it, and a map's walls."""

import cmath
import math
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from ahasp_planner.gazebo.sdf import Shape, add, box, collision, cylinder, visual
from ahasp_planner.gazebo.vehicles import BUMPERS, RACKS, SHUTTLES_A_STOREY, STOREY
from ahasp_planner.model import InputError, Problem
from ahasp_planner.model.cells import Grid

FLOOR = "plant-floor"  # no AGV can have this name
BORDER = 10.0  # metres of ground around all else
WALL_HEIGHT = 1.0
MAX_WALLS = 20_000
CONCRETE, GREY, WALL = (0.8, 0.8, 0.78, 1), (0.5, 0.5, 0.5, 1), (0.35, 0.37, 0.42, 1)
GREEN, YELLOW = (0, 0.62, 0.45, 1), (0.94, 0.89, 0.26, 1)


def ground(scene: Element, plant: Problem, radius: float) -> None:
    site = plant.site
    link = add(add(scene, "model", FLOOR, static=True), "link", "markings")
    walls = list(_walls(site.grid)) if site.grid else []
    for index, wall in enumerate(walls):
        visual(link, f"wall_{index}_face", wall, WALL)
        collision(link, f"wall_{index}", wall, BUMPERS, friction=0)

    points = [(at.x, at.y) for at in site.stations.values()] + [w.pose[:2] for w in walls]
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    size, centre = (*(high - low + 2 * (BORDER + radius)), STOREY / 2), (low + high) / 2
    visual(link, "concrete", box(size, *centre, -STOREY / 4), CONCRETE)
    for storey in range(math.ceil(len(plant.fleet.shuttles) / SHUTTLES_A_STOREY)):
        slab = box(size, *centre, -STOREY * (storey + 1 / 4))
        collision(link, f"ground_{storey}", slab, 0xFFFF & ~(BUMPERS | RACKS), friction=2)

    chargers = plant.charging.chargers if plant.charging else ()
    for index, (name, at) in enumerate(site.stations.items()):
        spot = cylinder(radius / 2, 0.01, at.x, at.y, 0.005)
        visual(link, f"station_{index}", spot, YELLOW if name in chargers else GREEN)
    ends = sorted({(min(lane.start, lane.end), max(lane.start, lane.end)) for lane in site.lanes})
    for index, (start, end) in enumerate(ends):
        a, b = site.stations[start], site.stations[end]
        if length := a.line_to(b):
            pose = (a.x + b.x) / 2, (a.y + b.y) / 2, 0.0025, 0, 0, math.atan2(b.y - a.y, b.x - a.x)
            visual(link, f"lane_{index}", box((length, radius / 4, 0.005), *pose), GREY)


def _walls(grid: Grid) -> Iterator[Shape]:
    """Boxes on the cells that border on free ones. A run of cells grows while rows repeat it."""
    free = np.pad(grid.free, 1)
    beside_free = free[:-2, 1:-1] | free[2:, 1:-1] | free[1:-1, :-2] | free[1:-1, 2:]
    edges = np.diff(np.pad(beside_free & ~grid.free, ((0, 1), (1, 1))).astype(np.int8))
    cell, yaw = grid.resolution, grid.origin[2]
    growing: dict[tuple[int, int], int] = {}  # each run's columns, and its first row
    count = 0
    for row, changes in enumerate(edges):
        runs = [(start, end) for start, end in np.flatnonzero(changes).reshape(-1, 2).tolist()]
        going_on = {run: growing.pop(run, row) for run in runs}
        if (count := count + len(growing)) > MAX_WALLS:
            cause = f"its walls need more than {MAX_WALLS:,} boxes: clean the map, or coarsen it"
            raise InputError(cause, ("site", "map"))
        for (start, end), first in growing.items():
            middle = complex(start + end, first + row) / 2
            at = complex(*grid.origin[:2]) + middle * cmath.rect(cell, yaw)
            size = (end - start) * cell, (row - first) * cell, WALL_HEIGHT
            yield box(size, at.real, at.imag, WALL_HEIGHT / 2, 0, 0, yaw)
        growing = going_on
