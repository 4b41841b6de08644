"""The coordinator's ROS driver: messages in as events, effects out as messages and journal entries.

All of it runs on the executor's one thread. Only the search runs beside it.
"""

import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from ahasp_planner import msg
from ahasp_planner.execution import effects
from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.events import Event, Instant, JournalFailed, Tick
from ahasp_planner.execution.journal import Journal, JournalError, read_records
from ahasp_planner.execution.settings import Settings
from ahasp_planner.model import InputError, Problem
from ahasp_planner.ros import conversions, diagnostics, markers, services, topics
from ahasp_planner.ros.parameters import Parameters
from ahasp_planner.ros.searcher import Searcher

POLL_PERIOD = 0.02  # how closely the end of a dwell is met
TICK_PERIOD = 0.1
DIAGNOSTICS_PERIOD = 0.5
MARKERS_PERIOD = 0.2


class Session:
    """One active spell of the planner node. It goes on from the journal, as after a restart."""

    def __init__(
        self, node: Node, plant: Problem, settings: Settings, journal: Path, values: Parameters
    ) -> None:
        self._node, self._plant, self._frame_id = node, plant, values["frame_id"]
        self._last_tick = 0.0
        with ExitStack() as cleanup:
            self.journal = Journal(journal)
            cleanup.callback(self.journal.close)
            try:
                epoch, now = time.time_ns() // 10**6, self._now()
                self.coordinator = Coordinator(plant, settings, read_records(journal), epoch, now)
            except InputError as error:
                raise InputError(error.cause, file=str(journal)) from None
            self.searcher = Searcher(node, values, self.tell)
            cleanup.callback(self.searcher.close)
            self._connect(cleanup)
            self._tick()
            self.close = cleanup.pop_all().close
        open_tasks = len(self.coordinator.state.jobs)
        node.get_logger().info(f"Running with {open_tasks} open tasks from the journal {journal}")

    def tell(self, event: Event) -> effects.Reply | None:
        """Hand the coordinator an event, carry out its effects, and return its reply if any."""
        for effect in self.coordinator.handle(event, self._now()):
            match effect:
                case effects.Record():
                    try:
                        self.journal.write(effect.entries)
                    except JournalError as error:
                        self.tell(JournalFailed(str(error)))
                        self._node.get_logger().fatal(self.coordinator.halted)
                        return self.tell(event)
                case effects.CommandSequence():
                    message = conversions.command_sequence(effect, self._plant.site)
                    self._publish(self._commands[effect.agv], message)
                case effects.TaskState():
                    self._publish(self._task_states, conversions.task_state(effect))
                    if effect.reason.code:
                        news = f"{effect.id!r} is {effect.status.name}: {effect.reason.message!r}"
                        self._node.get_logger().warning(news)
                case effects.Schedule():
                    self._publish(self._schedule, conversions.schedule(effect))
                case effects.Marking():
                    self._publish(self._marking, conversions.marking(effect))
                case effects.Search():
                    self.searcher.start(effect)
                case effects.Reply():
                    return effect
        return None

    def stamped(self, message: Any) -> Any:
        conversions.set_time(message.header.stamp, self.coordinator.state.now.clock)
        message.header.frame_id = self._frame_id
        return message

    def _connect(self, cleanup: ExitStack) -> None:
        node, steady = self._node, Clock(clock_type=ClockType.STEADY_TIME)

        def publisher(topic: topics.Topic) -> Any:
            created = topic.publisher(node)
            cleanup.callback(node.destroy_publisher, created)
            return created

        self._commands = {agv: publisher(topics.commands(agv)) for agv in self._plant.starts}
        self._task_states = publisher(topics.TASK_STATES)
        self._schedule, self._marking = publisher(topics.SCHEDULE), publisher(topics.MARKING)
        self._markers = markers.Markers(publisher(markers.TOPIC), self._frame_id)
        self._diagnostics = publisher(diagnostics.TOPIC)
        for topic, callback in (
            (topics.AGV_STATES, self._on_agv_state),
            (topics.TASK_REQUESTS, lambda request: self.tell(conversions.request_from(request))),
        ):
            cleanup.callback(node.destroy_subscription, topic.subscribe(node, callback))
        for name, (kind, serve) in services.SERVICES.items():
            service = node.create_service(kind, f"~/{name}", partial(serve, self), **services.QOS)
            cleanup.callback(node.destroy_service, service)
        for period, job in (
            (POLL_PERIOD, self._poll),
            (DIAGNOSTICS_PERIOD, self._diagnose),
            (MARKERS_PERIOD, lambda: self._markers.publish(self.coordinator.state)),
        ):
            cleanup.callback(node.destroy_timer, node.create_timer(period, job, clock=steady))

    def _now(self) -> Instant:
        return Instant(self._node.get_clock().now().nanoseconds / 1e9, time.monotonic())

    def _on_agv_state(self, message: msg.AgvState) -> None:
        if message.agv in self._plant.starts:
            self._markers.poses[message.agv] = message.pose
            self.tell(conversions.report_from(message))
        else:
            news = f"The plant has no AGV {message.agv[:128]!r}, which reports"
            self._node.get_logger().warning(news, throttle_duration_sec=10.0)

    def _poll(self) -> None:
        now = self._now()
        if now.clock >= self.coordinator.wake_at or now.steady - self._last_tick >= TICK_PERIOD:
            self._tick()

    def _tick(self) -> None:
        self._last_tick = time.monotonic()
        self.tell(Tick())

    def _diagnose(self) -> None:
        name = self._node.get_fully_qualified_name()
        report = diagnostics.report(name, self.coordinator, self.searcher, self.journal.path)
        self._publish(self._diagnostics, report)

    def _publish(self, publisher: Any, message: Any) -> None:
        publisher.publish(self.stamped(message))
