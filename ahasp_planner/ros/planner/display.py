"""All that the planner publishes only to be looked at, and the log of its AGVs' fitness."""

import time
from collections.abc import Callable
from typing import Any

from geometry_msgs.msg import Pose
from rclpy.node import Node

from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.overview import Overview, overview
from ahasp_planner.model.checks import MAX_NAME_LENGTH
from ahasp_planner.ros import summaries, topics

MAX_STRANGERS = 20
STRANGER_MEMORY = 10.0  # seconds


class Display:
    def __init__(
        self,
        node: Node,
        coordinator: Coordinator,
        epoch: int,
        publisher: Callable[[topics.Topic], Any],
        stamped: Callable[[Any], Any],
    ) -> None:
        self._node, self._coordinator, self._epoch, self._stamped = (
            node,
            coordinator,
            epoch,
            stamped,
        )
        self._fleet_state = publisher(topics.FLEET_STATE)
        self._strangers: dict[str, float] = {}  # when each was last heard
        self.poses: dict[str, Pose] = {}
        publisher(topics.SITE).publish(stamped(summaries.site(coordinator.state.plant)))

    def overview(self) -> Overview:
        coordinator = self._coordinator
        return overview(coordinator.state, coordinator.halted, self._node.get_namespace())

    def note_stranger(self, name: str) -> None:
        """An AGV that the plant lacks has reported."""
        name = name[:MAX_NAME_LENGTH]
        if name not in self._strangers:
            if len(self._strangers) >= MAX_STRANGERS:
                return
            self._node.get_logger().warning(f"The plant has no AGV {name!r}, which reports")
        self._strangers[name] = time.monotonic()

    def refresh(self) -> None:
        lately = time.monotonic() - STRANGER_MEMORY
        self._strangers = {name: at for name, at in self._strangers.items() if at > lately}
        if self._fleet_state.get_subscription_count():
            message = summaries.fleet_state(self.overview(), self.poses)
            message.epoch, message.unknown_agvs = self._epoch, sorted(self._strangers)
            self._fleet_state.publish(self._stamped(message))
