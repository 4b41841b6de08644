"""Carries gz-transport to and from lines of JSON. It runs as a script, in Gazebo's own Python.

So the bindings need not fit our Python, and never meet rclpy or another protobuf.

In:  the world's name and topics; then {"send": [[topic, value], ...], "steps": n} again and again.
Out: {"time": t, "poses": {agv: [x, y, yaw, z]}, "touches": [[model, model], ...]}, whenever all
     AGVs have been seen at one time, and all topics are connected.
"""

import json
import math
import os
import pkgutil
import sys
import time
from collections import defaultdict
from functools import partial
from importlib import import_module
from typing import Any


def binding(prefix: str) -> str:
    """The newest of `gz.msgs10`, `gz.msgs11` and so on. Since Jetty they have no number."""
    modules = pkgutil.iter_modules(import_module("gz").__path__)
    numbers = [it.name.removeprefix(prefix) for it in modules if it.name.startswith(prefix)]
    return f"gz.{prefix}{max(numbers, key=lambda number: int(number or 99))}"


class Relay:
    def __init__(self, world: str, senses: list[list[str]], controls: list[list[str]]) -> None:
        self._transport, self._msgs = import_module(binding("transport")), binding("msgs")
        self._node, self._control = self._transport.Node(), f"/world/{world}/control"
        self._agvs = {agv for agv, _, _ in senses}
        self._poses: dict[float, dict[str, list[float]]] = defaultdict(dict)
        self._touches: set[tuple[str, ...]] = set()
        self._step = self._type("WorldControl", "world_control")
        self._publishers = {
            topic: (self._node.advertise(topic, self._type(kind)), self._type(kind))
            for _, topic, kind in controls
        }
        self._senses = [topic for _, topic, _ in senses]
        for agv, topic, kind in senses:
            hear = partial(self._on_odometry, agv) if kind == "Odometry" else self._on_contacts
            self._node.subscribe(self._type(kind), topic, hear)

    def wait_for_gazebo(self) -> None:
        """What is published before its subscriber has been discovered is lost."""
        while not (
            all(publisher.has_connections() for publisher, _ in self._publishers.values())
            and {*self._senses} <= {*self._node.topic_list()}
            and self._control in self._node.service_list()
        ):
            time.sleep(0.1)
        print("{}", flush=True)

    def obey(self, send: list[tuple[str, Any]], steps: int) -> None:
        for topic, value in send:
            publisher, kind = self._publishers[topic]
            message = kind()
            if isinstance(value, list):
                message.linear.x, message.linear.y, message.angular.z = value
            elif value is not None:
                message.data = value
            publisher.publish(message)
        if steps:
            # Waiting for the reply would hold the GIL, which the thread that brings it may need.
            request = self._step(pause=steps > 0, multi_step=max(0, steps)).SerializeToString()
            types = "gz.msgs.WorldControl", "gz.msgs.Boolean"
            self._node.request_raw(self._control, request, *types, 0)

    def _type(self, name: str, module: str = "") -> Any:
        return getattr(import_module(f"{self._msgs}.{module or name.lower()}_pb2"), name)

    def _on_odometry(self, agv: str, odometry: Any) -> None:
        stamp, at, q = odometry.header.stamp, odometry.pose.position, odometry.pose.orientation
        now = stamp.sec + stamp.nsec / 1e9
        yaw = math.atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y * q.y + q.z * q.z))
        self._poses[now][agv] = [at.x, at.y, yaw, at.z]
        if len(self._poses[now]) == len(self._agvs):
            frame = {"time": now, "poses": self._poses[now], "touches": sorted(self._touches)}
            print(json.dumps(frame), flush=True)
            self._touches.clear()
            for old in [when for when in self._poses if when <= now]:
                del self._poses[old]

    def _on_contacts(self, contacts: Any) -> None:
        for contact in contacts.contact:
            parts = contact.collision1.name, contact.collision2.name
            self._touches.add(tuple(sorted(name.partition("::")[0] for name in parts)))


def main() -> None:
    if not (settings := sys.stdin.readline()):  # only to see that the bindings are there
        import_module(binding("transport"))
        import_module(f"{binding('msgs')}.odometry_pb2")
        return
    relay = Relay(**json.loads(settings))
    relay.wait_for_gazebo()
    for line in sys.stdin:
        relay.obey(**json.loads(line))
    os._exit(0)  # the bindings can hang while Python is put away


if __name__ == "__main__":
    main()
