"""Notices a second planner in the namespace, which would command the same AGVs."""

import os
import socket
import time
from collections.abc import Callable
from pathlib import Path

from rclpy.node import Node

from ahasp_planner import msg
from ahasp_planner.model import InputError
from ahasp_planner.ros import topics

PERIOD = 0.2
MAX_DESCRIPTION = 500


class Presence:
    """Signs of life are not kept for late subscribers, so a planner that has died leaves none."""

    def __init__(self, node: Node, journal: Path, on_second: Callable[[str], object]) -> None:
        self._node, self._on_second, self._began = node, on_second, time.monotonic()
        description = f"process {os.getpid()} on {socket.gethostname()}, with the journal {journal}"
        self._own = msg.PlannerPresence(run_id=time.time_ns(), description=description)
        self._publisher = topics.PRESENCE.publisher(node)
        self._subscription = topics.PRESENCE.subscribe(node, self._hear)

    def take_charge(self, listen_time: float) -> None:
        """Listen first, and raise `InputError` if another planner was here before this one."""
        while time.monotonic() - self._began < listen_time:
            self.announce()
            time.sleep(min(PERIOD, listen_time))
            for other in topics.queued(self._subscription):
                if other.in_charge or other.run_id < self._own.run_id:
                    namespace = self._node.get_namespace()
                    raise InputError(f"another planner runs in {namespace}: {_describe(other)}")
        self._own.in_charge = True
        self.announce()

    def announce(self) -> None:
        self._own.age = time.monotonic() - self._began
        self._publisher.publish(self._own)

    def close(self) -> None:
        self._node.destroy_subscription(self._subscription)
        self._node.destroy_publisher(self._publisher)

    def _hear(self, other: msg.PlannerPresence) -> None:
        if other.in_charge and other.run_id != self._own.run_id:
            self._on_second(_describe(other))


def _describe(other: msg.PlannerPresence) -> str:
    words = "".join(c if c.isprintable() else "?" for c in other.description[:MAX_DESCRIPTION])
    return f"{words}, active for {other.age:.0f} s"
