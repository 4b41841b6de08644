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
from ahasp_planner.execution.journal import Journal, JournalError
from ahasp_planner.execution.settings import Settings
from ahasp_planner.model import Problem
from ahasp_planner.model.checks import in_file
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.parameters import Parameters
from ahasp_planner.ros.planner import diagnostics, markers, services
from ahasp_planner.ros.planner.display import Display
from ahasp_planner.ros.planner.outbox import Outbox
from ahasp_planner.ros.planner.searcher import Searcher

POLL_PERIOD = 0.02  # how closely the end of a dwell is met
TICK_PERIOD = 0.1
DIAGNOSTICS_PERIOD = 0.5
MARKERS_PERIOD = 0.2
REPORTS_AT_ONCE = 100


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
            with in_file(journal):
                epoch, now = time.time_ns() // 10**6, self._now()
                self._epoch = epoch
                self.coordinator = Coordinator(plant, settings, self.journal.read(), epoch, now)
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
                        self._node.get_logger().fatal(str(error))
                        return self.tell(event)
                case effects.Search():
                    self.searcher.start(effect)
                case effects.Reply():
                    return effect
                case _:
                    self._outbox.put(effect)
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

        self._outbox = Outbox(node, self._plant, publisher, self.stamped)
        self._markers = markers.Markers(publisher(markers.TOPIC), self._frame_id)
        self._display = Display(node, self.coordinator, self._epoch, publisher, self.stamped)
        self._markers.poses = self._display.poses
        self._diagnostics = publisher(diagnostics.TOPIC)
        cleanup.callback(self._outbox.close)
        self._reports = topics.AGV_STATES.subscribe(node, self._on_agv_states)
        requests = topics.TASK_REQUESTS.subscribe(
            node, lambda request: self.tell(conversions.request_from(request))
        )
        for subscription in (self._reports, requests):
            cleanup.callback(node.destroy_subscription, subscription)
        for name, (kind, serve) in services.SERVICES.items():
            service = node.create_service(kind, f"~/{name}", partial(serve, self), **services.QOS)
            cleanup.callback(node.destroy_service, service)
        for period, job in (
            (POLL_PERIOD, self._poll),
            (DIAGNOSTICS_PERIOD, self._diagnose),
            (MARKERS_PERIOD, self._display.refresh),
            (MARKERS_PERIOD, lambda: self._markers.publish(self.coordinator.state)),
        ):
            cleanup.callback(node.destroy_timer, node.create_timer(period, job, clock=steady))

    def _now(self) -> Instant:
        return Instant(self._node.get_clock().now().nanoseconds / 1e9, time.monotonic())

    def _on_agv_states(self, first: msg.AgvState) -> None:
        """Take what else is queued too: the executor needs ten times as long to hand one over."""
        self._on_agv_state(first)
        for _ in range(REPORTS_AT_ONCE):
            with self._reports.handle:
                taken = self._reports.handle.take_message(msg.AgvState, False)
            if taken is None:
                return
            self._on_agv_state(taken[0])

    def _on_agv_state(self, message: msg.AgvState) -> None:
        if message.agv in self._plant.starts:
            self._markers.poses[message.agv] = message.pose
            self.tell(conversions.report_from(message))
        else:
            self._display.note_stranger(message.agv)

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
        self._diagnostics.publish(self.stamped(report))
