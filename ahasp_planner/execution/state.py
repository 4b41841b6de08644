"""All that the coordinator knows. Fields with `init=False` are not in the journal."""

import math
from collections import OrderedDict
from dataclasses import dataclass, field
from typing import NamedTuple

from ahasp_planner.execution.effects import Command, Reason, TaskStatus
from ahasp_planner.execution.events import AgvStatus, Instant, Report, Request
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.steps import STEPS, UNLOAD, Step
from ahasp_planner.model import InputError, Problem, Task, Timing

START = Instant(0.0, 0.0)
CLOCK_JITTER = 1.0  # seconds that the clock may step back with no task's times following it


@dataclass(eq=False)
class Run:
    """A task from the release of its ATTACH, the point of no return."""

    nominal: Timing  # as foreseen at that moment; the source of each step's duration
    actual: Timing  # the same, with the start of each step put in as it begins
    index: int = 0  # into `STEPS`
    begun: bool = False
    finished: list[str] = field(default_factory=list)  # the AGVs that have done their part of it
    failure: str = ""  # stays until an operator resolves it
    hold: Reason | None = field(default=None, init=False)  # why it is BLOCKED
    expected_end: float = field(default=0.0, init=False)  # when the schedule counts on it ending

    @property
    def step(self) -> Step:
        return STEPS[self.index]

    @property
    def crew(self) -> tuple[str, ...]:
        """The AGVs whose tokens the task's transition holds."""
        return (self.nominal.shuttle,) if self.step is UNLOAD else self.nominal.agvs

    @property
    def unfinished(self) -> list[str]:
        actors = (role.of(self.nominal) for role in self.step.actors)
        return [name for name in actors if name not in self.finished]


@dataclass(eq=False)
class Job:
    """An accepted task, and what has become of it."""

    request: Request
    arrival: float
    planned: Timing | None = None  # in the first schedule that held it
    run: Run | None = None
    outcome: TaskStatus | None = None
    closed_at: float = 0.0
    task: Task = field(init=False)
    paced: Task | None = field(init=False)  # see `turns`

    def __post_init__(self) -> None:
        self.derive_task()

    def derive_task(self) -> None:
        """To be called when the request or its arrival has changed."""
        self.task, self.paced = self.request.task(self.arrival), None


class Approach(NamedTuple):
    """A carrier's empty travel since its last task. It counts towards the next one."""

    task_id: str
    origin: str
    depart: float
    distance: float


class Twin(NamedTuple):
    """The latest report of a boot that goes on, though another has taken its place."""

    report: Report
    heard: Instant
    proven: bool  # it has taken turns with the other, so it is no mere late message


@dataclass(eq=False)
class Agv:
    """An AGV never has more than one open `command`, since each waits for the one before."""

    name: str
    station: str  # the last usable station that it is known to have stood at
    report: Report | None = None
    old_boots: list[tuple[int, int]] = field(default_factory=list)  # id, and last sequence
    command: Command | None = None
    command_boot: int = 0  # the boot that the command is addressed to
    available: bool = True
    waived_id: int = 0  # an operator has dealt with failed commands up to this one
    approach: Approach | None = None
    job: Job | None = field(default=None, init=False)  # whose transition holds its token
    trusted: bool = field(default=False, init=False)  # false until its next report
    claimed_by: "Agv | None" = field(default=None, init=False)  # last said to be attached to it
    twin: Twin | None = field(default=None, init=False)
    unfit: str = field(default="has not reported yet", init=False)  # why it gets no new task
    heard: Instant = field(default=START, init=False)
    released: Instant = field(default=START, init=False)
    sent: Instant = field(default=START, init=False)

    @property
    def idle(self) -> bool:
        """It runs nothing, and has no failure that still counts."""
        match self.report:
            case Report(status=AgvStatus.FAILED, current_command_id=failed):
                return 0 < failed <= self.waived_id
            case report:
                return report is not None and report.status is AgvStatus.IDLE

    @property
    def orphaned(self) -> bool:
        """It has rebooted since its open command was sent, and will never run that."""
        return bool(self.command and self.report and self.report.boot_id != self.command_boot)


@dataclass
class Changes:
    """What must be journaled and published when the current event has been handled."""

    jobs: dict[str, Job] = field(default_factory=dict)  # journaled and shown
    agvs: dict[str, Agv] = field(default_factory=dict)  # journaled
    forgotten: list[str] = field(default_factory=list)
    shown: dict[str, Job] = field(default_factory=dict)  # shown if its state differs
    sequences: dict[str, Agv] = field(default_factory=dict)
    counters: bool = False
    routes: bool = False
    schedule: bool = False
    marking: bool = False


