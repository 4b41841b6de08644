"""The ways that keep furthest from the obstacles. They get through wherever a robot fits.

They are the edges of the Voronoi diagram of the obstacles' outlines.
"""

import numpy as np
from scipy import ndimage
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay

from ahasp_planner.roadmap.plane import (
    Floats,
    Indexes,
    Points,
    Segments,
    lengths,
    matrix,
    segments,
    xy,
)
from ahasp_planner.roadmap.room import Room

_MOST_OUTLINE_POINTS = 60_000
_ENTRIES = 12  # tried for each station


class Skeleton:
    """`metres` has the length of the way between each two stations, which may be infinite."""

    def __init__(self, room: Room, stations: Points) -> None:
        self._room, count = room, len(stations)
        centres, edges = _voronoi(_outline(room, stations))
        clearances = room.at(centres)
        edges = edges[(clearances[edges] >= room.need).all(1)]
        used, edges = np.unique(edges, return_inverse=True)
        centres, clearances = centres[used], clearances[used]
        entries = [  # to the middles of the free discs that a station lies deepest in
            (station, count + centre)
            for station, at in enumerate(stations)
            for centre in np.argsort(np.abs(centres - at) - clearances)[:_ENTRIES]
        ]
        self._points = np.concatenate([stations, centres])
        edges = np.concatenate([edges.reshape(-1, 2) + count, np.reshape(entries, (-1, 2))])
        edges = edges.astype(np.intp)
        edges = edges[room.fits(self._points[edges])]
        self._graph = matrix(edges, lengths(self._points[edges]) + 1e-9, len(self._points))
        rows = [dijkstra(self._graph, False, station)[:count] for station in range(count)]
        self.metres: Floats = np.array(rows)

    def way(self, start: int, end: int) -> Segments:
        """Between two stations, in legs as long as keep most of its clearance."""
        before, nodes = dijkstra(self._graph, False, start, True)[1], [end]
        while nodes[-1] != start:
            nodes.append(before[nodes[-1]])
        points, room = self._points[nodes], self._room
        wanted = (0.8 * room.at(points)).clip(room.need, room.ease + room.pitch / 2)
        kept = [0]
        while (here := kept[-1]) < len(points) - 1:
            strides = np.unique(np.geomspace(1, len(points) - 1 - here, 60).round().astype(int))
            chords = segments([(points[here], goal) for goal in points[here + strides]])
            clear = room.along(chords) >= np.minimum.accumulate(wanted[here:])[strides]
            kept.append(here + int(strides[clear].max(initial=1)))
        return np.column_stack((points[kept[:-1]], points[kept[1:]]))


def _outline(room: Room, stations: Points) -> Points:
    """Points on the border of the free space that the stations are in."""
    labels, _ = ndimage.label(room.field > 0)
    inside = np.isin(labels, room.lookup(labels, stations))
    points = room.corners(ndimage.binary_dilation(inside) & ~inside)
    size = room.need / 4
    while True:
        points = points[np.unique(np.round(points / size), return_index=True)[1]]
        if len(points) <= _MOST_OUTLINE_POINTS:
            return points
        size *= 1.5


def _voronoi(sites: Points) -> tuple[Points, Indexes]:
    """The vertices, and the edges between them."""
    shake = np.random.default_rng(0).normal(0, 1e-5, (len(sites), 2))  # so no four share a circle
    middle = sites.mean()
    triangles = Delaunay(xy(sites - middle) + shake)
    a, b, c = (triangles.points @ (1, 1j))[triangles.simplices].T
    b, c = b - a, c - a
    twice = (b.conj() * c).imag * 2j
    centres = a + (np.abs(c) ** 2 * b - np.abs(b) ** 2 * c) / -np.where(twice == 0, 1e-18, twice)
    edges = np.column_stack((np.arange(len(a)).repeat(3), triangles.neighbors.ravel()))
    return centres + middle, edges[edges[:, 0] < edges[:, 1]]
