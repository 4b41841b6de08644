"""The controller's speed limit, which the lanes and the robot's own speed zones have to share.

Nav2 obeys whichever limit came last, and takes one above its top speed for a new top speed. Its
speed filter speaks only at a zone's border, and MPPI forgets the limit when it resets.
"""

import math

from nav2_msgs.msg import SpeedLimit
from rclpy.node import Node
from rclpy.qos import QoSProfile

from ahasp_planner.ros.robots.nav2.waiting import Stopwatch
from ahasp_planner.ros.topics import Topic

REPEAT = 0.1  # seconds
NO_LIMIT = 0.0
_OURS = "lane"  # as the `frame_id`, which a controller does not read


class Governor:
    def __init__(self, node: Node, name: str, top_speed: float) -> None:
        self._top_speed, self._lane, self._has_spoken = top_speed, math.inf, False
        self._zone = SpeedLimit(speed_limit=NO_LIMIT)
        self._silence = Stopwatch(node)
        topic = Topic(name, SpeedLimit, QoSProfile(depth=10))
        self._publisher = topic.publisher(node)
        topic.subscribe(node, self._on_limit)

    def keep_to(self, limit: float) -> None:
        """Call it all the while that the robot drives, with the limit of the lanes there."""
        before, self._lane = self._lane, limit if limit < self._top_speed else math.inf
        if self._lane != before or (self._lane < math.inf and self._silence.seconds >= REPEAT):
            self._publish()

    def _on_limit(self, message: SpeedLimit) -> None:
        if message.header.frame_id != _OURS:
            self._zone = message
            if self._has_spoken:  # even with no limit of ours: our last word may have crossed it
                self._publish()

    def _publish(self) -> None:
        zone = self._zone
        speed = zone.speed_limit * (self._top_speed / 100 if zone.percentage else 1)
        if self._lane < (math.inf if speed == NO_LIMIT else speed):
            message = SpeedLimit(speed_limit=float(self._lane))
        else:
            message = SpeedLimit(speed_limit=zone.speed_limit, percentage=zone.percentage)
        message.header.frame_id, self._has_spoken = _OURS, True
        self._publisher.publish(message)
        self._silence.restart()
