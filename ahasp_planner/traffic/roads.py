"""How long each arc and each turn takes, and how far a goal is with nobody in the way."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ahasp_planner.model import Problem
from ahasp_planner.model.motion import Motion, heading_of
from ahasp_planner.model.poses import TINY, Poses
from ahasp_planner.traffic._core import Network
from ahasp_planner.traffic.floor import Floor, floor_of
from ahasp_planner.traffic.net import Way

SHORTEST_MOVE = 0.001  # seconds; so that moves on lanes of no length have an order too
TABLE_ENTRIES = 8_000_000


class Roads:
    """A floor as a fleet drives it. `price` is how many seconds a metre is worth."""

    def __init__(self, floor: Floor, motion: Motion, price: float) -> None:
        self.floor, self.motion, self.price = floor, motion, price
        driving = motion.drag * floor.metres / np.minimum(floor.limits, motion.speed)
        seconds = np.maximum(driving, SHORTEST_MOVE)
        self.seconds: list[float] = seconds.tolist()
        self.poses = _poses(floor, motion._replace(speed=0.0, drag=1.0))
        timed = floor.graph(seconds) if motion.is_instant else self.poses.graph(self.seconds)
        self._backwards = timed.T.tocsr(), floor.graph(np.maximum(floor.metres, TINY)).T.tocsr()
        self._first_step = 0 if motion.is_instant else len(self.poses)
        self._points = np.array(self.poses.points, dtype=np.intp)
        tables = max(8, TABLE_ENTRIES // len(floor.points) // 2)
        self.to = lru_cache(tables)(self._to)
        self.network = Network(floor, self.seconds, self.poses, tables)

    def pose_after(self, way: Way, released: int) -> int:
        """A carrier's pose after so many of its released moves. With none, it has halted."""
        pose = way.at
        if way.came_by is not None:
            pose = self.poses.along(self.floor.arcs[way.came_by].start, way.came_by).pose
            pose = pose if released else self.poses.halts[pose][1]
        for move in way.held[:released]:
            pose = self.poses.along(pose, move.arc).pose
        return pose

    def _to(self, goal: int) -> NDArray[np.float64]:
        """Two rows: the fewest seconds, and the fewest metres, from each pose to a step there."""
        from scipy.sparse.csgraph import dijkstra

        seconds = dijkstra(self._backwards[0], indices=self._first_step + goal)
        metres = dijkstra(self._backwards[1], indices=goal)
        return np.array([seconds[: len(self.poses)], metres[self._points]])


@lru_cache(4)
def _poses(floor: Floor, motion: Motion) -> Poses:
    headings = {
        lane: heading_of(*(floor.points[floor.point[name]] for name in lane))
        for lane in set(floor.lanes)
    }
    arcs = zip(floor.arcs, floor.lanes, strict=True)
    return Poses(floor.points, [(arc.start, arc.end, headings[lane]) for arc, lane in arcs], motion)


_roads = lru_cache(4)(Roads)


def roads_of(problem: Problem) -> Roads:
    """A metre has the objective's price, or the router would take long detours to save a second."""
    return _roads(floor_of(problem), problem.motion, problem.objective.price)
