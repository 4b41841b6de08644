"""Carries gz-transport to and from lines of JSON. It runs as a script, in Gazebo's own Python.

So the bindings need not fit our Python, and never meet rclpy or another protobuf.

In:  the arguments of `Relay`, those of `connect`, and then those of `obey` again and again.
Out: {} once connected. Then {"time": t, "poses": {agv: [x, y, yaw, z]}, "touches": [[a, b], ...]}
     whenever all AGVs have been seen at one time.
"""

import json
import math
import os
import pkgutil
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

RETRY = 5.0  # seconds


def binding(prefix: str) -> str:
    """The newest of `gz.msgs10`, `gz.msgs11` and so on. Since Jetty they have no number."""
    modules = pkgutil.iter_modules(import_module("gz").__path__)
    numbers = [it.name.removeprefix(prefix) for it in modules if it.name.startswith(prefix)]
    return f"gz.{prefix}{max(numbers, key=lambda number: int(number or 99))}"


class Relay:
    def __init__(self, world: str, senses: list[list[str]], controls: list[list[str]]) -> None:
        self._transport, self._msgs = import_module(binding("transport")), binding("msgs")
        self._nodes, self._control = [self._transport.Node()], f"/world/{world}/control"
        self._stats = f"/world/{world}/stats"
        self._senses, self._unheard = senses, {agv for agv, _, _ in senses}
        self._size, self._quiet_until = len(self._unheard), math.inf
        self._poses: dict[float, dict[str, list[float]]] = defaultdict(dict)
        self._touches: set[tuple[str, ...]] = set()
        self._step = self._type("WorldControl", "world_control")
        self._types = {topic: self._type(kind) for _, topic, kind in controls}
        self._publishers: dict[str, Any] = {}

    def connect(self, first: list[tuple[str, Any]], steps: int, period: float) -> None:
        """Discovery is by datagrams, and one that is lost never comes again. A new node asks anew.

        `first` is sent while the world is paused. To hear that odometry comes, it is then moved on
        by `steps`, which take `period`.
        """
        while lacking := self._unconnected():
            self._nodes.append(node := self._transport.Node())
            for topic in lacking:
                self._publishers[topic] = node.advertise(topic, self._types[topic])
                time.sleep(0.002)
            _wait(lambda: not self._unconnected())
        while self._control not in self._nodes[0].service_list():
            time.sleep(0.1)
        if first:
            self._let_gazebo_work()
            self.obey(first, 0)
            self._let_gazebo_work()
        tries = 0
        while unheard := set(self._unheard):
            self._nodes.append(node := self._transport.Node())
            for agv, topic, kind in self._senses:
                if agv in unheard:
                    hear = partial(self._on_pose, agv) if kind == "Odometry" else self._on_contacts
                    node.subscribe(self._type(kind), topic, hear)
            time.sleep(0.3)
            self.obey([], steps)
            tries += 1
            _wait(lambda: not self._unheard)
        self._quiet_until = (tries + 0.5) * period
        print("{}", flush=True)

    def obey(self, send: list[tuple[str, Any]], steps: int) -> None:
        """With `steps` below zero, the world runs free from now on."""
        for topic, value in send:
            message = self._types[topic]()
            if isinstance(value, list):
                message.linear.x, message.linear.y, message.angular.z = value
            elif value is not None:
                message.data = value
            self._publishers[topic].publish(message)
        if steps:
            # Waiting for the reply would hold the GIL, which the thread that brings it may need.
            request = self._step(pause=steps > 0, multi_step=max(0, steps)).SerializeToString()
            types = "gz.msgs.WorldControl", "gz.msgs.Boolean"
            self._nodes[0].request_raw(self._control, request, *types, 0)

    def _let_gazebo_work(self) -> None:
        """Its systems also run while it is paused, and it tells of each round."""
        rounds: list[object] = []
        while len(rounds) < 3:
            self._nodes.append(node := self._transport.Node())
            node.subscribe(self._type("WorldStatistics", "world_stats"), self._stats, rounds.append)
            _wait(lambda: len(rounds) >= 3)
            node.unsubscribe(self._stats)

    def _unconnected(self) -> list[str]:
        connected = {topic for topic, its in self._publishers.items() if its.has_connections()}
        return [topic for topic in self._types if topic not in connected]

    def _type(self, name: str, module: str = "") -> Any:
        return getattr(import_module(f"{self._msgs}.{module or name.lower()}_pb2"), name)

    def _on_pose(self, agv: str, odometry: Any) -> None:
        stamp, at, q = odometry.header.stamp, odometry.pose.position, odometry.pose.orientation
        now = stamp.sec + stamp.nsec / 1e9
        yaw = math.atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y * q.y + q.z * q.z))
        self._unheard.discard(agv)
        if now < self._quiet_until:
            return
        self._poses[now][agv] = [at.x, at.y, yaw, at.z]
        if len(self._poses[now]) == self._size:
            frame = {"time": now, "poses": self._poses[now], "touches": sorted(self._touches)}
            print(json.dumps(frame), flush=True)
            self._touches.clear()
            for old in [when for when in self._poses if when <= now]:
                del self._poses[old]

    def _on_contacts(self, contacts: Any) -> None:
        for contact in contacts.contact:
            parts = contact.collision1.name, contact.collision2.name
            self._touches.add(tuple(sorted(name.partition("::")[0] for name in parts)))


def _wait(until: Callable[[], bool]) -> None:
    deadline = time.monotonic() + RETRY
    while not until() and time.monotonic() < deadline:
        time.sleep(0.05)


def main() -> None:
    if not (settings := sys.stdin.readline()):  # only to see that the bindings are there
        import_module(binding("transport"))
        import_module(f"{binding('msgs')}.odometry_pb2")
        return
    relay = Relay(**json.loads(settings))
    relay.connect(**json.loads(sys.stdin.readline()))
    for line in sys.stdin:
        relay.obey(**json.loads(line))
    os._exit(0)  # the bindings can hang while Python is put away


if __name__ == "__main__":
    main()
