"""One VDA 5050 vehicle as an AGV that follows the wire rules.

`handle(event, now)` returns effects, which are to be carried out in their order.
"""

import random
from typing import NamedTuple

from ahasp_planner.execution.effects import Command, CommandSequence, CommandType
from ahasp_planner.execution.events import AgvStatus, Report
from ahasp_planner.model import Problem
from ahasp_planner.vda5050.acts import Charge, Handle, is_held_by_charger, stop_charging
from ahasp_planner.vda5050.body import Body, Memory
from ahasp_planner.vda5050.config import ActionSpec, Vehicle
from ahasp_planner.vda5050.drive import Drive
from ahasp_planner.vda5050.factsheet import Factsheet
from ahasp_planner.vda5050.job import Job
from ahasp_planner.vda5050.link import STATE_PERIOD, Link
from ahasp_planner.vda5050.order import Failed, Forgotten
from ahasp_planner.vda5050.outbox import MAX_INSTANT_STATES, Now, Publish

_JOBS: dict[CommandType, type[Job]] = {CommandType.MOVE: Drive, CommandType.CHARGE: Charge}


class Received(NamedTuple):
    topic: str  # its last level
    payload: bytes
    retained: bool = False


class Connected(NamedTuple):
    """The bridge has reached the broker, or lost it."""

    connected: bool


class Correct(NamedTuple):
    """An operator's word on what the vehicle cannot report."""

    attached_to: str
    loaded: bool


class Closed(NamedTuple):
    """A task is over. Even if an operator has ended it, its pair is apart and empty."""

    task_id: str


class Tick(NamedTuple):
    """Time has passed. It is answered with a `Status`, which is the heartbeat."""


class Status(NamedTuple):
    report: Report
    x: float
    y: float
    yaw: float
    battery: float | None


Event = CommandSequence | Received | Connected | Correct | Closed | Tick
Effect = Memory | Publish | Status


