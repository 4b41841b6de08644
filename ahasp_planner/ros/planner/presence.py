"""Notices a second planner in the namespace, and decides which of the two must go.

A planner is in charge from its first command on. Until then it has done nothing on the floor, and
so it gives way to one that is in charge or older. Two that are in charge must both halt.
"""

import os
import socket
import time
from collections.abc import Callable
from pathlib import Path

from rclpy.node import Node

from ahasp_planner import msg
from ahasp_planner.ros import topics

PERIOD = 0.2
MAX_DESCRIPTION = 500
SAME_AGE = 5.0  # seconds; a sign of life may be this late, so nearer ages show no order


class Presence:
    """Signs of life are not kept for late subscribers, so a planner that has died leaves none."""

    def __init__(self, node: Node, journal: Path, on_rival: Callable[[str], object]) -> None:
        self._node, self._on_rival, self._began = node, on_rival, time.monotonic()
        description = f"process {os.getpid()} on {socket.gethostname()}, with the journal {journal}"
        self._own = msg.PlannerPresence(run_id=time.time_ns(), description=description)
        self._publisher = topics.PRESENCE.publisher(node)
        self._subscription = topics.PRESENCE.subscribe(node, self._hear)
        self.senior = ""  # the planner to which this one must give way
        self.rival = ""  # one that has commanded, as this one has

    @property
    def age(self) -> float:
        return time.monotonic() - self._began

    @property
    def in_charge(self) -> bool:
        return bool(self._own.in_charge)

    def listen(self) -> None:
        """Take in the signs of life that the executor has not yet handed over."""
        for other in topics.queued(self._subscription):
            self._hear(other)

    def take_charge(self) -> None:
        self._own.in_charge = True
        self.announce()

    def announce(self) -> None:
        self._own.age = self.age
        self._publisher.publish(self._own)

    def close(self) -> None:
        self._node.destroy_subscription(self._subscription)
        self._node.destroy_publisher(self._publisher)

    def _hear(self, other: msg.PlannerPresence) -> None:
        if other.run_id == self._own.run_id:
            return
        if not self.in_charge:
            if other.in_charge or self._is_older(other):
                self.senior = _describe(other)
        elif other.in_charge and not self.rival:
            self.rival = _describe(other)
            self._on_rival(self.rival)

    def _is_older(self, other: msg.PlannerPresence) -> bool:
        """A run's id is its wall clock, which may be wrong. So it only breaks a tie."""
        lead = other.age - self.age
        return bool(lead > 0 if abs(lead) > SAME_AGE else other.run_id < self._own.run_id)


def _describe(other: msg.PlannerPresence) -> str:
    words = "".join(c if c.isprintable() else "?" for c in other.description[:MAX_DESCRIPTION])
    return f"{words}, active for {other.age:.0f} s"
