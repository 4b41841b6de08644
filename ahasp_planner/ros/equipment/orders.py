"""What a PLC's buttons and alarms ask of the planner. Each is sent until it is confirmed."""

import time
from collections.abc import Callable
from typing import Any

from rclpy.node import Node

from ahasp_planner import msg, srv
from ahasp_planner.plc.scanner import Scanner
from ahasp_planner.ros import conversions, topics

RETRY_PERIOD = 1.0
Code = msg.ErrorCode


class Orders:
    """Its methods run on the executor's thread, and with the scanners' lock held."""

    def __init__(self, node: Node) -> None:
        self._client = node.create_client(srv.GiveOrder, f"{topics.PLANNER}/give_order")
        self._calls: dict[str, tuple[Any, float]] = {}  # the last for each subject, with its time
        self.troubles: dict[str, str] = {}

    def send(self, scanner: Scanner) -> None:
        for name in scanner.plc.alarms:
            if name in scanner.ringing or scanner.is_unheard(name):
                self._sound(scanner, name)
            else:  # an answer that is still to come must not pass for the next alarm's
                self._forget(name)
                self.troubles.pop(name, None)
        for name in scanner.plc.buttons:
            if scanner.calls(name):
                self._call(scanner, name)

    def _sound(self, scanner: Scanner, name: str) -> None:
        """It is repeated while it rings, so that nobody resumes under it."""
        request = srv.GiveOrder.Request(
            sender=f"the PLC's alarm {name}", service="evacuate", reason=f"alarm {name}"
        )
        if self._is_confirmed(name, lambda: request, Code.OK):
            scanner.heard(name)

    def _call(self, scanner: Scanner, name: str) -> None:
        """A conflict is with this very press, made before the configuration changed."""

        def request() -> Any:
            task = conversions.task_request(scanner.next_task(name), None)
            sender = f"the PLC's button {name}"
            return srv.GiveOrder.Request(sender=sender, service="submit_task", task=task)

        if self._is_confirmed(name, request, Code.OK, Code.ID_CONFLICT):
            scanner.submitted(name)
            self._forget(name)

    def _is_confirmed(self, name: str, request: Callable[[], Any], *good: int) -> bool:
        future, since = self._calls.get(name, (None, -RETRY_PERIOD))
        answer = future.result() if future and future.done() else None
        if answer and answer.code in good:
            self.troubles.pop(name, None)
        elif answer:
            self.troubles[name] = f"the planner refuses: {answer.message}"
        if time.monotonic() >= since + RETRY_PERIOD:
            self._forget(name)
            is_there = self._client.service_is_ready()
            if not is_there or (future and not answer):
                self.troubles[name] = "the planner does not answer"
            if is_there:
                self._calls[name] = self._client.call_async(request()), time.monotonic()
        return bool(answer and answer.code in good)

    def _forget(self, name: str) -> None:
        if call := self._calls.pop(name, None):
            self._client.remove_pending_request(call[0])
