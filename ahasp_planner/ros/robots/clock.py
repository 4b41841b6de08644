"""`/clock` for a simulated fleet."""

import time

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rosgraph_msgs.msg import Clock as ClockMessage

from ahasp_planner import msg
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.parameters import Parameter

PERIOD = 0.01
SPEED_UP = Parameter("speed_up", 1.0, "Simulated seconds for each real one", (0.01, 10000))


class SimulatedClock:
    """It stays at zero until there is work, so that start-up costs no simulated time."""

    def __init__(self, node: Node, speed_up: float) -> None:
        self.speed_up = speed_up
        self._started: float | None = None
        self._publisher = node.create_publisher(ClockMessage, "/clock", 1)
        node.create_timer(PERIOD, self._publish, clock=Clock(clock_type=ClockType.STEADY_TIME))
        topics.SCHEDULE.subscribe(node, self._on_schedule)

    def start(self) -> None:
        self._started = self._started or time.monotonic()

    def time(self) -> float:
        return (time.monotonic() - self._started) * self.speed_up if self._started else 0.0

    def _on_schedule(self, schedule: msg.Schedule) -> None:
        if schedule.tasks:
            self.start()

    def _publish(self) -> None:
        message = ClockMessage()
        conversions.set_time(message.clock, self.time())
        self._publisher.publish(message)
