"""Drives a plant's AGVs with `cmd_vel` from odometry, as in Gazebo. Coupling and loads are logical.

Each AGV has the topics `agvs/<name>/odometry`, in the plant's frame, and `agvs/<name>/cmd_vel`.
"""

import math
import threading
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
from ahasp_planner.ros.robots.course import Course, Leeway, Leg, OffCourse, SpeedLimits, station_at
from ahasp_planner.ros.robots.steering import STOP, Pose, Velocity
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
        far = self.plant.traffic.radius if self.plant.traffic else math.inf
        self.leeway = Leeway(steering.ARRIVED, far, steering.TURN_ON_THE_SPOT)
        self._limits = SpeedLimits(self.plant.site)
        self.agvs = {name: DrivenAgv(self, name) for name in self.plant.starts}
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(self.timeout / 5, self._stop_the_blind, clock=steady)

    def time(self) -> float:
        return float(self.get_clock().now().nanoseconds / 1e9)

    def speed_on(self, leg: Leg) -> float:
        return min(self.plant.fleet.speed, self._limits.on(leg))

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
        self._aim = self._site.stations[driver.plant.starts[name].station]
        self._course: Course | None = None
        self._failure: OffCourse | None = None
        self._steering = threading.Lock()  # an action does not end in the middle of a callback
        self._heard = (-math.inf, -math.inf)  # on the node's clock, and on a steady one
        self._cmd_vel = Topic(f"agvs/{name}/cmd_vel", Twist, QoSProfile(depth=1)).publisher(driver)
        Topic(f"agvs/{name}/odometry", Odometry, _NEWEST).subscribe(driver, self._on_odometry)

    def observe(self) -> Observation:
        if (pose := self.pose) is None or self._is_lost():
            return Observation("", fault="no odometry")
        station = "" if self._course else station_at(self._site, pose[:2], AT_STATION, self._aim)
        attached_to = self.partner.name if self.partner else ""
        return Observation(station, *pose, attached_to, self._loaded)

    def move(self, command: Command) -> None:
        if self.pose is None:
            raise RuntimeError("no odometry")
        self._failure = None
        self._course = Course(self, command, self.pose[:2], self._driver.leeway)
        try:
            self._wait(lambda: self._course is None)
        finally:
            with self._steering:
                self._course = None
        if self._failure:
            raise self._failure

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
        partner, velocity = self.partner, STOP
        if self.is_blind():
            if partner:  # which, if it is the blind one, gets no callback of its own
                partner.send(STOP)
        elif self._is_carrier:
            with self._steering:
                velocity = self._steer(pose)
        elif partner and partner.pose:
            velocity = steering.ride(pose, partner.pose, partner.velocity)
        self.send(velocity)

    def _steer(self, pose: Pose) -> Velocity:
        """Drops the course when the carrier has arrived, or cannot go on."""
        if not (course := self._course):
            return STOP
        try:
            while legs := course.ahead((pose.x, pose.y)):
                if velocity := steering.follow(legs, pose, self._driver.speed_on(legs[0])):
                    return velocity
                course.reach(legs[-1])
            if velocity := steering.face(course.end.yaw, pose):
                return velocity
            self._aim = course.end
        except OffCourse as failure:
            self._failure = failure
        self._course = None
        return STOP

    def _work(self, command: Command) -> None:
        self._aim = self._site.stations[command.station]
        end = self._driver.time() + command.planned_duration
        self._wait(lambda: self._driver.time() >= end)

    def _wait(self, until: Callable[[], bool]) -> None:
        while not until():
            if self.withdrawn.wait(POLL_PERIOD):
                raise RuntimeError("the command was withdrawn")
            if self._is_lost():
                raise RuntimeError("no odometry")
