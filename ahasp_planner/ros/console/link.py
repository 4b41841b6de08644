"""Connects a console to the planner in a node's namespace, by its public topics and services."""

import asyncio
import gc
import os
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.serialization import deserialize_message

from ahasp_planner import msg, srv
from ahasp_planner.console.access import Access
from ahasp_planner.console.fields import Json
from ahasp_planner.console.server import Console
from ahasp_planner.ros import backdrop, topics
from ahasp_planner.ros.console.plain import fill, plain

SERVICES = {
    "give_order": srv.GiveOrder,
    "submit_task": srv.SubmitTask,
    "cancel_task": srv.CancelTask,
    "update_task": srv.UpdateTask,
    "resolve_task": srv.ResolveTask,
    "describe_tasks": srv.DescribeTasks,
    "pause": srv.Pause,
    "evacuate": srv.Evacuate,
    "set_equipment_by_hand": srv.SetEquipmentByHand,
    "set_agv_available": srv.SetAgvAvailable,
    "set_closed": srv.SetClosed,
    "send_carrier": srv.SendCarrier,
    "charge_carrier": srv.ChargeCarrier,
    "remove_carrier": srv.RemoveCarrier,
    "reload": srv.Reload,
    "describe_way": srv.DescribeWay,
    "read_history": srv.ReadHistory,
}
NICENESS = 5
STATES_AT_ONCE = 200


class Link:
    """The console serves while the node spins. The process gives way to others from then on."""

    def __init__(self, node: Node, access: Access, shifts: str) -> None:
        _give_way()
        self._clients = {
            name: node.create_client(
                kind, f"{topics.PLANNER}/{name}", qos_profile=QoSProfile(depth=1000)
            )
            for name, kind in SERVICES.items()
        }
        self.console = Console(access, self, shifts)
        fleet = topics.FLEET_STATE, topics.FLEET_DETAILS, topics.EQUIPMENT_OVERVIEW
        for topic in (topics.SITE, *fleet, topics.MARKING):
            topic.subscribe(node, partial(self._on_message, topic.name))
        backdrop.TOPIC.subscribe(node, self._on_backdrop)
        without_history = topics.TASK_STATES._replace(qos=QoSProfile(depth=topics.DEEP))
        self._states = without_history.subscribe(node, self._on_states)
        self._schedule, self._read_at = b"", 0.0  # the latest, which is read once somebody looks
        name, kind, qos = topics.SCHEDULE
        node.create_subscription(kind, name, self._on_schedule, qos, raw=True)
        node.create_timer(0.2, self._read_schedule, clock=Clock(clock_type=ClockType.STEADY_TIME))
        gc.freeze()

    def offers(self, service: str) -> bool:
        return bool(self._clients[service].service_is_ready())

    async def call(self, service: str, request: Json) -> Json:
        client, loop = self._clients[service], asyncio.get_running_loop()
        answered = asyncio.Event()

        def wake(_: object) -> None:
            with suppress(RuntimeError):  # the console has closed
                loop.call_soon_threadsafe(answered.set)

        future = client.call_async(fill(SERVICES[service].Request(), request))
        future.add_done_callback(wake)
        try:
            await answered.wait()
        finally:
            client.remove_pending_request(future)
        response: Json = plain(future.result())
        return response

    def _on_message(self, topic: str, message: Any) -> None:
        self.console.hear(topic, [plain(message)])

    def _on_backdrop(self, message: Any) -> None:
        self.console.hear(backdrop.TOPIC.name, [{"grid": backdrop.grid(message)}])

    def _on_states(self, first: msg.TaskState) -> None:
        """A new plan changes thousands, and the executor is slow to hand over each."""
        states = [first]
        with self._states.handle:
            while len(states) < STATES_AT_ONCE and (
                taken := self._states.handle.take_message(msg.TaskState, False)
            ):
                states.append(taken[0])
        self.console.hear(topics.TASK_STATES.name, plain(states))

    def _on_schedule(self, data: Any) -> None:
        self._schedule = data
        self._read_schedule()

    def _read_schedule(self) -> None:
        now = time.monotonic()
        if self._schedule and now - self._read_at >= self.console.mirror.schedule_period:
            schedule = deserialize_message(self._schedule, topics.SCHEDULE.type)
            self.console.hear(topics.SCHEDULE.name, [plain(schedule)])
            self._schedule, self._read_at = b"", now


def _give_way() -> None:
    """Linux may share the cores out between sessions first, and only then heed a niceness."""
    os.nice(NICENESS)
    if os.getsid(0) == os.getpid():
        with suppress(OSError):
            Path("/proc/self/autogroup").write_text(str(NICENESS))
