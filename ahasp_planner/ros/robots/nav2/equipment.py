"""A robot's coupling, load handling and battery: services to work them, topics to observe them."""

import os
from pathlib import Path
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_srvs.srv import Trigger

from ahasp_planner.model import InputError
from ahasp_planner.ros.robots.nav2.settings import Settings
from ahasp_planner.ros.robots.nav2.waiting import Failure, Stopwatch, Work, until
from ahasp_planner.ros.topics import Topic

_NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


class Sensor:
    """One field of a topic's latest message."""

    def __init__(
        self, node: Node, settings: Settings, topic: str, kind: Any, field: str = "data"
    ) -> None:
        self.topic = settings.robots(topic)
        self._field, self._timeout = field, settings.timeout
        self._message, self._age = None, Stopwatch(node)
        Topic(self.topic, kind, _NEWEST).subscribe(node, self._note)

    @property
    def is_heard(self) -> bool:
        return self._message is not None and self._age.seconds <= self._timeout

    def read(self) -> Any:
        if not self.is_heard:
            raise Failure(f"{self.topic} is silent")
        return getattr(self._message, self._field)

    def _note(self, message: Any) -> None:
        self._message = message
        self._age.restart()


class Mechanism:
    """A `Trigger` service. With no name there is nothing to call, as on a passive coupling."""

    def __init__(self, node: Node, settings: Settings, service: str) -> None:
        self._node, self._settings = node, settings
        self._name = settings.robots(service)
        self._client = node.create_client(Trigger, self._name) if service else None

    def trigger(self) -> Work:
        if not (client := self._client):
            return
        name, node, settings = self._name, self._node, self._settings
        yield from until(node, client.service_is_ready, settings.timeout, f"found no {name}")
        answer = client.call_async(Trigger.Request())
        try:
            yield from until(
                node,
                lambda: answer.done() or not client.service_is_ready(),
                settings.step_timeout,
                f"{name} did not answer",
            )
        finally:
            client.remove_pending_request(answer)
        if not answer.done():
            raise Failure(f"{name} has gone without an answer")
        if not answer.result().success:
            raise Failure(f"{name} failed: {answer.result().message or 'it gives no reason'}")


class PartnerNote:
    """A switch tells that a coupling is closed, but not on whom. So that is kept on disk."""

    def __init__(self, node: Node, settings: Settings) -> None:
        home = Path(os.environ.get("ROS_HOME") or Path.home() / ".ros")
        fleet = home / "ahasp_planner" / f"domain_{os.environ.get('ROS_DOMAIN_ID') or 0}"
        default = fleet / node.get_namespace().strip("/") / f"{settings.agv}.partner"
        self._path = Path(settings.partner_file or default).expanduser()
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._path.touch()
            self.name = self._path.read_text(errors="replace").strip()
        except OSError as error:
            raise InputError(f"parameter partner_file: {error}") from None

    def write(self, name: str) -> None:
        """Only while uncoupled, when a note that a crash has torn does no harm."""
        with self._path.open("w") as file:
            print(name, file=file, flush=True)
            os.fsync(file.fileno())
        self.name = name
