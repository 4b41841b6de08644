"""The coordinator's ROS driver: messages in as events, effects out as messages and journal entries.

All of it runs on the executor's one thread. Only the `Workers` run beside it.
"""

import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from ahasp_planner import msg
from ahasp_planner.execution import effects
from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.effects import Code, Reply
from ahasp_planner.execution.events import Event, Instant, JournalFailed, SecondPlanner, Tick
from ahasp_planner.execution.journal import Journal, JournalError
from ahasp_planner.execution.settings import Settings
from ahasp_planner.model import InputError, Problem
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.parameters import Parameters
from ahasp_planner.ros.planner import presence, services
from ahasp_planner.ros.planner.batteries import Batteries
from ahasp_planner.ros.planner.display import Display
from ahasp_planner.ros.planner.outbox import Outbox
from ahasp_planner.ros.planner.workers import Workers

POLL_PERIOD = 0.02  # how closely the end of a dwell is met
TICK_PERIOD = 0.1
DIAGNOSTICS_PERIOD = 0.5
DISPLAY_PERIOD = 0.2
BATTERY_PERIOD = 0.1
REPORTS_AT_ONCE = 100


class Session:
    """One active spell of the planner node. It goes on from the journal, as after a restart."""

    def __init__(
        self,
        node: Node,
        plant: Problem,
        settings: Settings,
        journal: Path,
        values: Parameters,
        read_plant: Callable[[], Problem],
    ) -> None:
        self._node, self._settings, self._values = node, settings, values
        self._frame_id, self._read_plant = values["frame_id"], read_plant
        self._last_tick, self._started = 0.0, False
        with ExitStack() as cleanup:
            self._journal = Journal(journal)
            cleanup.callback(self._journal.close)
            self._presence = presence.Presence(node, journal, self._on_second_planner)
            cleanup.callback(self._presence.close)
            self._presence.take_charge(values["listen_time"])
            self._workers = Workers(node, values, self.tell)
            cleanup.callback(lambda: self._workers.close())
            self._connect(cleanup)
            try:
                self._run(*self._restore(plant))
            except InputError as error:
                raise InputError(error.cause, file=str(journal)) from None
            if halted := self.coordinator.halted:
                raise InputError(halted.message)
            self.close, self._started = cleanup.pop_all().close, True
        open_tasks = len(self.coordinator.state.jobs)
        node.get_logger().info(f"Running with {open_tasks} open tasks from the journal {journal}")

    def tell(self, event: Event) -> Reply | None:
        """Hand the coordinator an event, carry out its effects, and return its reply if any."""
        reply = None
        for effect in self.coordinator.handle(event, self._now()):
            match effect:
                case effects.Record():
                    try:
                        self._journal.write(effect.entries)
                    except JournalError as error:
                        self._halt(JournalFailed(str(error)))
                        return self.tell(event)
                case effects.Search():
                    self._workers.search(effect)
                case effects.Lay():
                    self._workers.lay(effect)
                case Reply():
                    reply = effect
                case _:
                    self._outbox.put(effect)
        self._display.log_fitness()
        return reply

    def reload(self) -> Reply:
        """Go on from the journal in the plant as its file is now, unless that cannot be done."""
        if not self.coordinator.halted:
            try:
                restored = self._restore(self._read_plant())
            except InputError as error:
                return Reply(Code.BAD_PLANT, f"{error}; the old plant runs on")
            self._workers.close()
            self._workers = Workers(self._node, self._values, self.tell)
            self._run(*restored)
        if halted := self.coordinator.halted:
            return Reply(*halted)
        plant = self.coordinator.state.plant
        news = f"{len(plant.site.stations)} stations and {len(plant.starts)} AGVs"
        self._node.get_logger().info(f"Reloaded the plant: {news}")
        return Reply(Code.OK, f"runs with {news}")

    def stamped(self, message: Any) -> Any:
        conversions.set_time(message.header.stamp, self.coordinator.state.now.clock)
        message.header.frame_id = self._frame_id
        return message

    def _restore(self, plant: Problem) -> tuple[Coordinator, int]:
        epoch = time.time_ns() // 10**6
        return Coordinator(plant, self._settings, self._journal.read(), epoch, self._now()), epoch

    def _run(self, coordinator: Coordinator, epoch: int) -> None:
        self._outbox.set_plant(coordinator.state.plant)
        self.coordinator = coordinator
        self._batteries.follow(coordinator.state.plant.starts)
        self._display.follow(coordinator, epoch)
        self._tick()

    def _connect(self, cleanup: ExitStack) -> None:
        node, steady = self._node, Clock(clock_type=ClockType.STEADY_TIME)

        def publisher(topic: topics.Topic) -> Any:
            created = topic.publisher(node)
            cleanup.callback(node.destroy_publisher, created)
            return created

        self._outbox = Outbox(node, publisher, self.stamped)
        self._display = Display(node, publisher, self.stamped, self._frame_id)
        self._batteries = Batteries(node, self.tell)
        cleanup.callback(self._outbox.close)
        cleanup.callback(self._batteries.close)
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
            (presence.PERIOD, self._presence.announce),
            (BATTERY_PERIOD, self._batteries.read),
            (DIAGNOSTICS_PERIOD, lambda: self._display.diagnose(self._workers, self._journal.path)),
            (DISPLAY_PERIOD, self._display.refresh),
        ):
            cleanup.callback(node.destroy_timer, node.create_timer(period, job, clock=steady))

    def _now(self) -> Instant:
        return Instant(self._node.get_clock().now().nanoseconds / 1e9, time.monotonic())

    def _on_agv_states(self, first: msg.AgvState) -> None:
        """Take what else is queued too: the executor needs ten times as long to hand one over."""
        self._on_agv_state(first)
        for message in topics.queued(self._reports, REPORTS_AT_ONCE):
            self._on_agv_state(message)

    def _on_agv_state(self, message: msg.AgvState) -> None:
        if message.agv in self.coordinator.state.agvs:
            self._display.poses[message.agv] = message.pose
            self.tell(conversions.report_from(message))
        else:
            self._display.note_stranger(message.agv)

    def _on_second_planner(self, other: str) -> None:
        if not self.coordinator.halted:
            self._halt(SecondPlanner(other))

    def _halt(self, cause: JournalFailed | SecondPlanner) -> None:
        self.tell(cause)
        if self._started and (halted := self.coordinator.halted):  # a failed start is told by node
            self._node.get_logger().fatal(halted.message)

    def _poll(self) -> None:
        now = self._now()
        if now.clock >= self.coordinator.wake_at or now.steady - self._last_tick >= TICK_PERIOD:
            self._tick()

    def _tick(self) -> None:
        self._last_tick = time.monotonic()
        self.tell(Tick())
