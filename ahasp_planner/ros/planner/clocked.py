"""A node that reads `/clock` when it needs the time, since that may come at 1 kHz."""

import time
from typing import Any

from rclpy.lifecycle import LifecycleNode
from rosgraph_msgs.msg import Clock

from ahasp_planner.ros import topics
from ahasp_planner.ros.executor import Deferred

FRESH = 0.001  # seconds for which a reading will do, as for a batch of reports


class ClockedNode(LifecycleNode):
    """Only `seconds` moves its simulated time on, so its timers need the steady clock."""

    _ticks: Any = None  # rclpy's own subscription, which keeps only the newest message
    _reading, _read_at = 0.0, -FRESH

    def create_subscription(self, msg_type: Any, *arguments: Any, **options: Any) -> Any:
        """rclpy calls this for `/clock` whenever `use_sim_time` is turned on."""
        if msg_type is not Clock:
            return super().create_subscription(msg_type, *arguments, **options)
        options["callback_group"] = Deferred()
        self._ticks = super().create_subscription(msg_type, *arguments, **options)
        return self._ticks

    def destroy_subscription(self, subscription: Any) -> Any:
        if subscription is self._ticks:
            self._ticks = None
        return super().destroy_subscription(subscription)

    def seconds(self) -> float:
        if (now := time.monotonic()) >= self._read_at + FRESH:
            for message in topics.queued(self._ticks, 1) if self._ticks else ():
                self._ticks.callback(message)
            self._reading, self._read_at = self.get_clock().now().nanoseconds / 1e9, now
        return self._reading
