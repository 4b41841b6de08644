"""Runs one node's callbacks on one thread, at a cost that suits a fleet's thousands of messages.

rclpy's executor gathers all of a node's entities anew for each message, and wraps each callback in
a task. This one keeps its wait set until the node changes. Callbacks are plain functions.
"""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.clock import ClockType
from rclpy.exceptions import InvalidHandle
from rclpy.guard_condition import GuardCondition
from rclpy.impl.implementation_singleton import rclpy_implementation
from rclpy.node import Node
from rclpy.waitable import NumberOfEntities

EVENT_PERIOD = 1.0  # how often to look for events such as a mismatch of QoS, which are only logged
SLACK = 0.05  # the share of its period by which a timer may be late, so that it can share a wake-up
SLICE = 0.001  # seconds of timers' callbacks before messages get their turn again


class Deferred(MutuallyExclusiveCallbackGroup):
    """For as long as `waits` says, its members' messages and calls stay in their DDS queues."""

    def __init__(self, waits: Callable[[], bool] = lambda: True) -> None:
        super().__init__()
        self.waits = waits

    def can_execute(self, entity: object) -> bool:
        return not self.waits() and super().can_execute(entity)


class Executor:
    """Timers on the steady clock are kept out of the wait set, so they must not be cancelled."""

    def __init__(self, node: Node) -> None:
        self._node, self._woken = node, GuardCondition(lambda: None, None, node.context)
        self._changed, self._put_off, self._events_at = False, False, 0.0
        self._watch = _Watch(node, self._woken)
        self._timers: dict[Any, tuple[float, float]] = {}  # when each is due, and overdue
        node.executor = self

    def add_node(self, node: Node) -> None:
        self.wake()

    def wake(self) -> None:
        """The node calls this, from any thread, when it has gained or lost an entity."""
        self._changed = True
        self._woken.trigger()

    def spin_once(self, timeout: float) -> None:
        """Wait for something to do, and give all that is ready one turn."""
        if self._changed or self._watch.is_outdated():
            self._gather()
        now = time.monotonic()
        if now >= self._events_at:
            self._events_at = now + EVENT_PERIOD
            with _Watch(self._node, self._woken, events=True) as watch:
                watch.serve(0.0)
            return
        until = min((overdue for _, overdue in self._timers.values()), default=now + timeout)
        took = self._watch.serve(min(until - now, timeout))
        # After a long turn there may be new feedback, for which the timers can wait once.
        self._put_off = took > SLICE and not self._put_off
        if not self._put_off:
            self._run_timers()

    def shutdown(self) -> None:
        self._watch.close()

    def _gather(self) -> None:
        self._changed = False
        self._watch.close()
        self._watch, self._timers = _Watch(self._node, self._woken), {}
        for timer in self._watch.steady_timers:
            self._set_alarm(timer)

    def _run_timers(self) -> None:
        now = time.monotonic()
        due = [timer for timer, (at, _) in self._timers.items() if at <= now]
        for timer in sorted(due, key=lambda timer: self._timers[timer][1]):
            if self._changed or time.monotonic() > now + SLICE:
                return
            _call_timer(timer)
            self._set_alarm(timer)

    def _set_alarm(self, timer: Any) -> None:
        due = timer.handle.time_until_next_call() / 1e9 + time.monotonic()
        self._timers[timer] = due, due + SLACK * timer.handle.get_timer_period() / 1e9


