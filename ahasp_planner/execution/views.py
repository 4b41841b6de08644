"""The state as the outside world sees it. Nothing here changes it."""

from collections import Counter

from ahasp_planner.execution import forecast, reach, stretches
from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.effects import (
    Code,
    CommandSequence,
    CommandType,
    Marking,
    Reason,
    Schedule,
    TaskState,
    TaskStatus,
    Token,
)
from ahasp_planner.execution.job import Job
from ahasp_planner.execution.preview import preview
from ahasp_planner.execution.state import State
from ahasp_planner.execution.waits import wait_for_traffic
from ahasp_planner.model import Task, Timing

NO_REASON = Reason(Code.OK, "")


def command_sequence(state: State, agv: Agv) -> CommandSequence:
    commands = () if agv.orphaned else tuple(agv.commands)
    boot_id = agv.report.boot_id if agv.report else 0
    return CommandSequence(agv.name, boot_id, state.next_id - 1, commands, preview(state, agv))


def task_state(state: State, job: Job) -> TaskState:
    task, run = job.task, job.run
    if job.outcome:
        if run and job.outcome is TaskStatus.DONE:
            return _timed_state(task, job.outcome, run.actual)
        carrier, shuttle = run.actual.agvs if run else ("", "")
        return TaskState(task.id, job.outcome, carrier, shuttle)
    if run and run.hold:
        pair = run.actual.carrier, run.actual.shuttle
        return TaskState(task.id, TaskStatus.BLOCKED, *pair, reason=run.hold)
    if run:
        shown = _timed_state(task, run.step.status, forecast.timing(state, job, run))
        return shown._replace(reason=job.waits) if job.waits else shown
    if timing := state.timings.get(task.id):
        carrier_state = state.agvs[timing.carrier]
        trip = carrier_state.command or carrier_state.approach
        under_way = trip is not None and trip.task_id == task.id
        status = TaskStatus.APPROACHING if under_way else TaskStatus.SCHEDULED
        return _timed_state(task, status, timing)
    return TaskState(task.id, TaskStatus.QUEUED, reason=job.waits or NO_REASON)


def schedule(state: State) -> Schedule:
    attached = (agv.job for agv in state.agvs.values() if agv.job)
    tasks = {job.task.id: forecast.timing(state, job, job.run) for job in attached if job.run}
    tasks = dict(sorted(tasks.items(), key=lambda item: item[1].attach)) | state.timings
    return Schedule(state.revision, tasks, *state.plant.objective.totals(tasks.values()))


def marking(state: State) -> Marking:
    tokens = tuple(
        Token(name, agv.job.task.id, True) if agv.job else Token(name, state.head(name), False)
        for name, agv in state.agvs.items()
    )
    waiting = Counter(token.task_id for token in tokens if token.task_id and not token.held)
    enabled = tuple(task_id for task_id, count in waiting.items() if count == 2)
    firing = tuple({token.task_id: None for token in tokens if token.task_id and token.held})
    return Marking(
        state.revision, tokens, enabled, firing, state.done, state.done + len(state.jobs)
    )


def activity(state: State, agv: Agv) -> str:
    """What the AGV is doing or waiting for, in words that follow its name."""
    if reach.is_shut_in(state, agv):
        return _shut_in(state, agv)
    if agv.unfit and (agv.stopped or not agv.job or agv.job.waits):
        return agv.unfit
    if agv.commands:
        return _doing(state, agv)
    task_id = agv.job.task.id if agv.job else state.head(agv.name)
    if not state.paused and (held := wait_for_traffic(state, agv)):
        task = f"{task_id}: " if task_id and not agv.errand else ""
        return f"{task}waits for {' and '.join(held.carriers)} near {held.station}"
    if agv.charger:
        return f"is bound for the charger {agv.charger}"
    if task_id is None:
        return "idle"
    if state.paused:
        return f"{task_id}: waits for the end of the pause"
    if wait := _until_release(state, state.jobs[task_id]):
        return f"{task_id}: waits for its release, in {wait:.0f} s"
    if agv.job and (run := agv.job.run):
        actors = " and ".join(run.unfinished) if run.begun else "its turn"
        return f"{task_id}: waits for {actors} to {run.step.type.name}"
    partner = next(name for name in state.timings[task_id].agvs if name != agv.name)
    busy_with = job.task.id if (job := state.agvs[partner].job) else state.head(partner)
    return f"{task_id}: waits for {partner}" + (f", on {busy_with}" * (busy_with != task_id))


def warnings(state: State) -> list[str]:
    """What an operator should know of the floor and the chargers."""
    found = [f"the charger {name} gives no charge" for name in state.dead_chargers]
    shut_in = (agv for agv in state.carriers if reach.is_shut_in(state, agv))
    found += [f"{agv.name} {_shut_in(state, agv)}" for agv in shut_in]
    if control := state.traffic:
        if lost := stretches.halted_by(state, control):
            found.append(f"no carrier drives until it is known where {' and '.join(lost)} stands")
        if control.error:
            found.append(f"the trips could not be laid: {control.error}")
    return found


def shortage(state: State) -> str:
    """Why queued tasks cannot be scheduled at all, or nothing."""
    fit = {state.plant.kinds[name] for name, agv in state.agvs.items() if not agv.unfit}
    missing = " and no ".join(kind for kind in ("carrier", "shuttle") if kind not in fit)
    if missing and (waiting := sum(not job.run for job in state.jobs.values())):
        return f"{waiting} waiting: no {missing} can take work"
    return ""


def _doing(state: State, agv: Agv) -> str:
    command, control = agv.commands[-1], state.traffic
    word, station = "to" if command.type is CommandType.MOVE else "at", command.station
    if control and command.blocks:  # the end of a stretch would say little
        way = control.net.ways[agv.name]
        goal = next((stop.point for stop in way.stops), control.net.resting_point(way))
        station = control.floor.nearest_station(goal)
    return f"{command.task_id}: " * bool(command.task_id) + f"{command.type.name} {word} {station}"


def _shut_in(state: State, agv: Agv) -> str:
    if control := state.traffic:
        return (
            f"is shut in {control.floor.where(control.net.points(control.net.ways[agv.name])[-1])}"
        )
    return f"is shut in at {forecast.station(state, agv)}"


def _until_release(state: State, job: Job) -> float:
    """The seconds until the task's release, if that is all that its AGVs wait for."""
    if run := job.run:
        waits = run.step.type is CommandType.LOAD and not run.begun
    else:
        pair = [state.agvs[name] for name in state.timings[job.task.id].agvs]
        waits = all(state.head(a.name) == job.task.id and not (a.job or a.command) for a in pair)
    return max(0.0, job.task.release - state.now.clock) if waits else 0.0


def _timed_state(task: Task, status: TaskStatus, timing: Timing) -> TaskState:
    late = 0.0 if task.due is None else max(0.0, timing.done - task.due)
    return TaskState(task.id, status, timing.carrier, timing.shuttle, timing.done, late)
