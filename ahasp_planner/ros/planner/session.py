"""The coordinator's ROS driver: messages in as events, effects out as messages and journal entries.

All of it runs on the executor's one thread. Only the `Workers` run beside it.
"""

import math
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any

from rclpy.clock import Clock, ClockType

from ahasp_planner import msg
from ahasp_planner.execution import effects
from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.effects import Code, Reply
from ahasp_planner.execution.events import (
    EquipmentState,
    Event,
    Instant,
    JournalFailed,
    SecondPlanner,
    Tick,
)
from ahasp_planner.execution.journal import DiskFull, Journal, JournalError
from ahasp_planner.execution.settings import Settings
from ahasp_planner.history.archive import Archive, path_beside
from ahasp_planner.history.recorder import Recorder
from ahasp_planner.model import InputError, Problem
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.executor import Deferred
from ahasp_planner.ros.parameters import Parameters
from ahasp_planner.ros.planner import details, presence, services
from ahasp_planner.ros.planner.batteries import Batteries
from ahasp_planner.ros.planner.clocked import ClockedNode
from ahasp_planner.ros.planner.display import Display
from ahasp_planner.ros.planner.outbox import Outbox
from ahasp_planner.ros.planner.takeover import Takeover
from ahasp_planner.ros.planner.workers import Workers

POLL_PERIOD = 0.02  # how closely the end of a dwell is met
TICK_PERIOD = 0.1
DIAGNOSTICS_PERIOD = 0.5
DISPLAY_PERIOD = 0.2
BATTERY_PERIOD = 0.1
JOURNAL_PERIOD = 1.0  # how often one that has failed is tried again


