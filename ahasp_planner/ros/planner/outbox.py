"""Publishes the coordinator's effects: new commands at once, and all else in the gaps of feedback.

A new plan can change hundreds of task states and previews, and Python is slow to make messages.
"""

import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from typing import Any

from rclpy.node import Node

from ahasp_planner import msg
from ahasp_planner.execution.effects import (
    CommandSequence,
    EquipmentRequest,
    Marking,
    Schedule,
    TaskState,
)
from ahasp_planner.model import Problem
from ahasp_planner.ros import conversions, topics

SLICE = 0.001  # seconds of publishing before the executor gets to look for feedback again
PAUSE_PER_TASK = 0.001  # seconds between two schedules, which keeps them to 4% of a core

News = CommandSequence | TaskState | Schedule | Marking


class Outbox:
    def __init__(
        self,
        node: Node,
        publisher: Callable[[topics.Topic], Any],
        stamped: Callable[[Any], Any],
    ) -> None:
        self._node, self._stamped = node, stamped
        self._commands: dict[str, Any] = {}
        self._requests: dict[str, Any] = {}
        self._task_states = publisher(topics.TASK_STATES)
        self._schedule, self._marking = publisher(topics.SCHEDULE), publisher(topics.MARKING)
        self._released: dict[str, object] = {}  # what each AGV was last told to run
        # A topic of depth 1 has one key, so that only its latest message is ever made.
        self._waiting: OrderedDict[Hashable, News] = OrderedDict()
        # A task that only has other times or AGVs goes last, and only its latest state does.
        self._retimed: OrderedDict[str, TaskState] = OrderedDict()
        self._statuses: dict[str, object] = {}  # each open task's, with its reason
        self._drafting: Iterator[None] | None = None  # the schedule's message, while it is made
        self._early: Schedule | None = None  # one that came too soon after the last
        self._pause_until = 0.0
        self._more = node.create_guard_condition(self._publish_some)

    def set_plant(self, plant: Problem) -> None:
        """An AGV that stays keeps its publisher, and so has nothing to discover anew."""
        self._flush()
        self._site = plant.site
        for publishers, names, topic in (
            (self._commands, plant.starts.keys(), topics.commands),
            (self._requests, plant.guards.named.keys(), topics.equipment_request),
        ):
            for name in publishers.keys() - names:
                self._node.destroy_publisher(publishers.pop(name))
            for name in names - publishers.keys():
                publishers[name] = topic(name).publisher(self._node)

    def put(self, news: News | EquipmentRequest) -> None:
        if isinstance(news, EquipmentRequest):
            fields = {"purpose": int(news.purpose), "agv": news.agv, "task_id": news.task_id}
            self._requests[news.name].publish(msg.EquipmentRequest(id=news.id, **fields))
            return
        if isinstance(news, Schedule):
            self._early = news if time.monotonic() < self._pause_until else None
            if self._early:
                return
            self._pause_until = time.monotonic() + PAUSE_PER_TASK * len(news.tasks)
        key: Hashable = object() if isinstance(news, TaskState) else type(news)
        if isinstance(news, CommandSequence):
            key = news.agv
            if news.commands and news.commands != self._released.get(news.agv):
                self._waiting.pop(key, None)
                self._publish(news)
                return
        if not self._busy:
            self._more.trigger()
        if isinstance(news, TaskState):
            status, before = (news.status, news.reason), self._statuses.pop(news.id, None)
            if not news.status.is_final:
                self._statuses[news.id] = status
            if status == before:
                self._retimed[news.id] = news
                return
            self._retimed.pop(news.id, None)
        self._waiting[key] = news

    def poll(self) -> None:
        if self._early:
            self.put(self._early)

    def close(self) -> None:
        self._flush()
        for publisher in (*self._commands.values(), *self._requests.values()):
            self._node.destroy_publisher(publisher)
        self._node.destroy_guard_condition(self._more)

    @property
    def _busy(self) -> bool:
        return bool(self._waiting or self._drafting or self._retimed)

    def _flush(self) -> None:
        self._pause_until = 0.0
        self.poll()
        while self._busy:
            self._publish_some()

    def _publish_some(self) -> None:
        end = time.monotonic() + SLICE
        while self._busy and time.monotonic() < end:
            if self._drafting:
                next(self._drafting, None)
            else:
                self._publish((self._waiting or self._retimed).popitem(last=False)[1])
        if self._busy:
            self._more.trigger()

    def _draft(self, schedule: Schedule) -> Iterator[None]:
        tasks = []
        for task in conversions.scheduled_tasks(schedule):
            tasks.append(task)
            yield
        self._schedule.publish(self._stamped(conversions.schedule(schedule, tasks)))
        self._drafting = None

    def _publish(self, news: News) -> None:
        match news:
            case CommandSequence():
                self._released[news.agv] = news.commands
                publisher = self._commands[news.agv]
                message = conversions.command_sequence(news, self._site)
            case TaskState():
                publisher, message = self._task_states, conversions.task_state(news)
                if news.reason.code:
                    line = f"{news.id!r} is {news.status.name}: {news.reason.message!r}"
                    self._node.get_logger().warning(line)
            case Schedule():
                self._drafting = self._draft(news)
                return
            case Marking():
                publisher, message = self._marking, conversions.marking(news)
        publisher.publish(self._stamped(message))
