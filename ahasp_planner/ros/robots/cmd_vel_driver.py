"""Drives a plant's AGVs over ROS topics, such as `ros_gz_bridge` gives for a Gazebo world.

Each AGV has the topics `agvs/<name>/odometry`, in the plant's frame, and `agvs/<name>/cmd_vel`.
The world of `ahasp gazebo` is known by its shuttles' odometry, and has lifts and loads as well.
"""

import time
from functools import partial
from typing import Any

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_msgs.msg import Empty, Float64

from ahasp_planner.gazebo import topics
from ahasp_planner.gazebo.body import LOAD_FRAME, Sighting
from ahasp_planner.ros import geometry
from ahasp_planner.ros.parameters import PLANT_FILE, Parameters
from ahasp_planner.ros.plant import read_plant
from ahasp_planner.ros.robots.driven.agv import DrivenAgv
from ahasp_planner.ros.robots.driven.carrier import GRIP_TIME
from ahasp_planner.ros.robots.driven.controls import PARAMETERS, REPEAT, Controls
from ahasp_planner.ros.robots.driven.door import Door
from ahasp_planner.ros.robots.driven.driver import Driver
from ahasp_planner.ros.robots.steering import STOP
from ahasp_planner.ros.topics import Topic

WATCH_PERIOD = 0.02
MISSED = 0.12  # seconds without odometry after which an AGV is steered by reckoning alone
_NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
_TYPES = {"Twist": Twist, "Double": Float64, "Empty": Empty}


class CmdVelDriver(Node):
    def __init__(self, **options: Any) -> None:
        super().__init__("cmd_vel_driver", **options)
        values = Parameters(self, (PLANT_FILE, *PARAMETERS))
        self._plant = plant = read_plant(values["plant_file"])
        self._outputs: dict[topics.Wire, Any] = {}
        self._advertise([topics.cmd_vel(name) for name in plant.starts])
        self._driver = Driver(Controls(self, plant, values, self._send, self._time, time.monotonic))
        self._ticked = dict.fromkeys(plant.starts, 0.0)  # on the steady clock
        for name, agv in self._driver.agvs.items():
            odometry = Topic(topics.odometry(name).ros, Odometry, _NEWEST)
            odometry.subscribe(self, partial(self._on_odometry, agv))
        for model, door in self._driver.doors.items():
            self._advertise([topics.door(door.name)])
            odometry = Topic(topics.odometry(model).ros, Odometry, _NEWEST)
            odometry.subscribe(self, partial(self._on_door, door))
        self.create_timer(WATCH_PERIOD, self._watch, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def destroy_node(self) -> None:
        self._driver.close()
        for name in self._plant.starts:
            self._send(topics.cmd_vel(name), STOP)  # Gazebo keeps the last velocity for ever
        super().destroy_node()

    def _time(self) -> float:
        return float(self.get_clock().now().nanoseconds / 1e9)

    def _sighting(self, odometry: Odometry) -> Sighting:
        stamp, pose = odometry.header.stamp, odometry.pose.pose
        when = stamp.sec + stamp.nanosec / 1e9 or self._time()  # zero is no stamp
        return Sighting(when, *geometry.planar(pose), pose.position.z)

    def _on_door(self, door: Door, odometry: Odometry) -> None:
        door.sense(self._sighting(odometry))

    def _on_odometry(self, agv: DrivenAgv, odometry: Odometry) -> None:
        agv.sense(self._sighting(odometry))
        controls, ours = self._driver.controls, f"{agv.name}/{LOAD_FRAME}"
        physical = not controls.is_physical and odometry.child_frame_id == ours
        if physical or not controls.is_ready:
            if physical:
                self._advertise(topics.controls(self._plant))
            self._driver.take_stock(physical)
            if controls.is_physical:  # the first `let_go` may go out before anybody listens
                controls.loose_at = self._time() + REPEAT + GRIP_TIME
        self._tick(agv)

    def _watch(self) -> None:
        """A carrier must brake for its stop even if its odometry has just failed."""
        now, steady = self._time(), time.monotonic()
        for name, agv in self._driver.agvs.items():
            if now - agv.ticked > MISSED or (steady - self._ticked[name] > MISSED and agv.is_blind):
                self._tick(agv)
        for item in self._driver.equipment:
            item.tick()

    def _tick(self, agv: DrivenAgv) -> None:
        self._ticked[agv.name] = time.monotonic()
        agv.tick()

    def _advertise(self, wires: list[topics.Wire]) -> None:
        for wire in wires:
            if wire not in self._outputs:
                topic = Topic(wire.ros, _TYPES[wire.type], QoSProfile(depth=1))
                self._outputs[wire] = topic.publisher(self)

    def _send(self, wire: topics.Wire, value: topics.Value) -> None:
        message = _TYPES[wire.type]()
        if isinstance(value, tuple):
            message.linear.x, message.linear.y, message.angular.z = map(float, value)
        elif value is not None:
            message.data = float(value)
        self._outputs[wire].publish(message)