class Session:
    """One active spell of the planner node. It goes on from the journal, as after a restart.

    It calls `give_up` if it finds only later that it should not have started.
    """

    def __init__(
        self,
        node: ClockedNode,
        plant: Problem,
        settings: Settings,
        journal: Path,
        values: Parameters,
        read_plant: Callable[[], Problem],
        give_up: Callable[[InputError], None],
    ) -> None:
        self._node, self._settings, self._values, self.plant = node, settings, values, plant
        self._frame_id, self._read_plant, self._give_up = values["frame_id"], read_plant, give_up
        self._next_tick, self._started, self._has_read = 0.0, False, False
        self._failure: JournalError | None = None
        self._unrecorded: list[Event] = []  # requests that met a full disk, and got no answer
        self._orders_taken = 0
        with ExitStack() as cleanup:
            self._journal = Journal(journal)
            cleanup.callback(self._journal.close)
            self.history = Recorder(Archive(path_beside(journal)))
            cleanup.callback(self.history.close)
            self._presence = presence.Presence(node, journal, self._on_rival)
            cleanup.callback(self._presence.close)
            self._reports = topics.AGV_STATES.subscribe(node, self._on_agv_states)
            cleanup.callback(node.destroy_subscription, self._reports)
            self._takeover = Takeover(self._presence, values["listen_time"])
            self._takeover.listen(self._reports)
            if self._presence.senior:
                raise self._one_too_many()
            self._workers = Workers(node, values, self.tell)
            cleanup.callback(lambda: self._workers.close())
            self._connect(cleanup)
            try:
                self._start()
            except DiskFull as error:  # it could not even be read, so there is nothing to show
                self._follow(Coordinator(plant, settings, {}, 0, self._now()), 0)
                self._on_journal_error(error)
            if (halted := self.coordinator.halted) and not self._is_full():
                raise InputError(halted.message)
            self.close, self._started = cleanup.pop_all().close, True
        self._log_state()

    def tell(self, event: Event) -> Reply | None:
        """Hand the coordinator an event, carry out its effects, and return its reply if any."""
        reply, recorded, now = None, False, self._now()
        for effect in (told := self.coordinator.handle(event, now)):
            match effect:
                case effects.Record():
                    try:
                        self._journal.write(effect.entries)
                    except JournalError as error:
                        self._on_journal_error(error)
                        return self.tell(event)
                    recorded = True
                case effects.Search() | effects.Fire() | effects.Lay():
                    self._workers.start(effect)
                case Reply():
                    reply = effect
                    self._orders_taken += recorded and reply.code is Code.OK
                case effects.CommandSequence() | effects.EquipmentRequest() if self._takeover.hold(
                    effect
                ):
                    pass
                case _:
                    self._outbox.put(effect)
        for sequence in () if self.coordinator.halted else self._takeover.release():
            self._outbox.put(sequence)
        self._details.time(event, told, now.steady)
        self.history.note(event, told)
        if recorded or isinstance(event, Tick):
            self._display.log_fitness()
        return reply

    def reload(self) -> Reply:
        """Go on from the journal in the plant as its file is now, unless that cannot be done."""
        if not self.coordinator.halted:
            try:
                self._run(self._read_plant())
            except InputError as error:
                return Reply(Code.BAD_PLANT, f"{error}; the old plant runs on")
            except DiskFull as error:
                self._on_journal_error(error)
        if halted := self.coordinator.halted:
            return Reply(*halted)
        news = f"{len(self.plant.site.stations)} stations and {len(self.plant.starts)} AGVs"
        self._node.get_logger().info(f"Reloaded the plant: {news}")
        return Reply(Code.OK, f"runs with {news}")

    def stamped(self, message: Any) -> Any:
        conversions.set_time(message.header.stamp, self.coordinator.view.now)
        message.header.frame_id = self._frame_id
        return message

    def _start(self) -> None:
        try:
            self._run(self.plant)
        except InputError as error:
            raise InputError(error.cause, file=str(self._journal.path)) from None

    def _run(self, plant: Problem) -> None:
        """Go on from the journal. If that raises `InputError` or `DiskFull`, nothing changes."""
        epoch = time.time_ns() // 10**6
        coordinator = Coordinator(plant, self._settings, self._journal.read(), epoch, self._now())
        self.plant, self._failure, self._has_read = plant, None, True
        self._workers.close()
        self._workers = Workers(self._node, self._values, self.tell)
        self._follow(coordinator, epoch)
        if self._presence.rival:  # it came while the journal was out of order
            self.tell(SecondPlanner(self._presence.rival))
        self._tick()

    def _follow(self, coordinator: Coordinator, epoch: int) -> None:
        self._takeover.forget()
        self._outbox.set_plant(self.plant)
        self.coordinator = coordinator
        self._batteries.follow(self.plant.starts)
        self._display.follow(coordinator, epoch)
        self.history.follow(coordinator)

    def _connect(self, cleanup: ExitStack) -> None:
        node, steady = self._node, Clock(clock_type=ClockType.STEADY_TIME)

        def publisher(topic: topics.Topic) -> Any:
            created = topic.publisher(node)
            cleanup.callback(node.destroy_publisher, created)
            return created

        self._outbox = Outbox(node, publisher, self.stamped)
        self._display = Display(node, publisher, self.stamped, self._frame_id)
        archive = self.history.archive
        self._details = details.Details(publisher(topics.FLEET_DETAILS), self.stamped, archive)
        self._batteries = Batteries(node, self.tell)
        cleanup.callback(self._outbox.close)
        cleanup.callback(self._batteries.close)
        # A caller is told of a full disk. The topic has nobody to tell, so its requests wait.
        calls = Deferred(lambda: self._takeover.waits)
        messages = Deferred(lambda: self._takeover.waits or self._is_full())
        requests = topics.TASK_REQUESTS.subscribe(
            node, lambda m: self._on_request(conversions.request_from(m)), callback_group=messages
        )
        cleanup.callback(node.destroy_subscription, requests)
        states = topics.EQUIPMENT_STATES.subscribe(node, self._on_equipment_state)
        cleanup.callback(node.destroy_subscription, states)
        for name, (kind, serve) in services.SERVICES.items():
            service = node.create_service(
                kind, f"~/{name}", partial(serve, self), callback_group=calls, **services.QOS
            )
            cleanup.callback(node.destroy_service, service)
        for period, job in (
            (POLL_PERIOD, self._poll),
            (presence.PERIOD, self._mind_others),
            (JOURNAL_PERIOD, self._try_journal),
            (BATTERY_PERIOD, self._batteries.read),
            (DIAGNOSTICS_PERIOD, lambda: self._display.diagnose(self._workers, self._journal.path)),
            (details.PERIOD, self._review),
            (DISPLAY_PERIOD, self._display.refresh),
        ):
            cleanup.callback(node.destroy_timer, node.create_timer(period, job, clock=steady))

    def _now(self) -> Instant:
        return Instant(self._node.seconds(), time.monotonic())

    def _on_agv_states(self, first: msg.AgvState) -> None:
        """Take what else is queued too: each turn of the executor has a cost of its own."""
        reports = []
        for message in (first, *topics.queued(self._reports, topics.AGV_STATES.qos.depth)):
            if message.agv in self.plant.starts:
                self._display.poses[message.agv] = message.pose
                reports.append(conversions.report_from(message))
            else:
                self._display.note_stranger(message.agv)
        if not self._has_read:
            return
        self._takeover.watch(reports)
        if not self._takeover.waits:
            for report in reports:
                self.tell(report)

    def _on_equipment_state(self, state: msg.EquipmentState) -> None:
        if state.name not in self.plant.guards.named:
            self._display.note_stranger(state.name, "equipment")
        elif self._has_read:
            fault = state.fault[: conversions.MAX_ERROR_LENGTH]
            self.tell(EquipmentState(state.name, state.granted_id, fault))

    def _on_request(self, request: Event) -> None:
        self.tell(request)
        if self._is_full():
            self._unrecorded.append(request)

    def _mind_others(self) -> None:
        if self._presence.senior:
            self._give_up(self._one_too_many())
            return
        self._presence.announce()
        self._display.note_doubt(self._takeover.doubt)

    def _review(self) -> None:
        if trouble := self.history.review():
            self._node.get_logger().warning(trouble)
        self._details.refresh(self.coordinator.view, self._takeover.doubt)

    def _one_too_many(self) -> InputError:
        words = f"another planner runs in {self._node.get_namespace()}: {self._presence.senior}"
        if self._orders_taken:
            words += (
                f". This one has commanded nothing, but has taken {self._orders_taken} of the tasks"
                f" and orders into {self._journal.path}: give those to the other"
            )
        return InputError(words)

    def _on_rival(self, other: str) -> None:
        self.tell(SecondPlanner(other))
        self._log_state()

    def _on_journal_error(self, error: JournalError) -> None:
        self._failure = error
        self.tell(JournalFailed(str(error)))
        if self._started:  # a failed start is told by the node
            self._log_state()

    def _is_full(self) -> bool:
        return isinstance(self._failure, DiskFull)

    def _try_journal(self) -> None:
        """The halted coordinator is ahead of the disk, so a new one goes on from what is there."""
        if not self._failure:
            return
        with suppress(JournalError):
            self._journal.check_room()
            try:
                if self._has_read:
                    self._journal.write({})
                self._start()
            except InputError as error:
                self._give_up(error)
                return
        if not self._failure:
            self._log_state()
            requests, self._unrecorded = self._unrecorded, []
            for request in requests:
                self._on_request(request)

    def _log_state(self) -> None:
        log = self._node.get_logger()
        if halted := self.coordinator.halted:
            log.error(halted.message)
        else:
            count = len(self.coordinator.view.open)
            log.info(f"Running with {count} open tasks from the journal {self._journal.path}")

    def _poll(self) -> None:
        self._outbox.poll()
        wake_at, is_due = self.coordinator.wake_at, time.monotonic() >= self._next_tick
        if is_due or (wake_at < math.inf and self._node.seconds() >= wake_at):
            self._tick()

    def _tick(self) -> None:
        self._next_tick = time.monotonic() + TICK_PERIOD
        self.tell(Tick())
