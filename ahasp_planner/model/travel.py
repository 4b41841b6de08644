"""The ways between stations as one fleet drives them, with nobody in the way.

A time runs from the end of a step at one station to the start of a step at the other. Where
neither a `yaw` nor its lanes say how a carrier stands at a station, its longest turn there counts.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ahasp_planner.model.motion import NO_LENGTH, Motion, heading_of
from ahasp_planner.model.poses import Poses
from ahasp_planner.model.site import LaneSite, Site, Station
from ahasp_planner.model.ways import summed

Matrix = NDArray[np.float64]


class Travel:
    """For a fleet that halts and turns in no time, these are the site's own ways."""

    def __init__(self, site: Site, motion: Motion) -> None:
        self._site, self._motion = site, motion

    def path(self, start: str, end: str) -> tuple[Station, ...]:
        return self._site.path(start, end)

    def distance(self, start: str, end: str) -> float:
        return self._site.distance(start, end)

    def distances(self, names: Sequence[str]) -> Matrix:
        return self._site.distances(names)

    def time(self, start: str, end: str) -> float:
        return self._site.travel_time(start, end, self._motion.speed)

    def times(self, names: Sequence[str]) -> Matrix:
        return self._site.travel_times(names, self._motion.speed)


class _OnPaths(Travel):
    """The site's own ways, with the halts and turns along them."""

    def time(self, start: str, end: str) -> float:
        return super().time(start, end) + self._lost(start, end)

    def times(self, names: Sequence[str]) -> Matrix:
        lost: Matrix = np.array([[self._lost(start, end) for end in names] for start in names])
        return super().times(names) + lost

    def _lost(self, start: str, end: str) -> float:
        motion = self._motion
        if start == end or self._site.distance(start, end) < NO_LENGTH:
            return 0.0
        path = self.path(start, end) if self._site.has_coordinates else ()
        headings = [to for leg in pairwise(path) if (to := heading_of(*leg)) is not None]
        if not headings:
            return motion.halt + motion.longest_turn
        first, last = path[0].yaw, path[-1].yaw
        lost = motion.longest_turn if first is None else motion.turn_time(first, headings[0])
        lost += sum(motion.corner_time(*corner) for corner in pairwise(headings)) + motion.halt
        return lost if last is None else lost + motion.turn_time(headings[-1], last)


class _OnLanes(Travel):
    """The cheapest ways, with a metre at `price` seconds. They need not be the shortest."""

    def __init__(self, site: LaneSite, motion: Motion, price: float) -> None:
        super().__init__(site, motion)
        self._points = list(site.stations.values())
        self._point = {name: point for point, name in enumerate(site.stations)}
        ways = site.arcs()
        arcs = [(a, b, heading_of(self._points[a], self._points[b])) for a, b in ways]
        self._poses = Poses(self._points, arcs, motion)
        metres = [length for length, _ in ways.values()]
        seconds = [motion.drag * way / min(limit, motion.speed) for way, limit in ways.values()]
        self._graphs = self._poses.graph(seconds), self._poses.graph(metres, time=0.0)
        self._costs = self._graphs[0] + price * self._graphs[1]
        self._found: dict[str, tuple[NDArray[np.int32], Matrix]] = {}

    def path(self, start: str, end: str) -> tuple[Station, ...]:
        tree = self._from(start)[0]
        points, pose = [], tree.item(len(self._poses) + self._point[end])
        while pose >= 0:
            points.append(self._points[self._poses.points[pose]])
            pose = tree.item(pose)
        return (self._site.stations[start], *points[-2:0:-1], self._site.stations[end])

    def distance(self, start: str, end: str) -> float:
        return self._from(start)[1].item(1, self._point[end])

    def distances(self, names: Sequence[str]) -> Matrix:
        return self._matrix(names, 1)

    def time(self, start: str, end: str) -> float:
        return self._from(start)[1].item(0, self._point[end])

    def times(self, names: Sequence[str]) -> Matrix:
        return self._matrix(names, 0)

    def _matrix(self, names: Sequence[str], row: int) -> Matrix:
        points = np.array([self._point[name] for name in names], dtype=np.intp)
        return np.array([self._from(name)[1][row, points] for name in names])

    def _from(self, start: str) -> tuple[NDArray[np.int32], Matrix]:
        """The pose before each on its way, and the seconds and the metres to each station."""
        if start not in self._found:
            from scipy.sparse.csgraph import dijkstra

            root = self._poses.docked[self._point[start]]
            tree = dijkstra(self._costs, indices=root, return_predecessors=True)[1]
            nodes = np.flatnonzero(tree >= 0)
            rows = [
                summed(tree, root, np.asarray(graph[tree[nodes], nodes]).ravel())
                for graph in self._graphs
            ]
            self._found[start] = tree, np.array(rows)[:, len(self._poses) :].round(9)
        return self._found[start]


@lru_cache(4)
def _with_turns(site: Site, motion: Motion, price: float) -> Travel:
    return _OnLanes(site, motion, price) if isinstance(site, LaneSite) else _OnPaths(site, motion)


def travel_on(site: Site, motion: Motion, price: float) -> Travel:
    return Travel(site, motion) if motion.is_instant else _with_turns(site, motion, price)