class State:
    def __init__(self, plant: Problem, settings: Settings, next_id: int, now: Instant) -> None:
        self.plant, self.settings, self.next_id, self.now = plant, settings, next_id, now
        self.uptime = START  # what timeouts are measured on: it never jumps back
        self.latest_clock = 0.0  # the last reading but zero
        self.agvs = {name: Agv(name, free.station) for name, free in plant.starts.items()}
        self.jobs: dict[str, Job] = {}  # the open ones
        self.closed: OrderedDict[str, Job] = OrderedDict()
        self.done = 0  # how many of those are DONE
        self.paused = False
        self.allowance = float(settings.request_burst)  # new tasks that may come at once

        # The unattached tasks that have AGVs: the part of the net that is still to fire.
        self.routes: dict[str, list[str]] = {name: [] for name in self.agvs}
        self.timings: dict[str, Timing] = {}
        self.revision = 0
        self.timings_stale = False
        self.next_turn = math.inf  # when a task has next waited for `max_wait`
        self.search_wanted: tuple[float, float] | None = None  # first and last cause, steady
        self.searching = False
        self.search_error = ""

        self.wake_at = math.inf  # when the next dwell ends
        self.changes = Changes()

    def set_time(self, now: Instant) -> None:
        # A simulated clock reads zero until it is first heard, and goes back on a reset.
        # Neither jump is time that an AGV could have used.
        clock = max(0.0, now.clock - self.now.clock) if self.now.clock else 0.0
        steady = now.steady - self.now.steady
        self.now = now
        # A long gap means that the planner itself stood still, while reports queued up.
        listened = min(steady, self.settings.agv_timeout / 2)
        self.uptime = Instant(self.uptime.clock + clock, self.uptime.steady + listened)
        refilled = self.allowance + steady * self.settings.request_rate
        self.allowance = min(refilled, self.settings.request_burst)
        if now.clock:
            if self.latest_clock - now.clock > CLOCK_JITTER:
                self._step_back(self.latest_clock - now.clock)
            self.latest_clock = now.clock

    def _step_back(self, seconds: float) -> None:
        """Times that count from a task's arrival stay as far ahead as they were."""
        for job in self.jobs.values():
            job.arrival -= seconds
            job.derive_task()
        self.changes.jobs.update(self.jobs)
        self.timings_stale = True
        self.want_search()

    def timed_out(self, since: Instant, seconds: float) -> bool:
        """Both clocks must agree, so that a fast or a paused simulation raises no false alarm."""
        return (
            self.uptime.clock - since.clock > seconds
            and self.uptime.steady - since.steady > self.settings.agv_timeout
        )

    def check_station(self, name: str, *place: str) -> None:
        """Raise `InputError` unless the fleet can drive to this station and back."""
        home = next(iter(self.plant.starts.values())).station
        self.plant.site.check_usable(name, home, *place)

    def is_usable(self, station: str) -> bool:
        if station not in self.plant.site.stations:
            return False
        try:
            self.check_station(station)
        except InputError:
            return False
        return True

    def find(self, task_id: str) -> Job | None:
        return self.jobs.get(task_id) or self.closed.get(task_id)

    def head(self, agv: str) -> str | None:
        """The task on whose input place the AGV's token waits, or will wait next."""
        return next(iter(self.routes[agv]), None)

    def crew(self, run: Run) -> list[Agv]:
        return [self.agvs[name] for name in run.crew]

    def want_search(self, delay: float = 0.0) -> None:
        last = self.uptime.steady + delay
        self.search_wanted = min(self.search_wanted[0], last) if self.search_wanted else last, last

    def set_command(self, agv: Agv, command: Command | None) -> None:
        """Release a command under a new id, or with None withdraw the open one."""
        if command:
            assert agv.report
            command = command._replace(id=self.next_id, planned_start=self.now.clock)
            self.next_id += 1
            self.changes.counters = True
            agv.command_boot, agv.released = agv.report.boot_id, self.uptime
        agv.command = command
        self.changes.agvs[agv.name] = self.changes.sequences[agv.name] = agv

    def unschedule(self, task_id: str) -> None:
        """Take a task out of the routes, which cannot cause a deadlock."""
        if timing := self.timings.pop(task_id, None):
            for name in timing.agvs:
                self.routes[name].remove(task_id)
            self.changes.shown[task_id] = self.jobs[task_id]
            self.changes.marking = True

    def close(self, job: Job, outcome: TaskStatus) -> None:
        """End a task, and free all that it holds."""
        self.unschedule(job.task.id)
        for agv in self.crew(job.run) if job.run else ():
            agv.job = None
            self.set_command(agv, None)
        job.outcome, job.closed_at = outcome, self.now.clock
        self.closed[job.task.id] = self.changes.jobs[job.task.id] = self.jobs.pop(job.task.id)
        self.done += outcome is TaskStatus.DONE
        self.changes.marking = self.changes.schedule = True

    def forget_old_tasks(self) -> None:
        while self.closed:
            job = next(iter(self.closed.values()))
            recent = self.now.clock - job.closed_at <= self.settings.retention
            if recent and len(self.closed) <= self.settings.max_closed_tasks:
                return
            del self.closed[job.task.id]
            self.done -= job.outcome is TaskStatus.DONE
            self.changes.forgotten.append(job.task.id)
            self.changes.marking = True
