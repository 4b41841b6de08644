"""An AGV's battery level, on the topic that the planner hears."""

import math
import time

from rclpy.node import Node
from rclpy.qos import QoSProfile
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Header

from ahasp_planner.ros import topics

PERIOD = 1.0  # seconds between two reports of much the same level
STEP = 0.005  # a change that is reported at once
_UNMEASURED = ("voltage", "temperature", "current", "charge", "capacity", "design_capacity")


class Gauge:
    def __init__(self, node: Node, agv: str) -> None:
        self.publisher = topics.battery(agv)._replace(qos=QoSProfile(depth=1)).publisher(node)
        self._sent = (math.inf, -math.inf)  # the level, and when

    def report(self, header: Header, level: float | None) -> None:
        (sent, when), now = self._sent, time.monotonic()
        if level is not None and (abs(level - sent) >= STEP or now - when >= PERIOD):
            self._sent = level, now
            unmeasured = dict.fromkeys(_UNMEASURED, math.nan)
            self.publisher.publish(
                BatteryState(header=header, percentage=level, present=True, **unmeasured)
            )
