"""The steering alone, on a body that has brakes and a slow link. Gazebo's tests judge it too."""

import cmath
import math
import random
from collections import deque
from itertools import accumulate, pairwise

import pytest

from ahasp_planner.gazebo.body import Limits
from ahasp_planner.model.leg import Leg
from ahasp_planner.ros.robots import steering
from ahasp_planner.ros.robots.steering import STOP, Pose, Reckoning

STEP, TICK = 0.05, 2  # seconds, and steps


def drive(legs, pose, speed, limits, odometry_lag, command_lag, limit=lambda leg: math.inf):
    """The poses and speeds up to the stop. The lags are in steps."""
    reckoning, forward, turn, wanted = Reckoning(limits), 0.0, 0.0, STOP
    trace, commands, legs = [(pose, 0.0)] * (odometry_lag + 1), deque(), list(legs)
    for step in range(4000):
        if step % TICK == 0:
            now, seen, age = step * STEP, trace[-1 - odometry_lag][0], odometry_lag * STEP
            while len(legs) > 1 and legs[0].along(seen[:2]) > legs[0].length:
                del legs[0]
            ahead = reckoning.foresee(seen, now - age, age, now)
            velocity = steering.follow(
                legs, ahead, reckoning.speed, lambda leg: min(speed, limit(leg)), limits, age
            )
            if not velocity and reckoning.is_settled and not forward:
                return trace
            commands.append((step + 1 + command_lag, reckoning.send(velocity or STOP, now)))
        while commands and commands[0][0] <= step:
            wanted = commands.popleft()[1]
        most, most_turn = limits.acceleration * STEP, limits.turn_acceleration * STEP
        forward = min(forward + most, max(forward - most, wanted.forward))
        turn = min(turn + most_turn, max(turn - most_turn, wanted.turn))
        moved = cmath.rect(forward * STEP, pose.yaw)
        pose = Pose(pose.x + moved.real, pose.y + moved.imag, pose.yaw + turn * STEP)
        trace.append((pose, forward))
    pytest.fail(f"it has not arrived, and is at {pose}")


def random_way(rng):
    """Long and tiny legs, with the bends that are driven through."""
    side = rng.choice([-1, 1])
    bends = [rng.choice([0, 0.19 * side, rng.uniform(-0.2, 0.2)]) for _ in range(rng.randint(0, 8))]
    steps = [cmath.rect(rng.choice([0.02, 0.1, 0.5, 2, 9]), yaw) for yaw in accumulate([0, *bends])]
    points = [(z.real, z.imag) for z in accumulate([0j, *steps])]
    return [Leg(a, b) for a, b in pairwise(points)]


@pytest.mark.parametrize(
    ("odometry_lag", "command_lag", "beyond", "beside"),
    [
        (0, 0, 0.01, 0.04),
        (0, 2, 0.02, 0.04),
        (4, 0, 0.02, 0.05),
        (4, 4, 0.02, 0.05),
        (0, 4, 0.05, 0.05),
        (8, 8, 0.02, 0.05),
    ],
)
def test_it_keeps_to_any_way_and_stops_at_its_end(odometry_lag, command_lag, beyond, beside):
    worst_beyond = worst_beside = 0.0
    for seed in range(40):
        rng = random.Random(seed)
        legs, speed = random_way(rng), rng.choice([0.3, 1.2, 2.0])
        limits = Limits(rng.choice([0.3, 1.0]), rng.choice([0.5, 1.5]), reverses=seed % 4 == 0)
        start = Pose(-0.01, rng.uniform(-0.01, 0.01), rng.uniform(-math.pi, math.pi))
        points = [at[:2] for at, _ in drive(legs, start, speed, limits, odometry_lag, command_lag)]
        assert math.dist(points[-1], legs[-1].end) < steering.NEAR
        worst_beyond = max(worst_beyond, *(legs[-1].along(p) - legs[-1].length for p in points))
        worst_beside = max(worst_beside, *(min(leg.gap(p) for leg in legs) for p in points))
    assert worst_beyond < beyond and worst_beside < beside


@pytest.mark.parametrize("start", [(4.92, 0), (5.2, 0), (5, 0.08), (4.9, -0.1)])
def test_it_does_not_stall_short_of_a_stop_nor_beside_or_beyond_it(start):
    trace = drive([Leg((0, 0), (5, 0))], Pose(*start, 0), 1.2, Limits(), 0, 0)
    assert math.dist(trace[-1][0][:2], (5, 0)) < steering.NEAR


def test_it_has_slowed_down_when_it_enters_a_slow_lane():
    fast, slow = Leg((0, 0), (6, 0)), Leg((6, 0), (8, 0))
    trace = drive([fast, slow], Pose(0, 0, 0), 1.2, Limits(), 0, 0, {fast: 9, slow: 0.3}.get)
    assert max(speed for _, speed in trace) == pytest.approx(1.2)
    assert max(speed for at, speed in trace if at.x > 6) == pytest.approx(0.3)


def test_one_that_reverses_does_not_turn_round():
    trace = drive([Leg((0, 0), (-3, 0))], Pose(0, 0, 0), 1.2, Limits(reverses=True), 0, 0)
    assert max(abs(at.yaw) for at, _ in trace) < 0.01 and trace[-1][0].x < -2.98
