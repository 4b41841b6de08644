"""Velocities that take an AGV along a path, or keep it with its carrier."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ahasp_planner.ros.robots.course import Leg, Point

ARRIVED = 0.02  # metres
LOOK_AHEAD = 0.5  # metres along the path, to the point that it steers for
ALIGNED = 0.05  # radians
TURN_ON_THE_SPOT = 0.2  # radians off course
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


def follow(legs: Sequence[Leg], pose: Pose, speed: float) -> Velocity | None:
    """Drive like a differential robot, and stop at the last leg's end. None on arrival."""
    leg, here = legs[0], (pose.x, pose.y)
    left = math.dist(here, leg.end) + sum(later.length for later in legs[1:])
    if left < ARRIVED:
        return None
    x, y = _point_at(legs, leg.along(here) + LOOK_AHEAD)
    error = _angle(math.atan2(y - pose.y, x - pose.x) - pose.yaw)
    on_course = max(0.0, 1 - (error / TURN_ON_THE_SPOT) ** 2)
    return Velocity(on_course * min(speed, GAIN * left), 0.0, _turn_rate(error))


def face(yaw: float | None, pose: Pose) -> Velocity | None:
    """Turn on the spot. None once that is done."""
    error = 0.0 if yaw is None else _angle(yaw - pose.yaw)
    return Velocity(turn=_turn_rate(error)) if abs(error) > ALIGNED else None


def ride(pose: Pose, carrier: Pose, velocity: Velocity) -> Velocity:
    """Match the carrier's velocity, and close any gap to it."""
    east = velocity.forward * math.cos(carrier.yaw) + GAIN * (carrier.x - pose.x)
    north = velocity.forward * math.sin(carrier.yaw) + GAIN * (carrier.y - pose.y)
    cos, sin = math.cos(pose.yaw), math.sin(pose.yaw)
    turn = velocity.turn + _turn_rate(_angle(carrier.yaw - pose.yaw))
    return Velocity(east * cos + north * sin, north * cos - east * sin, turn)


def _point_at(legs: Sequence[Leg], metres: float) -> Point:
    for leg in legs:
        if metres < leg.length:
            return leg.at(metres)
        metres -= leg.length
    return legs[-1].end


def _angle(radians: float) -> float:
    return math.remainder(radians, math.tau)


def _turn_rate(error: float) -> float:
    return max(-MAX_TURN_RATE, min(MAX_TURN_RATE, GAIN * error))
