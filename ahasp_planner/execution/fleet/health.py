"""What the latest reports show, and so which AGVs are stopped and which tasks are BLOCKED."""

from collections.abc import Callable, Iterable
from typing import Protocol

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Code, Command, CommandType, Reason
from ahasp_planner.execution.events import AgvStatus, Report
from ahasp_planner.execution.fleet.agv import UNHEARD, Agv
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.execution.tasks.job import Job, Run


class Places(Protocol):
    """What the floor knows of where an AGV should be."""

    def holds_lanes(self, agv: Agv) -> bool: ...
    def expected_at(self, agv: Agv) -> str: ...
    def is_same_place(self, reported: str, station: str) -> bool: ...


def shows_result(report: Report, command: Command) -> bool:
    return {
        CommandType.MOVE: report.station == command.station,
        CommandType.ATTACH: report.attached_to == command.partner,
        CommandType.LOAD: report.loaded,
        CommandType.DETACH: not report.attached_to,
        CommandType.UNLOAD: not report.loaded,
    }[command.type]


class Health:
    def __init__(
        self,
        book: Book,
        roster: Roster,
        places: Places,
        outage: Callable[[Job, Run], Reason | None],
        stranded: Callable[[Agv], Reason | None],
        clock: Clock,
        settings: Settings,
    ) -> None:
        """`outage` says which equipment keeps a task's step from being released.

        `stranded` says why a carrier's battery keeps it where it is parked.
        """
        self._outage, self._stranded = outage, stranded
        self._book, self._roster, self._places = book, roster, places
        self._clock, self._settings = clock, settings

    def judge(self, agvs: Iterable[Agv]) -> None:
        """Bring `trouble` up to date. A pair is judged as one."""
        for subject in dict.fromkeys(self._book.holding.get(agv.name, agv) for agv in agvs):
            if isinstance(subject, Agv):
                crew, trouble = [subject], self.fault_of(subject) or self._stranded(subject)
            else:
                crew = self._roster.named(subject.run.crew)
                trouble = self._hold(*subject) or self._outage(*subject)
            for agv in crew:
                if trouble != agv.trouble:
                    agv.trouble, agv.stopped = trouble, trouble is not None
                if trouble:
                    agv.disturb()

    def hold(self, run: Run) -> Reason | None:
        """Why the task is BLOCKED, as last judged."""
        return self._roster.agvs[run.nominal.shuttle].trouble

    def fault_of(self, agv: Agv) -> Reason | None:
        """Why the AGV cannot be relied on. Each of these ends by itself when its cause does."""
        settings, command, timed_out = self._settings, agv.command, self._clock.timed_out
        if agv.removed:
            return Reason(Code.CONTRADICTION, "was removed from the lanes")
        if agv.report is None:
            return UNHEARD
        if agv.astray:
            return Reason(Code.CONTRADICTION, agv.astray)
        if self._roster.is_silent(agv):
            return Reason(Code.AGV_SILENT, "is silent")
        if agv.twin and agv.twin.proven and not timed_out(agv.twin.heard):
            return Reason(Code.AGV_DUPLICATE, "has two adapters that report under its name")
        if agv.report.status is AgvStatus.FAILED and not agv.idle:
            return Reason(Code.AGV_FAILED, f"has failed: {agv.report.error or 'no reason given'}")
        if command and not agv.orphaned and not agv.charging:  # that is judged by the level
            patience = settings.overdue_factor * command.planned_duration + settings.overdue_grace
            if timed_out(agv.released, patience):
                return Reason(Code.AGV_OVERDUE, f"is long overdue with {command.type.name}")
        if agv.trusted and (cause := self.contradiction(agv)):
            return Reason(Code.CONTRADICTION, cause)
        return None

    def unconfirmed(self, job: Job, run: Run) -> list[Agv]:
        """The AGVs that do not show the step's result, though all have completed it."""
        actors = self._roster.named(run.finished) if run.finished and not run.unfinished else []
        return [
            agv
            for agv in actors
            if agv.report and not shows_result(agv.report, job.command(run, agv.name))
        ]

    def contradiction(self, agv: Agv) -> str:
        """What in the AGV's report does not fit the marking, or nothing."""
        if (report := agv.report) is None:
            return ""
        if report.status is AgvStatus.BUSY and not self._may_run(agv, report.current_command_id):
            return "is busy with no command of this planner's"
        if agv.command and agv.moving and agv.command.id == report.last_completed_id:
            return f"has completed its MOVE, but is not at {agv.command.station}"
        station = self._places.expected_at(agv)
        if station and not self._places.is_same_place(report.station, station):
            return f"is not at {station}"
        if attached := self._book.holding.get(agv.name):
            return self._contradicts_step(agv, report, *attached)
        other = self._roster.agvs.get(agv.claimed_by)
        if other and other.trusted and other.report and other.report.attached_to == agv.name:
            return f"is still held by {other.name}"
        if report.attached_to:
            return f"is attached to {report.attached_to} with no task"
        if report.loaded:
            return "is loaded with no task"
        if agv.command or self._places.holds_lanes(agv):
            return ""
        if not report.station:
            return "stands between stations"
        if report.station != agv.station:
            return f"stands at {report.station!r}, which is unknown or unreachable"
        return ""

    def _hold(self, job: Job, run: Run) -> Reason | None:
        if run.failure:
            return Reason(Code.STEP_FAILED, run.failure)
        for agv in self._roster.named(run.crew):
            if fault := self.fault_of(agv):
                return Reason(fault.code, f"{agv.name} {fault.message}")
        return None

    def _may_run(self, agv: Agv, command_id: int) -> bool:
        if command_id and command_id == agv.ended_charge:  # to leave a charger takes a moment
            grace = self._settings.overdue_grace
            return bool(agv.command) or not self._clock.timed_out(agv.released, grace)
        return any(command.id == command_id for command in agv.commands)

    def _contradicts_step(self, agv: Agv, report: Report, job: Job, run: Run) -> str:
        step, pair, finished = run.step, run.nominal, agv.name in run.finished
        if agv in self.unconfirmed(job, run):
            return f"has completed {step.type.name}, but does not show its result"
        is_shuttle = agv.name == pair.shuttle
        partner = pair.carrier if is_shuttle else pair.shuttle
        # Once a joint step has begun, either half may have changed the coupling.
        couplings = step.coupled if run.begun else step.coupled[:1]
        if report.attached_to not in [partner if coupled else "" for coupled in couplings]:
            return f"is attached to {report.attached_to or 'nothing'} at {step.type.name}"
        loads = step.loaded if agv.command or finished else step.loaded[:1]
        if is_shuttle and report.loaded not in loads:
            return f"is {'loaded' if report.loaded else 'not loaded'} at {step.type.name}"
        if agv.command or finished or all(role.of(pair) != agv.name for role in step.located):
            return ""
        station = job.goal(run)
        if is_shuttle:  # once it has begun, it may be on the carrier or in the chamber
            there = report.station == station or (run.begun and not report.station)
        else:
            there = self._places.is_same_place(report.station, station)
        return "" if there else f"is not at {station} for {step.type.name}"
