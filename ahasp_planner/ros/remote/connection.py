"""A running planner as the command line sees it: its services."""

import getpass
import os
import signal
import socket
import threading
import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import rclpy
from rclpy.exceptions import InvalidNamespaceException
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions
from rclpy.validate_namespace import validate_namespace

from ahasp_planner import msg
from ahasp_planner.execution.effects import Code, Reply, TaskState
from ahasp_planner.execution.events import Resolution
from ahasp_planner.execution.settings import Settings
from ahasp_planner.formats.tasks.sending import Delays, Fields
from ahasp_planner.model import InputError, Task
from ahasp_planner.ros import conversions, summaries, topics
from ahasp_planner.ros.console.plain import fill
from ahasp_planner.ros.planner.services import PAGE, QOS, SERVICES
from ahasp_planner.ros.remote.view import FleetView
from ahasp_planner.ros.summaries import TaskDetails

RETRY_PERIOD = 2.0
BATCH = 25


class NoAnswer(Exception):
    """The planner is not there, or does not answer."""


class JournalFailed(NoAnswer):
    """The planner cannot write, and may go on by itself once it can."""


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
            with _interrupted_afterwards():
                self._executor.spin_once(timeout_sec=0.05)
        return True

    def call(self, service: str, repeatable: bool = True, /, **fields: object) -> Any:
        """A `repeatable` request is sent again if it seems lost, as when the planner restarts."""
        kind = SERVICES[service][0]
        client, deadline = self._client(service), time.monotonic() + self._timeout
        while self.wait(client.service_is_ready, deadline - time.monotonic()):
            future = client.call_async(kind.Request(**fields))
            if self.wait(future.done, RETRY_PERIOD if repeatable else self._timeout):
                return future.result()
            if time.monotonic() >= deadline:
                break
        raise self._silent()

    def order(self, service: str, repeatable: bool = True, **fields: object) -> Reply:
        name, signature = self._signed(service)
        response = self.call(name, repeatable, **signature, **fields)
        return Reply(Code(response.code), response.message, tuple(getattr(response, "inside", ())))

    def submit(self, task: Task | Fields) -> Reply:
        request = _request(task)
        while (reply := self.order("submit_task", task=request)).code is Code.RATE_LIMITED:
            self.wait(lambda: False, 0.25)
        return reply

    def submit_all(self, tasks: Sequence[Task | Fields]) -> Iterator[Reply]:
        """The replies in order. Several requests are sent at a time, within the planner's rate.

        One that is lost or comes too fast is sent again on its own.
        """
        yield from map(self.submit, tasks[:1])  # which finds the planner
        began, limits = time.monotonic(), Settings()
        for first in range(1, len(tasks), BATCH):
            service, signature = self._signed("submit_task")
            batch, client = tasks[first : first + BATCH], self._client(service)
            earliest = began + (first + BATCH - limits.request_burst) / limits.request_rate
            self.wait(lambda: False, earliest - time.monotonic())
            requests = (client.srv_type.Request(task=_request(it), **signature) for it in batch)
            futures = list(map(client.call_async, requests))
            answering = True
            for task, future in zip(batch, futures, strict=True):
                answering = answering and self.wait(future.done, RETRY_PERIOD)
                response = future.result() if future.done() else None
                if response and response.code != Code.RATE_LIMITED:
                    yield Reply(Code(response.code), response.message)
                else:
                    yield self.submit(task)

    def update(self, task_id: str, changes: Mapping[str, str | float]) -> Reply:
        """`changes` are fields of a `TaskRequest`, with its times in seconds."""
        task = _request({"id": task_id, **changes})
        return self.order("update_task", task=task, fields=list(changes))

    def cancel(self, task_id: str) -> Reply:
        return self.order("cancel_task", id=task_id)

    def resolve(self, task_id: str, action: Resolution) -> Reply:
        return self.order("resolve_task", False, id=task_id, action=int(action))

    def describe(self, include_closed: bool = True, ids: Collection[str] = ()) -> list[TaskDetails]:
        """The tasks with these ids, or all. They come in pages, so that feedback waits little."""
        wanted, found = sorted(ids), []
        for start in range(0, len(wanted) or 1, PAGE):
            request = {"ids": wanted[start : start + PAGE], "include_closed": include_closed}
            after = None
            while after != "":
                page = self.call("describe_tasks", True, after=after or "", **request)
                if page.code:
                    raise (JournalFailed if page.code == Code.JOURNAL_FAILED else NoAnswer)(
                        page.message
                    )
                found += [summaries.task_details_from(task) for task in page.tasks]
                after = page.next
        return found

    def tasks(self, include_closed: bool = True, ids: Collection[str] = ()) -> dict[str, TaskState]:
        return {task.state.id: task.state for task in self.describe(include_closed, ids)}

    def delays(self, ids: Collection[str]) -> dict[str, Delays]:
        """For those of the tasks that the planner knows."""
        return {
            request.id: {
                key: (getattr(request, key) or 0.0) - arrival for key in ("due", "release")
            }
            for request, _, arrival in self.describe(ids=ids)
        }

    def station_names(self) -> set[str]:
        """Empty if the planner does not say in time."""
        site = self._hear(topics.SITE)
        return {station.name for station in site.stations} if site else set()

    def clock(self) -> float:
        """The planner's time."""
        if not (fleet := self._hear(topics.FLEET_STATE)):
            raise self._silent()
        return conversions.seconds(fleet.header.stamp)

    def watch(self) -> FleetView:
        """A view that each `wait` keeps up to date. See `catch_up` for its tasks."""
        return FleetView(self.node)

    def catch_up(self, view: FleetView) -> None:
        """Ask for the open tasks, if the view may have missed some of their states."""
        if view.is_behind:
            with view.refilling() as tasks:
                tasks.update(self.tasks(include_closed=False))

    def _client(self, service: str) -> Any:
        if service not in self._clients:
            name = f"{self.planner}/{service}"
            self._clients[service] = self.node.create_client(SERVICES[service][0], name, **QOS)
        return self._clients[service]

    def _signed(self, service: str) -> tuple[str, dict[str, Any]]:
        """The service to call, and the fields to add. A planner before 0.3 takes no name."""
        named, plain = self._client("give_order"), self._client(service)
        if not self.wait(plain.service_is_ready, self._timeout):
            raise self._silent()
        if not named.service_is_ready():
            return service, {}
        return "give_order", {"service": service, "sender": _user()}

    def _hear(self, topic: topics.Topic) -> Any:
        """One message, or None if none comes in time."""
        messages: list[Any] = []
        subscription = topic.subscribe(self.node, messages.append)
        self.wait(lambda: messages, self._timeout)
        self.node.destroy_subscription(subscription)
        return next(iter(messages), None)

    def _silent(self) -> NoAnswer:
        return NoAnswer(f"no answer from {self.planner} within {self._timeout:g} s: is it active?")


def _user() -> str:
    try:
        name = os.environ.get("SUDO_USER") or getpass.getuser()
    except (KeyError, OSError):  # as in a container
        name = f"user {os.getuid()}"
    return f"{name}@{socket.gethostname()}, with ahasp".encode(errors="replace").decode()


def _request(task: Task | Fields) -> Any:
    """A `Task`'s times count from its arrival."""
    if isinstance(task, Task):
        return conversions.task_request(task, None)
    return fill(msg.TaskRequest(), task)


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


@contextmanager
def _interrupted_afterwards() -> Iterator[None]:
    """Hold Ctrl-C back: while rclpy makes a message, it would turn it into a RuntimeError."""
    received: list[int] = []
    held = [
        number
        for number in (signal.SIGINT, signal.SIGTERM)
        if signal.getsignal(number) is signal.default_int_handler
        and threading.current_thread() is threading.main_thread()
    ]
    for number in held:
        signal.signal(number, lambda number, _: received.append(number))
    try:
        yield
    finally:
        for number in held:
            signal.signal(number, signal.default_int_handler)
    if received:
        raise KeyboardInterrupt