class _Watch(ExitStack):
    """A wait set of the node's present entities. Those that are destroyed last until its end."""

    def __init__(self, node: Node, woken: GuardCondition, events: bool = False) -> None:
        super().__init__()
        self._groups: dict[Deferred, bool] = {}  # whether each was waiting
        self._woke = 0.0
        self.enter_context(node.context.handle)
        timers = self._hold(node.timers)
        self.steady_timers = [it for it in timers if it.clock.clock_type == ClockType.STEADY_TIME]
        # In the order of their turns. A guard that is found ready stays so no longer, so no call
        # goes before it: rclpy raises for a lifecycle transition that the present state lacks.
        kinds = (
            ("subscription", self._hold(node.subscriptions), _take_message),
            ("guard_condition", self._hold([woken, *node.guards]), lambda it: it.callback()),
            ("timer", [it for it in timers if it not in self.steady_timers], _call_timer),
            ("client", self._hold(node.clients), _take_response),
            ("service", self._hold(node.services), self._answer_some),
        )
        self._waitables, counts = [], NumberOfEntities(*(len(its) for _, its, _ in kinds))
        for waitable in list(node.waitables):
            if events or not hasattr(waitable, "event_type"):
                with suppress(InvalidHandle):
                    self.enter_context(waitable)
                    counts += waitable.get_num_entities()
                    self._waitables.append(waitable)
        self._set = rclpy_implementation.WaitSet(
            *(counts.num_subscriptions, counts.num_guard_conditions, counts.num_timers),
            *(counts.num_clients, counts.num_services, counts.num_events),
            node.context.handle,
        )
        self._handles = [
            (getattr(self._set, f"add_{kind}"), it.handle) for kind, its, _ in kinds for it in its
        ]
        self._kinds = [
            (kind, {it.handle.pointer: it for it in its}, run) for kind, its, run in kinds if its
        ]

    def is_outdated(self) -> bool:
        return any(group.waits() != waited for group, waited in self._groups.items())

    def serve(self, timeout: float) -> float:
        """Returns how long the callbacks took."""
        wait_set = self._set
        wait_set.clear_entities()
        for add, handle in self._handles:
            add(handle)
        for waitable in self._waitables:
            waitable.add_to_wait_set(wait_set)
        wait_set.wait(max(0, int(timeout * 1e9)))
        self._woke = time.monotonic()
        for kind, entities, run in self._kinds:
            for pointer in wait_set.get_ready_entities(kind):
                if (entity := entities.get(pointer)) and _is_wanted(entity):
                    run(entity)
        for waitable in self._waitables:
            with suppress(InvalidHandle, StopIteration):
                if waitable.is_ready(wait_set):
                    waitable.execute(waitable.take_data()).send(None)
        return time.monotonic() - self._woke

    def _answer_some(self, service: Any) -> None:
        """For as long as the messages have taken, so that a flood of those starves no caller."""
        end = 2 * time.monotonic() - self._woke
        while _answer(service) and time.monotonic() < end and _is_wanted(service):
            pass

    def _hold(self, entities: Any) -> list[Any]:
        held = []
        for entity in list(entities):
            if isinstance(group := entity.callback_group, Deferred) and self._groups.setdefault(
                group, group.waits()
            ):
                continue
            with suppress(InvalidHandle):
                self.enter_context(entity.handle)
                held.append(entity)
        return held


def _is_wanted(entity: Any) -> bool:
    """An earlier callback may have destroyed or deferred it."""
    try:
        with entity.handle:
            group = entity.callback_group
    except InvalidHandle:
        return False
    return not (isinstance(group, Deferred) and group.waits())


def _take_message(subscription: Any) -> None:
    if taken := subscription.handle.take_message(subscription.msg_type, subscription.raw):
        subscription.callback(taken[0])


def _call_timer(timer: Any) -> None:
    if timer.handle.is_timer_ready():
        timer.handle.call_timer()
        timer.callback()


def _take_response(client: Any) -> None:
    header, response = client.handle.take_response(client.srv_type.Response)
    if header is not None:
        with suppress(KeyError):  # the request was given up
            client.get_pending_request(header.request_id.sequence_number).set_result(response)


def _answer(service: Any) -> bool:
    request, header = service.handle.service_take_request(service.srv_type.Request)
    if header is not None:
        service.send_response(service.callback(request, service.srv_type.Response()), header)
    return header is not None
