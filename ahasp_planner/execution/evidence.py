"""What the latest reports show, and whether that fits. Nothing here changes the state."""

from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.effects import Code, Command, CommandType, Reason
from ahasp_planner.execution.events import AgvStatus, Report
from ahasp_planner.execution.job import Job, Run
from ahasp_planner.execution.state import State
from ahasp_planner.traffic.floor import Floor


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


def is_at(floor: Floor, station: str, point: int) -> bool:
    """A carrier at this point may well report this station, which is so near."""
    found = floor.point.get(station)
    return found == point or (
        found is not None and floor.points[found].line_to(floor.points[point]) <= floor.radius / 2
    )


def unconfirmed(state: State, job: Job, run: Run) -> list[Agv]:
    """The AGVs that do not show the step's result, though all have completed it."""
    actors = [] if run.unfinished else [state.agvs[name] for name in run.finished]
    return [
        agv
        for agv in actors
        if agv.report
        and not shows_result(agv.report, run.step.command(job.task, run.nominal, agv.name))
    ]


def fault_of(state: State, agv: Agv) -> Reason | None:
    """Why the AGV cannot be relied on. Each of these ends by itself when its cause does."""
    settings, command = state.settings, agv.command
    if agv.removed:
        return Reason(Code.CONTRADICTION, "was removed from the lanes")
    if agv.report is None:
        return Reason(Code.AGV_SILENT, "has not reported yet")
    if agv.astray:
        return Reason(Code.CONTRADICTION, agv.astray)
    if is_silent(state, agv):
        return Reason(Code.AGV_SILENT, "is silent")
    if agv.twin and agv.twin.proven and not state.timed_out(agv.twin.heard, settings.agv_timeout):
        return Reason(Code.AGV_DUPLICATE, "has two adapters that report under its name")
    if agv.report.status is AgvStatus.FAILED and not agv.idle:
        return Reason(Code.AGV_FAILED, f"has failed: {agv.report.error or 'no reason given'}")
    if command and not agv.orphaned and not agv.charging:  # that is judged by the level
        patience = settings.overdue_factor * command.planned_duration + settings.overdue_grace
        if state.timed_out(agv.released, patience):
            return Reason(Code.AGV_OVERDUE, f"is long overdue with {command.type.name}")
    if agv.trusted and (cause := contradiction(state, agv)):
        return Reason(Code.CONTRADICTION, cause)
    return None


def contradiction(state: State, agv: Agv) -> str:
    """What in the AGV's report does not fit the marking, or nothing."""
    report = agv.report
    if report is None:
        return ""
    if report.status is AgvStatus.BUSY and not _may_run(state, agv, report.current_command_id):
        return "is busy with no command of this planner's"
    if agv.moving and agv.command and agv.command.id == report.last_completed_id:
        return f"has completed its MOVE, but is not at {agv.command.station}"
    way = state.traffic.net.ways.get(agv.name) if state.traffic else None
    if state.traffic and way and not way.released:
        floor = state.traffic.floor
        if (station := floor.points[way.at].name) and not is_at(floor, report.station, way.at):
            return f"is not at {station}"
    if agv.job and agv.job.run:
        return _contradicts_step(state, agv, report, agv.job, agv.job.run)
    other = agv.claimed_by
    if other and other.trusted and other.report and other.report.attached_to == agv.name:
        return f"is still held by {other.name}"
    if report.attached_to:
        return f"is attached to {report.attached_to} with no task"
    if report.loaded:
        return "is loaded with no task"
    if way or agv.command:
        return ""
    if not report.station:
        return "stands between stations"
    if report.station != agv.station:
        return f"stands at {report.station!r}, which is unknown or unreachable"
    return ""


def _may_run(state: State, agv: Agv, command_id: int) -> bool:
    if command_id and command_id == agv.ended_charge:  # to leave a charger takes a moment
        return bool(agv.command) or not state.timed_out(agv.released, state.settings.overdue_grace)
    return any(command.id == command_id for command in agv.commands)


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
    stations = [station, ""] if is_shuttle and run.begun else [station]
    if state.traffic and not is_shuttle:  # two stations may be one place
        floor = state.traffic.floor
        stations += [report.station] * is_at(floor, report.station, floor.point[station])
    located = any(role.of(pair) == agv.name for role in step.located)
    if located and not agv.command and not finished and report.station not in stations:
        return f"is not at {station} for {step.type.name}"
    return ""
