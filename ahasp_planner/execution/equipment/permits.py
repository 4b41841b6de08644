"""What is asked of each door and station, what it answers, and whether it is out of order."""

from dataclasses import dataclass, field

from ahasp_planner.execution.clock import START, Clock
from ahasp_planner.execution.effects import Code, CommandType, EquipmentRequest, Reason, Reply
from ahasp_planner.execution.events import EquipmentState, Instant, SetByHand
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.store.entries import Entry, Store
from ahasp_planner.execution.tasks.job import Job, Run
from ahasp_planner.execution.waiting import Wait
from ahasp_planner.model import Equipment, Problem, Task
from ahasp_planner.model.checks import unknown

PERMIT = "permit"

Subject = tuple[int, str, str]  # a request's purpose, AGV and task


@dataclass(eq=False)
class Permit(Entry):
    quiet = frozenset({"heard", "since", "sent"})

    request: EquipmentRequest
    by_hand: bool = False
    timed_out: bool = False  # the request then stands until it is granted
    outage: str = ""  # why it is out of order

    state: EquipmentState | None = field(default=None, init=False)
    was_granted: bool = field(default=False, init=False)  # the present request
    is_late: bool = field(default=False, init=False)  # it was granted after timing out
    heard: Instant = field(default=START, init=False)
    since: Instant = field(default=START, init=False)  # it was asked, or the grant came or went
    sent: Instant = field(default=START, init=False)
    repeats: int = field(default=0, init=False)

    @property
    def subject(self) -> Subject:
        return self.request[2:]

    @property
    def is_granted(self) -> bool:
        """Ids are never reused, so an old grant cannot count."""
        granted_id = self.state.granted_id if self.state and not self.state.fault else 0
        return 0 != granted_id == self.request.id


class Permits:
    def __init__(
        self, plant: Problem, store: Store, roster: Roster, clock: Clock, settings: Settings
    ) -> None:
        self.guards, self._roster, self._clock = plant.guards, roster, clock
        self._resend_after = settings.resend_after
        for name in store.load(PERMIT, Permit).keys() - self.guards.named.keys():
            store.drop((PERMIT, name))
        self.of = {
            name: store.get((PERMIT, name), Permit, EquipmentRequest(name))
            for name in self.guards.named
        }
        self.outages: dict[str, Reason] = {}

    def hear(self, state: EquipmentState) -> bool:
        """Returns whether it is more than a heartbeat."""
        if (permit := self.of.get(state.name)) is None:
            return False
        now, was_granted = self._clock.uptime, permit.is_granted
        is_news = state != permit.state or bool(permit.outage and not state.fault)
        permit.state, permit.heard = state, now
        if permit.is_granted != was_granted:
            permit.since, permit.was_granted = now, True
            permit.is_late, permit.timed_out = permit.timed_out, False
        overdue = now.steady - permit.sent.steady > self._resend_after
        if state.granted_id != permit.request.id and overdue:  # it may have missed the request
            permit.repeats, permit.sent = permit.repeats + 1, now
        return is_news

    def review(self) -> None:
        for name, permit in self.of.items():
            permit.outage = "" if permit.by_hand else self._outage(self.guards.named[name], permit)
        self.outages = {
            name: Reason(Code.OUT_OF_ORDER, f"{name} {permit.outage}")
            for name, permit in self.of.items()
            if permit.outage
        }

    def ask(self, name: str, subject: Subject | None) -> None:
        """Under a new id, or with no subject for nothing."""
        permit = self.of[name]
        id_and_subject = (self._roster.new_id(), *subject) if subject else ()
        permit.request = EquipmentRequest(name, *id_and_subject)
        permit.was_granted = permit.is_late = False
        permit.since = permit.sent = self._clock.uptime

    def take_up(self, name: str) -> None:
        """Somebody has come for a late grant."""
        self.of[name].is_late = False

    def set_by_hand(self, order: SetByHand) -> Reply:
        if (permit := self.of.get(order.name)) is None:
            return Reply(Code.UNKNOWN_EQUIPMENT, unknown("equipment", order.name, self.of))
        if permit.by_hand != order.by_hand:
            permit.by_hand, permit.timed_out = order.by_hand, False
            permit.since = self._clock.uptime
        return Reply(Code.OK, "no permit is awaited" if order.by_hand else "its permits count")

    def wait(self, name: str, subject: Subject | None = None) -> Wait | None:
        """The gate. A door's permit serves any carrier, and a station's only its `subject`."""
        permit = self.of[name]
        if outage := self.outages.get(name):
            return Wait(outage.message, outage.code, equipment=name)
        if permit.by_hand or (permit.is_granted and subject in (None, permit.subject)):
            return None
        return Wait(f"waits for a permit from {name}", equipment=name)

    def wait_for_step(self, station: str, subject: Subject) -> Wait | None:
        equipment = self.guard(station, subject[0])
        return self.wait(equipment.name, subject) if equipment else None

    def guard(self, station: str, step: int) -> Equipment | None:
        return self.guards.of_step(station, CommandType(step).name.lower()) if self.of else None

    def outage_at(self, station: str, step: int) -> Reason | None:
        equipment = self.guard(station, step) if self.outages else None
        return self.outages.get(equipment.name) if equipment else None

    def outage_for(self, task: Task) -> Reason | None:
        """What would hold the task up after ATTACH, whichever AGVs it had."""
        return (
            self.outage_at(task.source, CommandType.LOAD)
            or self.outage_at(task.destination, CommandType.DETACH)
            or self.outage_at(task.destination, CommandType.UNLOAD)
        )

    def outage_of_step(self, job: Job, run: Run) -> Reason | None:
        """What keeps an attached task's step from being released."""
        leaves = self._roster.evacuating and not run.begun
        if leaves or not (self.outages and run.unfinished):
            return None
        is_released = any(agv.command for agv in self._roster.named(run.unfinished))
        return None if is_released else self.outage_at(job.goal(run), run.step.type)

    def _outage(self, equipment: Equipment, permit: Permit) -> str:
        clock = self._clock
        if permit.request.id and not (permit.is_granted or permit.timed_out):
            permit.timed_out = clock.timed_out(permit.since, equipment.timeout)
            left = equipment.timeout - (clock.uptime.clock - permit.since.clock)
            clock.wake(clock.now + max(left, 1.0))
        if permit.state is None:  # what was known before a restart still holds
            return permit.outage or "has not reported yet" * clock.timed_out(permit.heard)
        if clock.timed_out(permit.heard):
            return "is silent"
        if permit.state.fault:
            return f"has a fault: {permit.state.fault}"
        return f"has given no permit in {equipment.timeout:g} s" if permit.timed_out else ""
