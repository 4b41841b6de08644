"""The interlocks. A command goes out only when each gate of its list lets it pass.

A gate changes nothing. One that does not let it pass says why, and that is what an operator reads.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from ahasp_planner.execution.charging.policy import Policy
from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Code, CommandType
from ahasp_planner.execution.equipment.permits import Permits, Subject
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.chambers import Chambers
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.schedule.forecast import Forecast
from ahasp_planner.execution.schedule.routes import LiveSchedule
from ahasp_planner.execution.tasks.book import Attached, Book
from ahasp_planner.execution.tasks.job import Job
from ahasp_planner.execution.tasks.steps import ATTACH, Step
from ahasp_planner.execution.waiting import Wait, WaitCause
from ahasp_planner.model import Problem, Task, Timing

PAUSED = Wait("waits for the end of the pause", kind=WaitCause.PAUSE)
EVACUATING = Wait("waits for the end of the evacuation", Code.EVACUATING)
ON_ITS_WAY = Wait("waits for its carrier to get there", kind=WaitCause.PARTNER)

T = TypeVar("T")


class Start(NamedTuple):
    """A task that has its AGVs, and is not yet attached."""

    job: Job
    planned: Timing
    carrier: Agv
    shuttle: Agv


class Gates:
    def __init__(
        self,
        book: Book,
        roster: Roster,
        permits: Permits,
        floor: Floor,
        chambers: Chambers,
        charging: Policy,
        forecast: Forecast,
        schedule: LiveSchedule,
        clock: Clock,
    ) -> None:
        self._book, self._roster, self._floor, self._charging = book, roster, floor, charging
        self._forecast, self._schedule, self._clock = forecast, schedule, clock
        self._chambers = chambers
        self._permits = permits

    def set_out(self, start: Start) -> Wait | None:
        """Before a carrier goes to the shuttle, and so before ATTACH too."""
        crew = self._running, self._carrier_is_free, self._shuttle_is_heard
        return _first((*crew, self._way_is_driven, self.it_is_time, self._has_charge), start)

    def attach(self, start: Start) -> Wait | None:
        return self._is_free(start.shuttle, start.job) or _first(
            (self._has_room, self._may_attach), start
        )

    def step(self, attached: Attached) -> Wait | None:
        """Before each step of an attached task."""
        ready = self._running, self._is_not_evacuating, self._crew_is_sound, self._load_is_released
        return _first((*ready, self._still_has_room, self._has_permit), attached)

    def drive(self, carrier: Agv) -> Wait | None:
        """Before a carrier drives on along its way, or on an errand."""
        return _first((self._running, self._can_drive, self._has_charge_to_drive), carrier)

    def start(self, task_id: str) -> Start:
        planned, agvs = self._schedule.timings[task_id], self._roster.agvs
        return Start(
            self._book.open[task_id], planned, agvs[planned.carrier], agvs[planned.shuttle]
        )

    def timing(self, start: Start, plant: Problem) -> Timing:
        """As things stand, or as planned while the shuttle has other tasks before it."""
        job, planned, carrier, shuttle = start
        if self._schedule.head(shuttle.name) != job.task.id:
            return planned
        free = {agv.name: self._forecast.free(agv) for agv in (carrier, shuttle)}
        return plant.timing(job.task, carrier.name, shuttle.name, free)

    def it_is_time(self, start: Start) -> Wait | None:
        """The carrier dwells where it is, and arrives just in time."""
        busy, task = (
            self._is_free(start.shuttle, start.job) or self._has_room(start),
            start.job.task,
        )
        # A long way may have to begin before the shuttle has even started its previous task.
        as_planned = not self._schedule.stale and start.planned.origin == start.carrier.station
        if not as_planned and self._schedule.head(start.shuttle.name) != task.id:
            return busy
        depart = self.timing(start, self._forecast.plant).depart
        if self._clock.has_come(depart):
            return None
        return (busy or self._until_release(start.job))._replace(until=depart)

    def _running(self, _: object) -> Wait | None:
        return PAUSED if self._roster.paused else None

    def _is_not_evacuating(self, attached: Attached) -> Wait | None:
        """A step at a station that has begun is ended, if need be by sending it again."""
        run = attached.run
        ends = run.step is ATTACH or (run.begun and run.step.type is not CommandType.MOVE)
        return EVACUATING if self._roster.evacuating and not ends else None

    def _may_attach(self, start: Start) -> Wait | None:
        subject = subject_of(ATTACH, start.job.task, start.planned)
        return self._permits.wait_for_step(start.shuttle.station, subject)

    def _has_permit(self, attached: Attached) -> Wait | None:
        """It is the last gate, so that whoever it holds could use the permit at once."""
        job, run = attached
        subject = subject_of(run.step, job.task, run.nominal)
        return self._permits.wait_for_step(job.goal(run), subject)

    def _carrier_is_free(self, start: Start) -> Wait | None:
        return self._is_free(start.carrier, start.job)

    def _shuttle_is_heard(self, start: Start) -> Wait | None:
        return None if start.shuttle.trusted else _word_from(start.shuttle)

    def _way_is_driven(self, start: Start) -> Wait | None:
        return (
            ON_ITS_WAY if self._floor.is_bound_elsewhere(start.carrier, start.job.task.id) else None
        )

    def _has_charge(self, start: Start) -> Wait | None:
        return self._charging.shortfall(start.carrier, self._schedule)

    def _has_room(self, start: Start) -> Wait | None:
        """A place that is free may be meant for a task that is ahead of this one."""
        task, shuttle = start.job.task, start.shuttle.name
        if giver := self._schedule.giver(task.id):
            taken = self._schedule.timings[giver].shuttle
            words = f"waits for room in {task.destination}, until {giver} takes {taken} away"
            return Wait(words, kind=WaitCause.ROOM)
        words = self._chambers.lack(task.destination, shuttle)
        return Wait(f"waits, as {words}", kind=WaitCause.ROOM) if words else None

    def _still_has_room(self, attached: Attached) -> Wait | None:
        words = self._chambers.intrusions().get(attached.job.task.id)
        return Wait(f"waits, as {words}", Code.NO_ROOM) if words else None

    def _crew_is_sound(self, attached: Attached) -> Wait | None:
        return _first([_is_unsound], *self._roster.named(attached.run.crew))

    def _load_is_released(self, attached: Attached) -> Wait | None:
        job, run = attached
        early = run.step.type is CommandType.LOAD and not self._clock.has_come(job.task.release)
        return self._until_release(job) if early else None

    def _can_drive(self, carrier: Agv) -> Wait | None:
        if not (carrier.moving if carrier.command else carrier.idle):
            return Wait(f"waits for {carrier.name} to be idle")
        if (attached := self._book.holding.get(carrier.name)) is None:
            return _is_unsound(carrier)
        if attached.run.step.type is not CommandType.MOVE or attached.run.finished:
            return Wait(f"waits for the end of {attached.run.step.type.name}")
        return self._crew_is_sound(attached)

    def _has_charge_to_drive(self, carrier: Agv) -> Wait | None:
        empty = carrier.name not in self._book.holding
        return self._charging.shortfall(carrier, self._schedule) if empty else None

    def _is_free(self, agv: Agv, job: Job) -> Wait | None:
        """Its token waits on this task's input place, and it stands idle."""
        attached = self._book.holding.get(agv.name)
        if (
            busy_with := attached.job.task.id if attached else self._schedule.head(agv.name)
        ) != job.task.id:
            return Wait(f"waits for {agv.name}, on {busy_with}", kind=WaitCause.PARTNER)
        if self._schedule.errand(agv):
            return Wait(f"waits for {agv.name} to charge", kind=WaitCause.BATTERY)
        if agv.command or not agv.can_go:
            return Wait(f"waits for {agv.name}", kind=WaitCause.PARTNER)
        return None

    def _until_release(self, job: Job) -> Wait:
        release = job.task.release
        words = f"waits for its release, in {release - self._clock.now:.0f} s"
        return Wait(words, until=release, kind=WaitCause.RELEASE)


def subject_of(step: Step, task: Task, timing: Timing) -> Subject:
    return step.type, step.actors[0].of(timing), task.id


def _first(gates: Iterable[Callable[[T], Wait | None]], *subjects: T) -> Wait | None:
    for gate in gates:
        for subject in subjects:
            if wait := gate(subject):
                return wait
    return None


def _is_unsound(agv: Agv) -> Wait | None:
    if agv.trouble:
        return Wait(agv.trouble.message, agv.trouble.code)
    return _word_from(agv) if not agv.trusted or agv.orphaned else None


def _word_from(agv: Agv) -> Wait:
    return Wait(f"waits for the next report of {agv.name}")
