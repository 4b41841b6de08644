"""All that the coordinator knows."""

import math
from collections import OrderedDict
from dataclasses import dataclass, field, replace
from functools import cached_property

from ahasp_planner.execution.agv import START, Agv
from ahasp_planner.execution.closures import Closure, with_detours
from ahasp_planner.execution.control import Control
from ahasp_planner.execution.effects import Command, CommandType, TaskStatus
from ahasp_planner.execution.events import Instant
from ahasp_planner.execution.job import Job, Run
from ahasp_planner.execution.pace import Pace
from ahasp_planner.execution.regions import Obstacles, Regions
from ahasp_planner.execution.settings import Settings
from ahasp_planner.model import InputError, Problem, Timing
from ahasp_planner.traffic.parking import cut_off, usable_stations, with_parking

TOLERANCE = 1e-6  # seconds; sums of the same times in another order differ by rounding
CLOCK_JITTER = 1.0  # seconds that the clock may step back with no task's times following it


@dataclass
class Changes:
    """What must be journaled and published when the current event has been handled."""

    jobs: dict[str, Job] = field(default_factory=dict)  # journaled and shown
    agvs: dict[str, Agv] = field(default_factory=dict)  # journaled
    forgotten: list[str] = field(default_factory=list)
    shown: dict[str, Job] = field(default_factory=dict)  # shown if its state differs
    sequences: dict[str, Agv] = field(default_factory=dict)
    places: set[str] = field(default_factory=set)  # carriers that hold other pieces
    updated: str = ""  # a task that is shown even if its state is the same
    ways: bool = False
    floor: bool = False  # closures and dead chargers
    pace: bool = False
    counters: bool = False
    routes: bool = False
    schedule: bool = False
    marking: bool = False


class State:
    def __init__(self, plant: Problem, settings: Settings, next_id: int, now: Instant) -> None:
        plant = with_parking(plant) if plant.traffic else plant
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
        self.beyond_horizon = False  # the last search left tasks out
        self.search_error = ""
        self.searched: set[int] = set()  # the regions that have had their turn

        self.traffic = Control(plant) if plant.traffic else None
        self.closures: frozenset[Closure] = frozenset()
        self.regions = Regions(plant, Obstacles())
        self.cut_off: dict[str, int | None] = {}  # each fit AGV's region, while there are obstacles
        self.dead_chargers: dict[str, float] = {}  # since when, on the node's clock
        self.too_far: set[str] = set()  # the tasks that a full battery is not enough for
        self.pace = Pace()
        self.nominal = plant  # with its detours
        self.expected = self._paced()  # the same at the learned pace, to plan with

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
        self.dead_chargers = {name: at - seconds for name, at in self.dead_chargers.items()}
        self.changes.floor |= bool(self.dead_chargers)
        self.timings_stale = True
        self.want_search()
        self.want_lay()

    def set_closures(self, closures: frozenset[Closure]) -> None:
        self.closures, self.changes.floor = closures, True
        self.nominal = replace(self.plant, site=with_detours(self.plant.site, closures))
        self.apply_pace()

    def apply_pace(self) -> None:
        self.expected, self.timings_stale = self._paced(), True

    def _paced(self) -> Problem:
        """It names no carrier outside its fleet, so that a part of the fleet can be planned for."""
        fleet, traffic = self.pace.applied_to(self.plant.fleet), self.plant.traffic
        traffic = traffic and replace(traffic, drive_through=())
        return replace(self.nominal, fleet=fleet, traffic=traffic)

    def timed_out(self, since: Instant, seconds: float) -> bool:
        """Both clocks must agree, so that a fast or a paused simulation raises no false alarm."""
        return (
            self.uptime.clock - since.clock > seconds
            and self.uptime.steady - since.steady > self.settings.agv_timeout
        )

    def check_station(self, name: str, *place: str) -> None:
        """Raise `InputError` unless the fleet can always drive to this station and back."""
        self.plant.site.check_usable(name, self._home, *place)
        if self.traffic and name not in usable_stations(self.plant):
            raise InputError(cut_off(self.plant, [name]), place)

    def is_usable(self, station: str, by: Agv | None = None) -> bool:
        """For a task or a shuttle. A carrier may also stand where parked ones would cut it off."""
        site = self.plant.site
        if station not in site.stations or site.group(station) != site.group(self._home):
            return False
        return not self.traffic or self.is_carrier(by) or station in usable_stations(self.plant)

    @cached_property
    def carriers(self) -> list[Agv]:
        """Not to be asked for before the journal's AGVs are restored."""
        return [self.agvs[name] for name in self.plant.fleet.carriers]

    def is_carrier(self, agv: Agv | None) -> bool:
        return agv is not None and agv.name in self.plant.fleet.carriers

    @property
    def _home(self) -> str:
        return next(iter(self.plant.starts.values())).station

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

    def want_lay(self) -> None:
        if self.traffic:
            self.traffic.wanted = self.traffic.unchecked = True

    def check_trips(self) -> None:
        """The routes or the tasks have changed, so the laid trips may no longer fit them."""
        if self.traffic:
            self.traffic.unchecked = True

    def has_come(self, time: float) -> bool:
        """If not, a `Tick` is asked for then."""
        if time <= self.now.clock + TOLERANCE:
            return True
        self.wake_at = min(self.wake_at, time)
        return False

    def set_command(self, agv: Agv, command: Command | None) -> None:
        """Release a command under a new id, or with None withdraw all open ones."""
        if agv.command and agv.command.type is CommandType.CHARGE:
            agv.ended_charge, agv.released = agv.command.id, self.uptime
        agv.command, agv.queued = command and self._numbered(command), []
        if command:
            assert agv.report
            agv.command_boot, agv.released = agv.report.boot_id, self.uptime
            agv.undisturbed = self.now.clock > 0  # see `set_time`
        self.changes.agvs[agv.name] = self.changes.sequences[agv.name] = agv

    def queue_command(self, agv: Agv, command: Command) -> None:
        """Release a command that follows the open ones."""
        if agv.command:
            agv.queued.append(self._numbered(command))
            self.changes.agvs[agv.name] = self.changes.sequences[agv.name] = agv
        else:
            self.set_command(agv, command)

    def _numbered(self, command: Command) -> Command:
        self.next_id += 1
        self.changes.counters = True
        return command._replace(id=self.next_id - 1, planned_start=self.now.clock)

    def unschedule(self, task_id: str) -> None:
        """Take a task out of the routes, which cannot cause a deadlock."""
        if timing := self.timings.pop(task_id, None):
            for name in timing.agvs:
                self.routes[name].remove(task_id)
            self.changes.shown[task_id] = self.jobs[task_id]
            self.changes.marking = True
            self.check_trips()

    def close(self, job: Job, outcome: TaskStatus) -> None:
        """End a task, and free all that it holds."""
        self.unschedule(job.task.id)
        for agv in self.crew(job.run) if job.run else ():
            agv.job, agv.last_move = None, None
            self.set_command(agv, None)
        early = job.run is not None and job.run.expected_end - self.now.clock > self.settings.drift
        if self.traffic and (early or outcome is TaskStatus.ABORTED):
            self.timings_stale = True  # or the next carrier would keep to the time that was laid
            self.want_lay()
        if self.too_far:  # the shuttles stand elsewhere now
            self.too_far.clear()
            self.want_search()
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
