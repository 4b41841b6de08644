"""Occupancy maps to draw lanes on, and a judge of lanes that shares no code with the roadmap."""

import cmath

import networkx as nx
import numpy as np
from scipy import ndimage

from ahasp_planner.model import Fleet, OpenSite, Problem, Station, Traffic
from ahasp_planner.model.cells import Grid
from ahasp_planner.roadmap.drawing import draw_lanes
from ahasp_planner.roadmap.zones import Zones


def hall(width, height, *boxes, resolution=0.1):
    """A floor less the boxes, each as left, bottom, right and top in metres."""
    free = np.ones((round(height / resolution), round(width / resolution)), bool)
    for left, bottom, right, top in (
        np.round(np.divide(box, resolution)).astype(int) for box in boxes
    ):
        free[bottom:top, left:right] = False
    return Grid(free, resolution)


def turned(grid, places, degrees):
    """The map in a larger image, and the places on it."""
    free = ndimage.rotate(grid.free, -degrees, order=0)
    before, after = (
        complex(*cells.shape[::-1]) * grid.resolution / 2 for cells in (grid.free, free)
    )
    turn = cmath.rect(1, np.radians(degrees))
    return Grid(free, grid.resolution), {
        n: (at - before) * turn + after for n, at in places.items()
    }


def random_hall(seed):
    """Racks, thin walls and pillars at any angle, with specks. Returns map, places and radius."""
    rng = np.random.default_rng(seed)
    resolution, radius = rng.choice([0.05, 0.1, 0.25]), rng.uniform(0.25, 0.5)
    size = rng.uniform(7, 16, 2)
    rows, columns = np.indices((size / resolution).astype(int))
    cells, turn = (columns + 1j * rows) * resolution, cmath.rect(1, rng.choice([0, 0.35, 0.8]))
    free = rng.random(cells.shape) > rng.choice([0, 0.1]) * resolution**2
    for _ in range(rng.integers(10)):
        own = turn * rng.choice([1, 1j, cmath.rect(1, rng.uniform(0, 3))])
        offsets = (cells - complex(*rng.uniform(0, size[::-1]))) / own
        free &= (abs(offsets.real) > rng.uniform(0.2, 4)) | (
            abs(offsets.imag) > rng.uniform(0.1, 0.9)
        )
    origin = complex(*rng.uniform(-50, 50, 2))
    roomy = ndimage.distance_transform_edt(np.pad(free, 1))[1:-1, 1:-1] * resolution > radius
    chosen = rng.choice(cells[roomy], rng.integers(2, 9)) + origin + resolution * (0.5 + 0.5j)
    grid = Grid(free, resolution, (origin.real, origin.imag, 0.0))
    return grid, {f"S{number}": complex(at) for number, at in enumerate(chosen)}, radius


class Drawn:
    """Lanes for carriers of one radius, as a graph, with each node's `place`."""

    def __init__(self, grid, places, radius=0.4, carriers=0, parking=(), zones=None):
        self.grid, self.radius, self.stations = grid, radius, list(places)
        site = OpenSite(Station(name, at.real, at.imag) for name, at in places.items())
        fleet = Fleet(
            {f"c{n}": self.stations[0] for n in range(carriers or 1)}, {"s": self.stations[0]}
        )
        traffic = Traffic(radius, tuple(parking)) if carriers else None
        self.roadmap = draw_lanes(
            Problem(site, fleet, traffic=traffic), grid, radius, zones or Zones()
        )
        added = (*self.roadmap.junctions, *self.roadmap.parking)
        self.place = places | {station.name: complex(station.x, station.y) for station in added}
        self.parking = [*parking, *(station.name for station in self.roadmap.parking)]
        self.graph = nx.DiGraph()
        self.graph.add_nodes_from(name for name in self.place if name not in self.roadmap.unserved)
        for lane in self.roadmap.lanes:
            metres = abs(self.place[lane.start] - self.place[lane.end])
            self.graph.add_edge(lane.start, lane.end, weight=metres, speed=lane.speed)

    def lanes(self):
        return [(self.place[start], self.place[end]) for start, end in self.graph.edges]

    def clearance(self, grid=None):
        """The least distance from a lane to a cell that is not free, or to the map's edge."""
        grid = grid or self.grid
        blocked, size = np.pad(~grid.free, 1, constant_values=True), grid.resolution
        rows, columns = np.nonzero(blocked & ~ndimage.binary_erosion(blocked, border_value=1))
        middles = complex(*grid.origin[:2]) + (columns - 0.5 + 1j * (rows - 0.5)) * size
        least = np.inf
        for start, end in self.lanes():
            near = middles[gap(middles, start, end) < self.radius + 2 * size]
            offsets = np.linspace(start, end, int(abs(end - start) / 0.01) + 2)[:, None] - near
            beyond = (
                np.abs(part).clip(size / 2) - size / 2 for part in (offsets.real, offsets.imag)
            )
            least = min(least, np.hypot(*beyond).min(initial=np.inf))
        return least

    def all_reach_each_other(self, taken=()):
        """Whether the stations that carriers on the `taken` ones leave clear still do."""

        def is_clear(*ends):
            start, end = (self.place[name] for name in ends)
            return all(gap(self.place[name], start, end) >= 2 * self.radius for name in taken)

        left = nx.subgraph_view(self.graph, filter_edge=is_clear)
        wanted = {name for name in self.stations if name in self.graph and is_clear(name, name)}
        return any(wanted <= part for part in nx.strongly_connected_components(left))


def gap(points, start, end):
    share = ((points - start) / (end - start or 1)).real
    return np.abs(start + np.clip(share, 0, 1) * (end - start) - points)