class Agv:
    def __init__(self, vehicle: Vehicle, plant: Problem, memory: Memory, seed: int) -> None:
        """The `seed` must differ at each start: boot ids and order ids come from it."""
        self._random = random.Random(seed)
        self.link = Link(vehicle, self._random.randrange(100_000_000, 800_000_000))
        self._body = Body(self.link, plant, memory)
        self._job: Job | None = None
        self._unwanted = ""  # an order to cancel, whenever it shows
        self._sequence = 0
        self._last: Report | None = None
        self._shortfalls: tuple[Factsheet, tuple[str, ...]] = Factsheet(), ()
        self._boot()

    @property
    def trouble(self) -> str:
        """Why it is FAILED, or nothing."""
        return self._fault() or self._error

    @property
    def warnings(self) -> tuple[str, ...]:
        link, sheet = self.link, self.link.factsheet
        if sheet != self._shortfalls[0]:  # they take a look at the whole site
            self._shortfalls = sheet, tuple(sheet.shortfalls(link.vehicle, self._body.plant))[:3]
        hint = self._job.hint if self._job else ""
        return tuple(filter(None, (hint, *link.warnings, *self._shortfalls[1])))

    def handle(self, event: Event, now: Now) -> list[Effect]:
        link, body = self.link, self._body
        before = body.memory
        link.outbox.begin(now)
        self._take_in(event)
        if not link.absence:
            body.observe()
            link.ask_for_factsheet()
            self._work()
            self._tidy()
        elif link.is_hibernating:  # where it stands is not known
            self._wake()
        link.keep_in_touch(self._job.awaits_news if self._job else self._has_leftover())
        effects: list[Effect] = [body.memory] if body.memory != before else []
        effects += link.outbox.messages
        if link.latest:  # of a vehicle that has never been heard, nothing true can be said
            status = self._status()
            if isinstance(event, Tick) or status.report != self._last:
                self._last, self._sequence = status.report, self._sequence + 1
                report = status.report._replace(sequence=self._sequence)
                effects.append(status._replace(report=report))
        return effects

    def _boot(self) -> None:
        """To a new boot, the planner sends again whatever does not show as done."""
        self._boot_id = self._random.getrandbits(63) + 1
        self._released: tuple[Command, ...] = ()
        self._preview: tuple[Command, ...] = ()
        self._started = self._completed = self._failed = 0
        self._error = ""

    def _take_in(self, event: Event) -> None:
        body = self._body
        if isinstance(event, Received):
            self.link.receive(*event)
        elif isinstance(event, Connected):
            self.link.set_connected(event.connected)
        elif isinstance(event, Correct):
            partner = event.attached_to or body.memory.partner
            body.remember(attached=bool(event.attached_to), partner=partner, loaded=event.loaded)
        elif isinstance(event, Closed):
            if event.task_id == body.memory.task:
                body.remember(attached=False, loaded=False, reported=True)
        elif isinstance(event, CommandSequence):
            is_late = 0 < event.highest_id < self._started
            if event.boot_id == self._boot_id and not is_late:
                self._released, self._preview = event.commands, event.preview
                if self._started and not self._is_released(self._started):
                    body.remember(reported=True)

    def _is_released(self, id: int) -> bool:
        return any(command.id == id for command in self._released)

    def _next(self) -> Command | None:
        if self._error and self._is_released(self._failed):
            return None
        return next((command for command in self._released if command.id > self._started), None)

    def _work(self) -> None:
        try:
            self._follow()
            if not self._job and (command := self._next()) and not self._fault():
                self._start(command)
            if job := self._job:
                self._lead(job)
        except Failed as failure:
            self._give_up(str(failure))
        except Forgotten:
            if self._job and self._job.commands:
                self._boot()
            self._give_up("")

    def _start(self, command: Command) -> None:
        link, body = self.link, self._body
        cause = ""
        if command.type is not CommandType.CHARGE:
            if not is_held_by_charger(link, body):
                body.remember(charging=False)
            elif link.is_hibernating:
                cause = self._wake()
            else:
                cause = stop_charging(link, body, command)
            if body.memory.charging and not cause:
                return
        self._job = _JOBS.get(command.type, Handle)(link, body, command)
        self._started, self._failed, self._error = command.id, 0, ""
        if cause:
            raise Failed(cause)
        self._follow()

    def _follow(self) -> None:
        if not (job := self._job):
            return
        opened = list(job.commands)
        try:
            job.follow()
        finally:
            for command in opened[: len(opened) - len(job.commands)]:
                self._completed = command.id
        if not all(self._is_released(command.id) for command in job.commands):
            job.withdraw()
        if job.is_over:
            self._job = None

    def _wake(self) -> str:
        """Returns why that is hopeless, or nothing."""
        link, spec = self.link, self.link.vehicle.actions["wake"]
        if spec and link.takes_actions and not link.urge(spec):
            return f"it is hibernating, and does not obey {spec.type}"
        return ""

    def _lead(self, job: Job) -> None:
        if self.link.is_hibernating and (cause := self._wake()):
            raise Failed(cause)
        for _ in range(1 if job.order else 2):  # a drive first finds where it begins
            while (command := self._next()) and job.extend(command):
                self._started = command.id
            # A horizon would stand in the way of a command that is no part of this job.
            job.lead(() if command else self._preview)

    def _give_up(self, error: str) -> None:
        job, self._job = self._job, None
        assert job
        if job.order:
            self._unwanted = job.order.id
        if error and job.commands and self._is_released(job.commands[0].id):
            self._failed, self._error = job.commands[0].id, error
            # What is queued behind it would start where the vehicle is not.
            self._started = max(command.id for command in self._released)

    def _has_leftover(self) -> bool:
        return not self.link.absence and not self._job and self.link.is_busy

    def _tidy(self) -> None:
        """Cancel what we have given up. An order from before may first run to its base's end."""
        link, state = self.link, self.link.state
        if not link.takes_actions or link.is_hibernating:
            return
        if state.instant_actions > MAX_INSTANT_STATES:
            link.outbox.ask("clearInstantActions", STATE_PERIOD)
        if not self._has_leftover():
            return
        is_under_way = any(state.nodes.values()) or link.is_acting or state.driving
        is_stuck = any(error.level == "CRITICAL" for error in state.errors)
        if state.order_id and (state.order_id == self._unwanted or is_stuck or not is_under_way):
            which = {"orderId": state.order_id} if link.vehicle.is_v3 else {}
            link.urge(ActionSpec("cancelOrder", which))

    def _fault(self) -> str:
        if not self.link.fault and self._has_leftover():
            return f"is still busy with the order {self.link.state.order_id!r}"
        return self.link.fault

    def _status(self) -> Status:
        link, body, job, fault = self.link, self._body, self._job, self._fault()
        status, current, error = AgvStatus.IDLE, 0, ""
        # An operator can overlook a failed command, but not a fault that is still there.
        if self._error and (self._is_released(self._failed) or not fault):
            status, current, error = AgvStatus.FAILED, self._failed, self._error
        elif fault:  # a command that is open stays so, and goes on when the fault ends
            status, error = AgvStatus.FAILED, fault
        elif job and job.commands:
            status, current = AgvStatus.BUSY, job.commands[0].id
        station, pose = body.station(), link.pose
        seen = station.name if station else "", body.attached_to, body.memory.loaded
        report = Report(
            link.vehicle.name, self._boot_id, 0, status, current, self._completed, *seen, error
        )
        place = pose[:3] if pose else (station.x, station.y, 0.0) if station else (0.0, 0.0, 0.0)
        return Status(report, *place, None if link.absence else link.state.battery)
