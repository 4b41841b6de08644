"""A kinematic stand-in for Gazebo: the same topics and clock, as the bridge would give them."""

import math
import time

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock

from ahasp_planner.ros import conversions, geometry
from support.ros import PATIENCE

STEP = 0.1  # simulated seconds


class Floor:
    """Like Gazebo's VelocityControl, each model keeps its last velocity until it gets another."""

    def __init__(self, rig, plant):
        self.rig, self.time, self.blind = rig, 0.0, set()
        self.poses, self.twists, self._odometry, self._answered = {}, {}, {}, set()
        self._clock = rig.node.create_publisher(Clock, "/clock", 1)
        for name, start in plant.starts.items():
            at = plant.site.stations[start.station]
            self.poses[name], self.twists[name] = (at.x, at.y, at.yaw or 0.0), Twist()
            self._odometry[name] = rig.node.create_publisher(Odometry, f"agvs/{name}/odometry", 1)
            rig.node.create_subscription(Twist, f"agvs/{name}/cmd_vel", self._obey(name), 1)

    def run(self, until, each_step=lambda: None):
        """As fast as the driver answers, so that a busy machine changes nothing but the pace."""

        def step():
            if self.rig.remote.wait(lambda: self._answered | self.blind == set(self.poses), 0.2):
                each_step()
            self._step()
            return until()

        deadline = time.monotonic() + PATIENCE
        while not step():
            assert time.monotonic() < deadline, (self.rig.diagnostics, self.rig.output())

    def _obey(self, name):
        def obey(twist):
            self.twists[name] = twist
            self._answered.add(name)

        return obey

    def _step(self):
        self.time += STEP
        self._answered.clear()
        clock = Clock()
        conversions.set_time(clock.clock, self.time)
        self._clock.publish(clock)
        for name, (x, y, yaw) in self.poses.items():
            v, cos, sin = self.twists[name].linear, math.cos(yaw), math.sin(yaw)
            x, y = x + STEP * (v.x * cos - v.y * sin), y + STEP * (v.x * sin + v.y * cos)
            self.poses[name] = x, y, yaw + STEP * self.twists[name].angular.z
            if name not in self.blind:
                odometry = Odometry()
                geometry.set_pose(odometry.pose.pose, *self.poses[name])
                self._odometry[name].publish(odometry)
