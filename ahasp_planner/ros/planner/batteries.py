"""The AGVs' battery levels, from the standard message on each one's own topic."""

from collections.abc import Callable, Collection
from typing import Any

from rclpy.node import Node

from ahasp_planner.execution.events import Level
from ahasp_planner.ros import topics
from ahasp_planner.ros.executor import Deferred

OVERFULL = 1.1  # a gauge may read a little over 1; far over it, it must be counting in per cent


class Batteries:
    def __init__(self, node: Node, tell: Callable[[Level], object]) -> None:
        self._node, self._tell = node, tell
        self._group = Deferred()  # polled, as a large wait set slows all feedback
        self._subscriptions: dict[str, Any] = {}
        self._complained: set[str] = set()

    def follow(self, agvs: Collection[str]) -> None:
        for name in self._subscriptions.keys() - set(agvs):
            self._node.destroy_subscription(self._subscriptions.pop(name))
        for name in agvs:
            if name not in self._subscriptions:
                self._subscriptions[name] = topics.battery(name).subscribe(
                    self._node, lambda _: None, callback_group=self._group
                )

    def read(self) -> None:
        for name, subscription in self._subscriptions.items():
            for message in topics.queued(subscription, 1):
                self._hear(name, message.percentage)

    def close(self) -> None:
        self.follow(())

    def _hear(self, name: str, level: float) -> None:
        self._tell(Level(name, 1.0 if 1 < level <= OVERFULL else level))
        if (level < 0 or level > OVERFULL) and name not in self._complained:
            self._complained.add(name)
            news = f"The battery of {name} is ignored: percentage is {level:g}, not from 0 to 1"
            self._node.get_logger().warning(news)
