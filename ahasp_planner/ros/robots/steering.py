"""Velocities that take an AGV along a path, or keep it with its carrier."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

ARRIVED = 0.05  # metres
ALIGNED = 0.05  # radians
TURN_ON_THE_SPOT = 0.3  # radians off course
MAX_TURN_RATE = 2.0  # radians a second
GAIN = 3.0  # share of an error that is corrected each second


class Pose(NamedTuple):
    x: float
    y: float
    yaw: float


class Velocity(NamedTuple):
    """In the AGV's own frame."""

    forward: float = 0.0
    left: float = 0.0
    turn: float = 0.0


STOP = Velocity()
Point = tuple[float, float]


def remaining(path: Sequence[Point], pose: Pose) -> list[Point]:
    """The path from its point nearest to the AGV, which is where a repeated MOVE resumes."""
    here = pose.x, pose.y
    options = [[_nearest(a, b, here), *path[i + 1 :]] for i, (a, b) in enumerate(pairwise(path))]
    return min(options, key=lambda rest: math.dist(rest[0], here), default=list(path))


def follow(points: list[Point], yaw: float | None, pose: Pose, speed: float) -> Velocity | None:
    """Drive like a differential robot, dropping each point when reached. None on arrival."""
    while points and math.dist(points[0], pose[:2]) < ARRIVED:
        del points[0]
    if not points:
        error = 0.0 if yaw is None else _angle(yaw - pose.yaw)
        return Velocity(turn=_turn_rate(error)) if abs(error) > ALIGNED else None
    dx, dy = points[0][0] - pose.x, points[0][1] - pose.y
    error = _angle(math.atan2(dy, dx) - pose.yaw)
    forward = min(speed, GAIN * math.hypot(dx, dy)) if abs(error) < TURN_ON_THE_SPOT else 0.0
    return Velocity(forward, 0.0, _turn_rate(error))


def ride(pose: Pose, carrier: Pose, velocity: Velocity) -> Velocity:
    """Match the carrier's velocity, and close any gap to it."""
    east = velocity.forward * math.cos(carrier.yaw) + GAIN * (carrier.x - pose.x)
    north = velocity.forward * math.sin(carrier.yaw) + GAIN * (carrier.y - pose.y)
    cos, sin = math.cos(pose.yaw), math.sin(pose.yaw)
    turn = velocity.turn + _turn_rate(_angle(carrier.yaw - pose.yaw))
    return Velocity(east * cos + north * sin, north * cos - east * sin, turn)


def _nearest(a: Point, b: Point, point: Point) -> Point:
    dx, dy = b[0] - a[0], b[1] - a[1]
    along = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy or 1.0)
    share = min(1.0, max(0.0, along))
    return a[0] + share * dx, a[1] + share * dy


def _angle(radians: float) -> float:
    return math.remainder(radians, math.tau)


def _turn_rate(error: float) -> float:
    return max(-MAX_TURN_RATE, min(MAX_TURN_RATE, GAIN * error))
