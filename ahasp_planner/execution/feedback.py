"""From AGVs' reports to finished steps. This alone moves tokens on."""

from typing import Any

from ahasp_planner.execution import health
from ahasp_planner.execution.effects import Command, TaskStatus
from ahasp_planner.execution.events import AgvStatus, Report
from ahasp_planner.execution.state import Agv, Approach, Job, Run, State, Twin
from ahasp_planner.execution.steps import UNLOAD

OLD_BOOTS_KEPT = 16
MAX_FOREIGN_ID = 2**63  # no planner gets this far, and ids above it would leave too little room


def receive(state: State, report: Report) -> list[Agv]:
    """Take in a report. Returns the AGVs that may now have something new to do."""
    agv = state.agvs.get(report.agv)
    if agv is None:
        return []
    if _is_late(state, agv, report):
        return [agv] if _shows_twin(state, agv, report) else []
    before, was_trusted = agv.report, agv.trusted
    agv.report, agv.heard, agv.trusted = report, state.uptime, True
    if before is None or before.boot_id != report.boot_id:
        _new_boot(state, agv, report, before)
    elif was_trusted and not agv.unfit and before._replace(sequence=report.sequence) == report:
        _repeat_if_lost(state, agv, report)
        return []  # a mere heartbeat
    if claimed := state.agvs.get(report.attached_to):
        claimed.claimed_by = agv
    if report.station != agv.station and state.is_usable(report.station):
        agv.station = report.station
        if not agv.job and not agv.command:  # somebody has moved it
            state.changes.agvs[agv.name] = agv
            state.want_search()
    affected = state.crew(agv.job.run) if agv.job and agv.job.run else [agv]
    if agv.command:
        _settle(state, agv, report, agv.command)
    if agv.job and agv.job.run:
        _confirm_step(state, agv.job, agv.job.run)
    _repeat_if_lost(state, agv, report)
    return affected


def finish_step(state: State, job: Job, run: Run) -> None:
    """Go on to the next step. The carrier's token passes on after DETACH, the shuttle's last."""
    crew = state.crew(run)
    begin_step(state, run)
    for agv in crew:
        agv.station = run.step.way(job.task, run.nominal)[1]
    if run.step is UNLOAD:
        now = state.now.clock
        run.actual = run.actual._replace(done=now, tardiness=job.task.tardiness(now))
        state.close(job, TaskStatus.DONE)
    else:
        run.index, run.begun, run.finished = run.index + 1, False, []
        state.changes.jobs[job.task.id] = job
        if run.step is UNLOAD:
            state.agvs[run.nominal.carrier].job = None
            state.changes.marking = True
    for agv in crew:
        state.changes.agvs[agv.name] = agv
        # Its report may date from before its partner finished. Let the next one decide.
        if health.contradiction(state, agv):
            agv.trusted = False


def begin_step(state: State, run: Run) -> None:
    if not run.begun:
        start: dict[str, Any] = {run.step.start: state.now.clock}
        run.actual, run.begun = run.actual._replace(**start), True


def _is_late(state: State, agv: Agv, report: Report) -> bool:
    if agv.report and agv.report.boot_id == report.boot_id:
        return report.sequence <= agv.report.sequence
    last = dict(agv.old_boots).get(report.boot_id)
    # An old boot that goes on while the "new" one is silent shows that a late message fooled us.
    return last is not None and not (report.sequence > last and health.is_silent(state, agv))


def _shows_twin(state: State, agv: Agv, report: Report) -> bool:
    """Whether this report of an old boot proves that two adapters run under one name."""
    last = dict(agv.old_boots).get(report.boot_id)
    twin = agv.twin
    if twin and state.timed_out(twin.heard, state.settings.agv_timeout):
        twin = None
    if twin and twin.report.boot_id == report.boot_id:
        last = twin.report.sequence
    if last is None or report.sequence <= last:
        return False
    proven = bool(twin and (twin.proven or agv.heard.steady >= twin.heard.steady))
    agv.twin = Twin(report, state.uptime, proven)
    return proven


def _new_boot(state: State, agv: Agv, report: Report, before: Report | None) -> None:
    agv.twin = None
    if before:
        others = [boot for boot in agv.old_boots if boot[0] != report.boot_id]
        agv.old_boots = [*others, (before.boot_id, before.sequence)][-OLD_BOOTS_KEPT:]
    # With the journal lost and the wall clock wrong, the AGV may know higher ids than ours.
    known = max(report.current_command_id, report.last_completed_id)
    if state.next_id <= known < MAX_FOREIGN_ID:
        state.next_id, state.changes.counters = known + 1, True
    state.changes.agvs[agv.name] = state.changes.sequences[agv.name] = agv


def _repeat_if_lost(state: State, agv: Agv, report: Report) -> None:
    """The AGV may have missed its command, or that a failed one was withdrawn."""
    behind = (agv.command and agv.idle) or (
        report.status is AgvStatus.FAILED and report.current_command_id
    )
    if behind and state.uptime.steady - agv.sent.steady > state.settings.resend_after:
        state.changes.sequences[agv.name] = agv


def _settle(state: State, agv: Agv, report: Report, command: Command) -> None:
    """Decide what has become of the AGV's open command."""
    if agv.orphaned:
        # No word of it will come, so the AGV's physical state must tell. If it did not happen,
        # `release` sends it anew. A carrier between stations keeps its MOVE to know where to go.
        if agv.idle and health.shows_result(report, command):
            _complete(state, agv, command)
        elif agv.idle and (agv.job or report.station):
            state.set_command(agv, None)
    elif report.last_completed_id == command.id:
        if agv.job or health.shows_result(report, command):
            _complete(state, agv, command)
    elif report.status is AgvStatus.FAILED and report.current_command_id == command.id:
        state.set_command(agv, None)
        agv.waived_id = 0
        if agv.job and agv.job.run:
            cause = report.error or "no reason given"
            agv.job.run.failure = f"{command.type.name} failed on {agv.name}: {cause}"
            state.changes.jobs[command.task_id] = agv.job


def _complete(state: State, agv: Agv, command: Command) -> None:
    state.set_command(agv, None)
    if agv.job and (run := agv.job.run):
        run.finished.append(agv.name)
        state.changes.jobs[command.task_id] = agv.job
        for lagging in health.unconfirmed(state, agv.job, run):
            lagging.trusted = False  # its sensors may be a report behind, so the next one decides
    else:
        so_far = agv.approach or Approach("", command.origin, command.planned_start, 0.0)
        distance = so_far.distance + state.plant.site.distance(command.origin, command.station)
        agv.approach = so_far._replace(task_id=command.task_id, distance=distance)


def _confirm_step(state: State, job: Job, run: Run) -> None:
    """A step ends when all its AGVs have completed it, and their reports show its result."""
    heard = all(state.agvs[name].trusted for name in run.finished)
    if not run.unfinished and heard and not health.unconfirmed(state, job, run):
        finish_step(state, job, run)
