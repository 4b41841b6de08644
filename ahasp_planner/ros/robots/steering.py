"""Velocities that take a carrier with brakes along a path, though all that it knows is late."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ahasp_planner.gazebo.body import Limits
from ahasp_planner.model.leg import Leg, Point

ARRIVED = 0.01  # metres short of a stop
NEAR = 0.03  # metres beside it, or beyond it
ALIGNED = 0.05  # radians
TURN_ON_THE_SPOT = 0.2  # radians off course
GAIN = 3.0  # share of an error that is corrected each second
LOOK_AHEAD = 0.12  # metres along the path, at least, to the point that it steers for
SWERVE = 0.03  # metres off the path, roughly, that a bend may cost
BRAKING = 0.8  # the share of the brakes that is counted on
REACTION = 0.25  # seconds for which a velocity may hold longer than it was meant to
LATENCY = 0.1  # seconds until a body obeys, over a link with no delay
LONGEST_TICK = 0.2  # seconds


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


class Reckoning:
    """What a body makes of the velocities that it is sent, before its odometry shows it."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._sent = deque([(-math.inf, STOP)])  # when, and the body's velocity from then on

    def send(self, wanted: Velocity, now: float) -> Velocity:
        """Returns what to send. A stop goes out whole, since it may be the last word."""
        then, last = self._sent[-1]
        if now < then:  # a simulation has been reset
            self._sent = deque([(-math.inf, STOP)])
        seconds, limits = min(max(0.0, now - then), LONGEST_TICK), self._limits
        forward = _towards(last.forward, wanted.forward, limits.acceleration * seconds)
        turn = _towards(last.turn, wanted.turn, limits.turn_acceleration * seconds)
        if (velocity := Velocity(forward, 0.0, turn)) != STOP or last != STOP:
            self._sent.append((now, velocity))
        return Velocity(min(forward, wanted.forward, key=abs), 0.0, min(turn, wanted.turn, key=abs))

    def foresee(self, pose: Pose, seen: float, delay: float, now: float) -> Pose:
        """Where a body that was `seen` at `pose` will be when a velocity sent now takes effect.

        A velocity is taken to be as long on its way as odometry is, which is `delay`.
        """
        since = seen - delay - LATENCY
        while len(self._sent) > 1 and self._sent[1][0] <= since:
            self._sent.popleft()
        x, y, yaw = pose
        for (start, velocity), (end, _) in pairwise([*self._sent, (now, STOP)]):
            seconds = max(0.0, end - max(start, since))
            metres, turn = velocity.forward * seconds, velocity.turn * seconds
            x, y = x + metres * math.cos(yaw + turn / 2), y + metres * math.sin(yaw + turn / 2)
            yaw += turn
        return Pose(x, y, yaw)

    @property
    def speed(self) -> float:
        return abs(self._sent[-1][1].forward)

    @property
    def is_settled(self) -> bool:
        """By the last `foresee`, nothing was under way: the odometry tells all."""
        return len(self._sent) == 1 and self._sent[0][1] == STOP


def follow(
    legs: Sequence[Leg],
    pose: Pose,
    speed: float,
    limit: Callable[[Leg], float],
    limits: Limits,
    delay: float,
) -> Velocity | None:
    """Drive like a differential robot, always able to stop at the last leg's end. None there."""
    here, end, gain = (pose.x, pose.y), legs[-1].end, _gain(delay)
    cruise = limit(legs[0])
    while len(legs) > 1 and legs[0].along(here) > legs[0].length:  # by the time that it obeys
        legs = legs[1:]
    along = legs[0].along(here)
    left = sum(leg.length for leg in legs) - along
    if (missed := left < ARRIVED) and (left := math.dist(here, end)) < NEAR:
        return None
    fastest = min(cruise, limit(legs[0]), _able_to_slow(left, limits.acceleration))
    room, sight = -along, 2 * speed / gain
    for leg, following in pairwise(legs):
        room += leg.length
        round_it = SWERVE * gain / max(leg.bend_to(following), 1e-9)
        there = min(limit(following), round_it)
        fastest = min(fastest, max(there, _able_to_slow(room, limits.acceleration, there)))
        sight = min(sight, max(0.0, room) + round_it / gain)  # looking further would cut the bend
    x, y = end if missed else _point_at(legs, along + max(LOOK_AHEAD, sight))
    error, way = _angle(math.atan2(y - pose.y, x - pose.x) - pose.yaw), 1
    if limits.reverses and abs(error) > math.pi / 2:
        error, way = _angle(error + math.pi), -1
    on_course = max(0.0, 1 - (error * GAIN / gain / TURN_ON_THE_SPOT) ** 2)
    return Velocity(way * on_course * fastest, 0.0, _turn_rate(error, limits, gain))


def face(yaw: float | None, pose: Pose, limits: Limits, delay: float) -> Velocity | None:
    """Turn on the spot. None once that is done."""
    same = math.pi if limits.reverses else math.tau
    error = 0.0 if yaw is None else math.remainder(yaw - pose.yaw, same)
    return Velocity(turn=_turn_rate(error, limits, _gain(delay))) if abs(error) > ALIGNED else None


def ride(pose: Pose, carrier: Pose, velocity: Velocity) -> Velocity:
    """For a shuttle that nothing lifts: match the carrier's velocity, and close any gap to it."""
    east = velocity.forward * math.cos(carrier.yaw) + GAIN * (carrier.x - pose.x)
    north = velocity.forward * math.sin(carrier.yaw) + GAIN * (carrier.y - pose.y)
    cos, sin = math.cos(pose.yaw), math.sin(pose.yaw)
    turn = velocity.turn + _turn_rate(_angle(carrier.yaw - pose.yaw), Limits(), GAIN)
    return Velocity(east * cos + north * sin, north * cos - east * sin, turn)


def _able_to_slow(room: float, acceleration: float, to: float = 0.0) -> float:
    """The greatest v with v * REACTION + (v² - to²) / (2 * brakes) <= room."""
    brakes = BRAKING * acceleration
    lost = brakes * REACTION
    return math.sqrt(lost**2 + to**2 + 2 * brakes * max(0.0, room)) - lost


def _gain(delay: float) -> float:
    """A velocity's delay is only guessed, and a brisk answer to a wrong guess would weave."""
    return 1 / (1 / GAIN + 1.5 * delay)


def _turn_rate(error: float, limits: Limits, gain: float) -> float:
    stoppable = _able_to_slow(abs(error), limits.turn_acceleration)
    return math.copysign(min(limits.turn_rate, gain * abs(error), stoppable), error)


def _point_at(legs: Sequence[Leg], metres: float) -> Point:
    """The last leg goes on for ever, so that the heading holds up to the stop."""
    for leg in legs[:-1]:
        if metres < leg.length:
            return leg.at(metres)
        metres -= leg.length
    (x, y), heading = legs[-1].start, legs[-1].heading
    return x + metres * math.cos(heading), y + metres * math.sin(heading)


def _towards(value: float, wanted: float, step: float) -> float:
    return max(value - step, min(value + step, wanted))


def _angle(radians: float) -> float:
    return math.remainder(radians, math.tau)
