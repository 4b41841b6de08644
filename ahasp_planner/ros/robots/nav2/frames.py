"""The robot's pose from the latest transforms, which is where Nav2 itself takes it from."""

import math
from functools import partial
from typing import NamedTuple

from geometry_msgs.msg import Transform
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from tf2_msgs.msg import TFMessage

from ahasp_planner.ros.robots.nav2.settings import Settings
from ahasp_planner.ros.robots.nav2.waiting import Failure, Stopwatch
from ahasp_planner.ros.robots.steering import Pose
from ahasp_planner.ros.topics import Topic, latched

Vector = tuple[float, float, float]


class _Link(NamedTuple):
    parent: str
    transform: Transform
    age: Stopwatch | None  # a static transform has none


class Frames:
    def __init__(self, node: Node, settings: Settings) -> None:
        self._node, self._settings = node, settings
        self._links: dict[str, _Link] = {}
        moving = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)
        for name, qos, static in (("tf", moving, False), ("tf_static", latched(100), True)):
            Topic(settings.robots(name), TFMessage, qos).subscribe(
                node, partial(self._note, static)
            )

    def pose(self) -> Pose:
        """Raises `Failure` if a transform on the way is missing or stale."""
        frame, world = self._settings.base_frame, self._settings.frame_id
        origin, ahead = (0.0, 0.0, 0.0), (1.0, 0.0, 0.0)
        for _ in range(len(self._links)):  # no more, in case the frames form a circle
            if frame == world or not (link := self._links.get(frame)):
                break
            if link.age and link.age.seconds > self._settings.timeout:
                raise Failure(f"the transform from {link.parent} to {frame} is stale")
            origin, ahead = _apply(link.transform, origin), _apply(link.transform, ahead)
            frame = link.parent
        if frame != world or not all(map(math.isfinite, (*origin, *ahead))):
            where = self._settings.robots("tf")
            raise Failure(f"no transform from {world} to {self._settings.base_frame} on {where}")
        return Pose(origin[0], origin[1], math.atan2(ahead[1] - origin[1], ahead[0] - origin[0]))

    def _note(self, static: bool, message: TFMessage) -> None:
        age = None if static else Stopwatch(self._node)
        for stamped in message.transforms:
            link = _Link(stamped.header.frame_id.lstrip("/"), stamped.transform, age)
            self._links[stamped.child_frame_id.lstrip("/")] = link


def _apply(transform: Transform, point: Vector) -> Vector:
    q, shift = transform.rotation, transform.translation

    def cross(v: Vector) -> Vector:
        return q.y * v[2] - q.z * v[1], q.z * v[0] - q.x * v[2], q.x * v[1] - q.y * v[0]

    once = cross(point)
    x, y, z = (p + 2 * (q.w * a + b) for p, a, b in zip(point, once, cross(once), strict=True))
    return x + shift.x, y + shift.y, z + shift.z
