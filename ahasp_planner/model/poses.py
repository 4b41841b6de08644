"""The states of a carrier on a graph: where it is, how it came there, and whether it stands."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ahasp_planner.model.motion import Motion
from ahasp_planner.model.site import Station

TINY = 1e-12  # a sparse matrix would take 0 for no edge


class Exit(NamedTuple):
    """A way on from a pose: after `turning` seconds there, along an arc, to another pose."""

    arc: int
    turning: float
    pose: int


class _Pose(NamedTuple):
    point: int
    headings: tuple[float, ...] = ()  # it has the worst of these, or with none the best of all
    moving: bool = False


class Poses:
    """Poses are numbered. The first are the points, as a carrier that may face any way has them.

    For one that halts and turns in no time, there are no others. `arcs` has each arc's start, end
    and heading. On one with no length, and so no heading, a carrier stays as it was.
    """

    def __init__(
        self,
        points: Sequence[Station],
        arcs: Sequence[tuple[int, int, float | None]],
        motion: Motion,
    ) -> None:
        self._points, self._motion = points, motion
        self._poses = [_Pose(point) for point in range(len(points))]
        self._numbers = {pose: number for number, pose in enumerate(self._poses)}
        self.exits: list[list[Exit]] = []
        self.halts: list[tuple[float, int]] = []  # the seconds until a step can start, and the pose
        self._leaving: list[list[tuple[int, int, float | None]]] = [[] for _ in points]
        for arc, (start, end, heading) in enumerate(arcs):
            self._leaving[start].append((arc, end, None if motion.is_instant else heading))
        self._explore()
        self.docked = self._dock()  # for each point: after a step, however it came there
        self._explore()
        self.points = [pose.point for pose in self._poses]

    def __len__(self) -> int:
        return len(self._poses)

    def along(self, pose: int, arc: int) -> Exit:
        for way in self.exits[pose]:
            if way.arc == arc:
                return way
        raise KeyError(arc)

    def graph(self, arcs: Sequence[float], time: float = 1.0) -> Any:
        """A sparse matrix of the arcs' weights, and `time` for each second of halting and turning.

        After the poses it has a node for each point, which stands for the start of a step there.
        """
        from scipy.sparse import csr_matrix

        edges = [
            (pose, way.pose, arcs[way.arc] + time * way.turning)
            for pose, exits in enumerate(self.exits)
            for way in exits
        ]
        edges += [
            (pose, len(self) + point, time * self.halts[pose][0])
            for pose, point in enumerate(self.points)
        ]
        starts, ends, weights = np.array(edges).T
        nodes, size = (starts.astype(np.int32), ends.astype(np.int32)), len(self) + len(self.docked)
        return csr_matrix((np.maximum(weights, TINY), nodes), (size, size))

    def _number(self, pose: _Pose) -> int:
        if pose not in self._numbers:
            self._numbers[pose] = len(self._poses)
            self._poses.append(pose)
        return self._numbers[pose]

    def _explore(self) -> None:
        while len(self.exits) < len(self._poses):
            pose = self._poses[len(self.exits)]
            self.exits.append([self._exit(pose, *arc) for arc in self._leaving[pose.point]])
            self.halts.append(self._halt(pose))

    def _exit(self, pose: _Pose, arc: int, end: int, to: float | None) -> Exit:
        if to is None:
            return Exit(arc, 0.0, self._number(pose._replace(point=end)))
        return Exit(arc, self._turning(pose, to), self._number(_Pose(end, (to,), True)))

    def _turning(self, pose: _Pose, to: float) -> float:
        time = self._motion.corner_time if pose.moving else self._motion.turn_time
        return max((time(heading, to) for heading in pose.headings), default=0.0)

    def _halt(self, pose: _Pose) -> tuple[float, int]:
        at, seconds = self._points[pose.point], self._motion.halt * pose.moving
        standing = pose._replace(moving=False) if at.name else pose  # steps are done at stations
        if at.yaw is not None and not self._motion.is_instant:
            seconds += self._turning(standing, at.yaw)
            standing = _Pose(pose.point, (at.yaw,))
        return seconds, self._number(standing)

    def _dock(self) -> list[int]:
        headings: list[set[float]] = [set() for _ in self._points]
        for _, standing in self.halts:
            if not (pose := self._poses[standing]).moving:
                headings[pose.point].update(pose.headings)
        return [self._number(_Pose(at, tuple(sorted(its)))) for at, its in enumerate(headings)]
