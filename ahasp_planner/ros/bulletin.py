"""A bridge's `/diagnostics`."""

from collections.abc import Container, Mapping
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.node import Node
from rclpy.qos import QoSProfile

from ahasp_planner.ros.topics import Topic

PERIOD = 1.0
OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
DIAGNOSTICS = Topic("/diagnostics", DiagnosticArray, QoSProfile(depth=10))


class Bulletin:
    def __init__(self, node: Node) -> None:
        self._node, self._publisher = node, DIAGNOSTICS.publisher(node)
        self._logged: dict[str, str] = {}

    def publish(self, subjects: Mapping[str, tuple[Any, str]], quiet: Container[str] = ()) -> None:
        """Each has a level and a text. Changes also go to the log, but for the `quiet` ones."""
        node, array = self._node.get_fully_qualified_name(), DiagnosticArray()
        array.header.stamp = self._node.get_clock().now().to_msg()
        for subject, (level, text) in subjects.items():
            name = f"{node.lstrip('/')}: {subject}"
            array.status.append(
                DiagnosticStatus(level=level, name=name, hardware_id=node, message=text)
            )
            if text != self._logged.get(subject, "in order") and subject not in quiet:
                self._logged[subject] = text
                if level == OK:
                    self._node.get_logger().info(f"{subject}: {text}")
                else:
                    self._node.get_logger().warning(f"{subject}: {text}")
        self._publisher.publish(array)
