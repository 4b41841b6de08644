"""From an AGV's report to completed commands. `receive` is a report's way, from top to bottom."""

from collections.abc import Sequence
from itertools import pairwise

from ahasp_planner.execution import boots, charging, evidence, positions, progress
from ahasp_planner.execution.agv import Agv, Approach
from ahasp_planner.execution.control import Control
from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.execution.events import AgvStatus, Report
from ahasp_planner.execution.state import State

_NEWS = Report._fields.index("sequence") + 1


def receive(state: State, report: Report) -> list[Agv]:
    """Take in a report. Returns the AGVs that may now have something new to do."""
    agv = state.agvs.get(report.agv)
    if agv is None:
        return []
    if boots.is_late(state, agv, report):
        return [agv] if boots.shows_twin(state, agv, report) else []
    before, was_trusted = agv.report, agv.trusted
    agv.report, agv.heard, agv.trusted = report, state.uptime, True
    if before is None or before.boot_id != report.boot_id:
        boots.take_new(state, agv, report, before)
    elif was_trusted and not agv.unfit and before[_NEWS:] == report[_NEWS:]:
        _repeat_if_lost(state, agv, report)
        return []  # a mere heartbeat
    if claimed := state.agvs.get(report.attached_to):
        claimed.claimed_by = agv
    control = state.traffic if state.is_carrier(agv) else None
    if control:
        positions.locate(state, control, agv, report, before)
    _note_station(state, agv, report)
    affected = state.crew(agv.job.run) if agv.job and agv.job.run else [agv]
    if agv.orphaned:
        _settle_after_reboot(state, agv, report)
    elif control and agv.moving:
        _settle_stretches(state, control, agv, report, before)
    elif agv.command and agv.command.id == report.last_completed_id:
        _settle(state, agv, report, agv.command)
    if report.status is AgvStatus.FAILED and not agv.orphaned:
        _note_failure(state, agv, report)
    if agv.job and agv.job.run:
        progress.confirm_step(state, agv.job, agv.job.run)
    _repeat_if_lost(state, agv, report)
    return affected


def _note_station(state: State, agv: Agv, report: Report) -> None:
    if report.station != agv.station and state.is_usable(report.station, agv):
        agv.station = report.station
        if not agv.job and not agv.command:  # somebody has moved it
            state.changes.agvs[agv.name] = agv
            state.want_search()
            state.check_trips()


def _settle_after_reboot(state: State, agv: Agv, report: Report) -> None:
    """No word of the command will come, so the AGV's physical state must tell.

    If it did not happen, it is released anew.
    """
    command = agv.command
    if not command or not agv.idle:
        return
    if agv.charging or command.blocks:
        state.set_command(agv, None)
    elif evidence.shows_result(report, command):
        _complete(state, agv, command)
    elif agv.job or report.station:  # a carrier between stations keeps its MOVE to know where to go
        state.set_command(agv, None)


def _settle(state: State, agv: Agv, report: Report, command: Command) -> None:
    if agv.charging:
        charging.has_ended(state, agv, failed=False)
    elif agv.job or evidence.shows_result(report, command):
        _learn(state, agv, [command])
        _complete(state, agv, command)


def _complete(state: State, agv: Agv, command: Command) -> None:
    state.set_command(agv, None)
    agv.last_move = None
    if not (agv.job and (run := agv.job.run)):
        passed = [at.name for at in command.path if at.name] or [command.origin, command.station]
        _note_drive(agv, command, sum(state.plant.site.distance(*leg) for leg in pairwise(passed)))
    elif command.station == run.step.way(agv.job.task, run.nominal)[1]:  # or it was redirected
        run.finished.append(agv.name)
        state.changes.jobs[command.task_id] = agv.job
        for lagging in evidence.unconfirmed(state, agv.job, run):
            lagging.trusted = False  # its sensors may be a report behind, so the next one decides


def _settle_stretches(
    state: State, control: Control, agv: Agv, report: Report, before: Report | None
) -> None:
    """A completed MOVE implies those before it, and frees what lies behind its end."""
    commands, net = agv.commands, control.net
    ids = [command.id for command in commands]
    if agv.astray or report.last_completed_id not in ids:
        return
    count = ids.index(report.last_completed_id) + 1
    end = commands[count - 1].station
    there = not end or evidence.is_at(control.floor, report.station, control.floor.point[end])
    if not there and report.current_command_id not in ids[count:]:
        count -= 1
        # Its sensors may be a report behind, so the next one decides.
        agv.trusted = bool(before and before.last_completed_id == report.last_completed_id)
    if not count:
        return
    _learn(state, agv, commands[:count])
    for command in commands[:count]:
        moves = net.ways[agv.name].held[: command.blocks]
        _note_drive(agv, command, sum(control.floor.arcs[move.arc].metres for move in moves))
        net.complete(agv.name, command.blocks)
    agv.command, agv.queued = next(iter(commands[count:]), None), commands[count + 1 :]
    agv.released, agv.undisturbed = state.uptime, True
    state.changes.agvs[agv.name] = state.changes.sequences[agv.name] = agv
    state.changes.places.add(agv.name)


def _note_drive(agv: Agv, move: Command, metres: float) -> None:
    if agv.job and (run := agv.job.run):
        run.actual = run.actual._replace(distance=run.actual.distance + metres)
        return
    so_far = agv.approach or Approach("", move.origin or agv.station, move.planned_start, 0.0)
    depart = so_far.depart if so_far.task_id else move.planned_start
    agv.approach = Approach(move.task_id, so_far.origin, depart, so_far.distance + metres)


def _learn(state: State, agv: Agv, commands: Sequence[Command]) -> None:
    """A wait for traffic is no part of any command, and one that met a fault is left out."""
    if state.settings.learn_pace and agv.undisturbed:
        nominal = sum(command.planned_duration for command in commands)
        if state.pace.learn(commands[0].type, nominal, state.uptime.clock - agv.released.clock):
            state.apply_pace()
            state.want_search()
            state.changes.pace = True
        state.changes.pace |= commands[0].type is CommandType.UNLOAD


def _note_failure(state: State, agv: Agv, report: Report) -> None:
    command = next((c for c in agv.commands if c.id == report.current_command_id), None)
    if command is None:
        return
    if agv.charging:
        charging.has_ended(state, agv, failed=True)
    state.set_command(agv, None)
    agv.waived_id = 0
    if agv.job and agv.job.run:
        cause = report.error or "no reason given"
        agv.job.run.failure = f"{command.type.name} failed on {agv.name}: {cause}"
        state.changes.jobs[agv.job.task.id] = agv.job


def _repeat_if_lost(state: State, agv: Agv, report: Report) -> None:
    """The AGV may have missed its command, or that a failed one or a CHARGE was withdrawn."""
    running = report.current_command_id
    withdrawn = running and (report.status is AgvStatus.FAILED or running == agv.ended_charge)
    behind = (agv.command and agv.idle) or withdrawn
    if behind and state.uptime.steady - agv.sent.steady > state.settings.resend_after:
        state.changes.sequences[agv.name] = agv
        agv.undisturbed = False
