"""Which tasks are blocked and which AGVs get no new work. Both follow from the latest reports."""

from ahasp_planner.execution.effects import Code, Command, CommandType, Reason
from ahasp_planner.execution.events import AgvStatus, Report
from ahasp_planner.execution.state import Agv, Job, Run, State


def assess(state: State, agv: Agv) -> None:
    """Bring `hold` and `unfit` up to date for an AGV, its task and its partner."""
    crew = [agv]
    if (job := agv.job) and (run := job.run):
        crew = state.crew(run)
        if (hold := _hold(state, run)) != run.hold:
            run.hold = hold
            state.changes.shown[job.task.id] = job
    for member in crew:
        unfit = _unfit(state, member)
        if bool(unfit) != bool(member.unfit):
            # A stopped AGV holds up nobody else: its tasks go back to the queue at once.
            for task_id in list(state.routes[member.name]):
                state.unschedule(task_id)
                state.timings_stale = True
            state.want_search()
        member.unfit = unfit


def is_silent(state: State, agv: Agv) -> bool:
    return state.timed_out(agv.heard, state.settings.agv_timeout)


def shows_result(report: Report, command: Command) -> bool:
    return {
        CommandType.MOVE: report.station == command.station,
        CommandType.ATTACH: report.attached_to == command.partner,
        CommandType.LOAD: report.loaded,
        CommandType.DETACH: not report.attached_to,
        CommandType.UNLOAD: not report.loaded,
    }[command.type]


def unconfirmed(state: State, job: Job, run: Run) -> list[Agv]:
    """The AGVs that do not show the step's result, though all have completed it."""
    actors = [] if run.unfinished else [state.agvs[name] for name in run.finished]
    return [
        agv
        for agv in actors
        if agv.report
        and not shows_result(agv.report, run.step.command(job.task, run.nominal, agv.name))
    ]


def contradiction(state: State, agv: Agv) -> str:
    """What in the AGV's report does not fit the marking, or nothing."""
    report, command = agv.report, agv.command
    if report is None:
        return ""
    if report.status is AgvStatus.BUSY and not (
        command and command.id == report.current_command_id
    ):
        return "is busy with no command of this planner's"
    if agv.job and agv.job.run:
        return _contradicts_step(state, agv, report, agv.job, agv.job.run)
    if command and command.id == report.last_completed_id:
        return f"has completed its MOVE, but is not at {command.station}"
    other = agv.claimed_by
    if other and other.trusted and other.report and other.report.attached_to == agv.name:
        return f"is still held by {other.name}"
    if report.attached_to:
        return f"is attached to {report.attached_to} with no task"
    if report.loaded:
        return "is loaded with no task"
    if not command and not report.station:
        return "stands between stations"
    if not command and report.station != agv.station:
        return f"stands at {report.station!r}, which is unknown or unreachable"
    return ""


def _contradicts_step(state: State, agv: Agv, report: Report, job: Job, run: Run) -> str:
    step, pair, finished = run.step, run.nominal, agv.name in run.finished
    if agv in unconfirmed(state, job, run):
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
    station = step.way(job.task, pair)[1]
    # A shuttle that has begun may be on the carrier or in the chamber, and so at no station.
    stations = (station, "") if is_shuttle and run.begun else (station,)
    located = any(role.of(pair) == agv.name for role in step.located)
    if located and not agv.command and not finished and report.station not in stations:
        return f"is not at {station} for {step.type.name}"
    return ""


def fault_of(state: State, agv: Agv) -> Reason | None:
    """Why the AGV cannot be relied on. Each of these ends by itself when its cause does."""
    settings, command = state.settings, agv.command
    if agv.report is None:
        return Reason(Code.AGV_SILENT, "has not reported yet")
    if is_silent(state, agv):
        return Reason(Code.AGV_SILENT, "is silent")
    if agv.twin and agv.twin.proven and not state.timed_out(agv.twin.heard, settings.agv_timeout):
        return Reason(Code.AGV_DUPLICATE, "has two adapters that report under its name")
    if agv.report.status is AgvStatus.FAILED and not agv.idle:
        return Reason(Code.AGV_FAILED, f"has failed: {agv.report.error or 'no reason given'}")
    if command and not agv.orphaned:
        patience = settings.overdue_factor * command.planned_duration + settings.overdue_grace
        if state.timed_out(agv.released, patience):
            return Reason(Code.AGV_OVERDUE, f"is long overdue with {command.type.name}")
    if agv.trusted and (cause := contradiction(state, agv)):
        return Reason(Code.CONTRADICTION, cause)
    return None


def _hold(state: State, run: Run) -> Reason | None:
    if run.failure:
        return Reason(Code.STEP_FAILED, run.failure)
    for agv in state.crew(run):
        if fault := fault_of(state, agv):
            return Reason(fault.code, f"{agv.name} {fault.message}")
    return None


def _unfit(state: State, agv: Agv) -> str:
    if agv.job and agv.job.run:
        if hold := agv.job.run.hold:
            return f"is held by {agv.job.task.id}: {hold.message}"
    elif fault := fault_of(state, agv):
        return fault.message
    return "" if agv.available else "was taken out of service"
