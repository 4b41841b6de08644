"""A running planner as the command line sees it: its services, and a view of its fleet."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.exceptions import InvalidNamespaceException
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.signals import SignalHandlerOptions
from rclpy.validate_namespace import validate_namespace

from ahasp_planner import msg
from ahasp_planner.execution.effects import Code, Reply, TaskState
from ahasp_planner.execution.events import Resolution
from ahasp_planner.model import InputError, Task
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.planner import diagnostics
from ahasp_planner.ros.planner.services import SERVICES

RETRY_PERIOD = 2.0
QUIET_PLANNER = 3.0  # seconds without diagnostics after which the view is out of date


class NoAnswer(Exception):
    """The planner is not there, or does not answer."""


@dataclass
class FleetView:
    fired: int = 0
    total: int = 0
    firing: int = 0
    enabled: int = 0
    agvs: dict[str, tuple[str, bool]] = field(default_factory=dict)  # activity, and is it well
    warnings: list[str] = field(default_factory=list)
    tasks: dict[str, TaskState] = field(default_factory=dict)  # the open ones
    heard: float = float("-inf")  # when diagnostics last came
    has_marking: bool = False  # each topic is discovered in its own time

    @property
    def is_current(self) -> bool:
        return self.has_marking and time.monotonic() - self.heard < QUIET_PLANNER


class Remote:
    def __init__(self, node: Node, executor: SingleThreadedExecutor, timeout: float) -> None:
        self.node, self._executor, self._timeout = node, executor, timeout
        self.planner = f"{node.get_namespace().rstrip('/')}/{topics.PLANNER}"
        self._clients: dict[str, Any] = {}

    def wait(self, until: Callable[[], object], seconds: float) -> bool:
        """Take in messages until the condition holds, or the time is up."""
        deadline = time.monotonic() + seconds
        while not until():
            if time.monotonic() >= deadline:
                return False
            self._executor.spin_once(timeout_sec=0.05)
        return True

    def call(self, service: str, repeatable: bool = True, **fields: object) -> Any:
        """A `repeatable` request is sent again if it seems lost, as when the planner restarts."""
        kind = SERVICES[service][0]
        if service not in self._clients:
            self._clients[service] = self.node.create_client(kind, f"{self.planner}/{service}")
        client, deadline = self._clients[service], time.monotonic() + self._timeout
        while self.wait(client.service_is_ready, deadline - time.monotonic()):
            future = client.call_async(kind.Request(**fields))
            if self.wait(future.done, RETRY_PERIOD if repeatable else self._timeout):
                return future.result()
            if time.monotonic() >= deadline:
                break
        raise NoAnswer(f"no answer from {self.planner} within {self._timeout:g} s: is it active?")

    def submit(self, task: Task, start: float | None = None) -> Reply:
        request = conversions.task_request(task, start)
        while (reply := _reply(self.call("submit_task", task=request))).code is Code.RATE_LIMITED:
            self.wait(lambda: False, 0.25)
        return reply

    def cancel(self, task_id: str) -> Reply:
        return _reply(self.call("cancel_task", id=task_id))

    def resolve(self, task_id: str, action: Resolution) -> Reply:
        return _reply(self.call("resolve_task", False, id=task_id, action=int(action)))

    def tasks(self, include_closed: bool = True) -> dict[str, TaskState]:
        response = self.call("list_tasks", include_closed=include_closed)
        if response.code:
            raise NoAnswer(response.message)
        return {message.id: conversions.task_state_from(message) for message in response.tasks}

    def watch(self) -> FleetView:
        """A view that each `wait` keeps up to date. It has only the tasks heard of from now on."""
        view = FleetView()

        def on_marking(marking: msg.Marking) -> None:
            view.fired, view.total, view.has_marking = marking.fired, marking.total, True
            view.firing, view.enabled = len(marking.firing), len(marking.enabled)

        def on_task(message: msg.TaskState) -> None:
            state = view.tasks[message.id] = conversions.task_state_from(message)
            if state.status.is_final:
                del view.tasks[message.id]

        def on_diagnostics(array: DiagnosticArray) -> None:
            if ours := [status for status in array.status if status.hardware_id == self.planner]:
                view.heard, view.agvs, view.warnings = time.monotonic(), {}, []
            for status in ours:
                subject, well = status.name.partition(": ")[2], status.level == DiagnosticStatus.OK
                if subject.startswith("agv "):
                    view.agvs[subject.removeprefix("agv ")] = status.message, well
                elif not well:
                    view.warnings.append(f"{subject}: {status.message}")

        topics.MARKING.subscribe(self.node, on_marking)
        topics.TASK_STATES._replace(qos=QoSProfile(depth=topics.DEEP)).subscribe(self.node, on_task)
        diagnostics.TOPIC.subscribe(self.node, on_diagnostics)
        return view


@contextmanager
def connect(namespace: str = "/", timeout: float = 10.0) -> Iterator[Remote]:
    try:
        validate_namespace("/" + namespace.removeprefix("/"))
    except InvalidNamespaceException:
        raise InputError(f"{namespace!r} is not a valid ROS namespace") from None
    context = rclpy.Context()
    arguments = ["--ros-args", "--disable-external-lib-logs"]
    rclpy.init(args=arguments, context=context, signal_handler_options=SignalHandlerOptions.NO)
    try:
        name = f"_ahasp_{time.time_ns()}"  # hidden, and unlike any other
        node = Node(name, context=context, namespace=namespace, start_parameter_services=False)
        executor = SingleThreadedExecutor(context=context)
        executor.add_node(node)
        try:
            yield Remote(node, executor, timeout)
        finally:
            node.destroy_node()
    finally:
        context.shutdown()


def _reply(response: Any) -> Reply:
    return Reply(Code(response.code), response.message)
