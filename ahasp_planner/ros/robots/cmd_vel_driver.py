"""Drives a plant's AGVs with `cmd_vel` from odometry, as in Gazebo. Coupling and loads are logical.

Each AGV has the topics `agvs/<name>/odometry`, in the plant's frame, and `agvs/<name>/cmd_vel`.
"""

import math
import time
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from ahasp_planner.msg import Command
from ahasp_planner.ros import geometry
from ahasp_planner.ros.parameters import PLANT_FILE, Parameter, Parameters
from ahasp_planner.ros.plant import read_plant
from ahasp_planner.ros.robots import steering
from ahasp_planner.ros.robots.client import AgvClient, Observation
from ahasp_planner.ros.robots.steering import STOP, Point, Pose, Velocity
from ahasp_planner.ros.topics import Topic

AT_STATION = 0.5  # metres
GIVE_UP = 10  # times the odometry timeout, on both clocks, after which the AGV has failed
POLL_PERIOD = 0.01
ODOMETRY_TIMEOUT = Parameter("odometry_timeout", 0.5, "Seconds until an AGV is stopped", (0.01, 60))
_NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


class CmdVelDriver(Node):
    def __init__(self, **options: Any) -> None:
        super().__init__("cmd_vel_driver", **options)
        values = Parameters(self, (PLANT_FILE, ODOMETRY_TIMEOUT))
        self.plant = read_plant(values["plant_file"])
        self.timeout: float = values["odometry_timeout"]
        self.agvs = {name: DrivenAgv(self, name) for name in self.plant.starts}
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(self.timeout / 5, self._stop_the_blind, clock=steady)

    def time(self) -> float:
        return float(self.get_clock().now().nanoseconds / 1e9)

    def destroy_node(self) -> None:
        for agv in self.agvs.values():
            agv.close()
            agv.send(STOP)  # Gazebo keeps the last velocity for ever
        super().destroy_node()

    def _stop_the_blind(self) -> None:
        for agv in self.agvs.values():
            if agv.is_blind():
                agv.send(STOP)


class DrivenAgv(AgvClient):
    """Steering happens in the odometry callback. The actions only set its goal, and wait."""

    def __init__(self, driver: CmdVelDriver, name: str) -> None:
        super().__init__(driver, name)
        self._driver, self._site = driver, driver.plant.site
        self.pose: Pose | None = None
        self.velocity = STOP
        self.partner: DrivenAgv | None = None
        self._is_carrier = driver.plant.kinds[name] == "carrier"
        self._loaded = False
        self._station = driver.plant.starts[name].station  # settles a tie between stations
        self._goal: tuple[list[Point], float | None] | None = None
        self._heard = (-math.inf, -math.inf)  # on the node's clock, and on a steady one
        self._cmd_vel = Topic(f"agvs/{name}/cmd_vel", Twist, QoSProfile(depth=1)).publisher(driver)
        Topic(f"agvs/{name}/odometry", Odometry, _NEWEST).subscribe(driver, self._on_odometry)

    def observe(self) -> Observation:
        if (pose := self.pose) is None or self._is_lost():
            return Observation("", fault="no odometry")

        def gap(name: str) -> float:
            return math.dist((self._site.stations[name].x, self._site.stations[name].y), pose[:2])

        station = (
            self._station if gap(self._station) < AT_STATION else min(self._site.stations, key=gap)
        )
        standing = gap(station) < AT_STATION and not self._goal
        attached_to = self.partner.name if self.partner else ""
        return Observation(station if standing else "", *pose, attached_to, self._loaded)

    def move(self, command: Command) -> None:
        if self.pose is None:
            raise RuntimeError("no odometry")
        path = [geometry.planar(waypoint.pose) for waypoint in command.path]
        yaw = path[-1][2] if command.path[-1].has_yaw else None
        self._goal = steering.remaining([point[:2] for point in path], self.pose), yaw
        try:
            self._wait(lambda: self._goal is None)
        finally:
            self._goal = None
        self._station = command.station

    def attach(self, command: Command) -> None:
        partner = self._driver.agvs[command.partner]
        if not self.pose or not partner.pose or math.dist(self.pose[:2], partner.pose[:2]) > 1.0:
            raise RuntimeError(f"{partner.name} is not here")
        self._work(command)
        self.partner = partner

    def detach(self, command: Command) -> None:
        self._work(command)
        self.partner = None

    def load(self, command: Command) -> None:
        self._work(command)
        self._loaded = True

    def unload(self, command: Command) -> None:
        self._work(command)
        self._loaded = False

    def is_blind(self) -> bool:
        """Its odometry is stale, or its partner's is. Either clock will do for a mere stop."""
        pair = filter(None, (self, self.partner))
        return any(max(agv.odometry_age()) > self._driver.timeout for agv in pair)

    def odometry_age(self) -> tuple[float, float]:
        return self._driver.time() - self._heard[0], time.monotonic() - self._heard[1]

    def send(self, velocity: Velocity) -> None:
        self.velocity, twist = velocity, Twist()
        twist.linear.x, twist.linear.y, twist.angular.z = map(float, velocity)
        self._cmd_vel.publish(twist)

    def _is_lost(self) -> bool:
        return min(self.odometry_age()) > GIVE_UP * self._driver.timeout

    def _on_odometry(self, odometry: Odometry) -> None:
        pose = self.pose = Pose(*geometry.planar(odometry.pose.pose))
        self._heard = self._driver.time(), time.monotonic()
        goal, partner, velocity = self._goal, self.partner, STOP
        if self.is_blind():
            pass
        elif goal:
            if (steered := steering.follow(*goal, pose, self._driver.plant.fleet.speed)) is None:
                self._goal = None
            velocity = steered or STOP
        elif partner and partner.pose and not self._is_carrier:
            velocity = steering.ride(pose, partner.pose, partner.velocity)
        self.send(velocity)

    def _work(self, command: Command) -> None:
        self._station, end = command.station, self._driver.time() + command.planned_duration
        self._wait(lambda: self._driver.time() >= end)

    def _wait(self, until: Callable[[], bool]) -> None:
        while not until():
            if self.withdrawn.wait(POLL_PERIOD):
                raise RuntimeError("the command was withdrawn")
            if self._is_lost():
                raise RuntimeError("no odometry")
