"""The state as the outside world sees it. Nothing here changes it."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ahasp_planner.execution import forecast
from ahasp_planner.execution.effects import (
    Command,
    CommandSequence,
    CommandType,
    Marking,
    Schedule,
    TaskState,
    TaskStatus,
    Token,
)
from ahasp_planner.execution.state import Agv, Job, State
from ahasp_planner.execution.steps import STEPS, approach
from ahasp_planner.model import Task, Timing

PREVIEW_LENGTH = 8


def command_sequence(state: State, agv: Agv) -> CommandSequence:
    commands = (agv.command,) if agv.command and not agv.orphaned else ()
    preview = tuple(islice(_coming_commands(state, agv), PREVIEW_LENGTH))
    boot_id = agv.report.boot_id if agv.report else 0
    return CommandSequence(agv.name, boot_id, state.next_id - 1, commands, preview)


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
        return _timed_state(task, run.step.status, forecast.timing(state, job, run))
    if timing := state.timings.get(task.id):
        carrier_state = state.agvs[timing.carrier]
        trip = carrier_state.command or carrier_state.approach
        under_way = trip is not None and trip.task_id == task.id
        status = TaskStatus.APPROACHING if under_way else TaskStatus.SCHEDULED
        return _timed_state(task, status, timing)
    return TaskState(task.id, TaskStatus.QUEUED)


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
    if agv.unfit and (agv.available or not agv.job):
        return agv.unfit
    if command := agv.command:
        word = "to" if command.type is CommandType.MOVE else "at"
        return f"{command.task_id}: {command.type.name} {word} {command.station}"
    task_id = agv.job.task.id if agv.job else state.head(agv.name)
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


def shortage(state: State) -> str:
    """Why queued tasks cannot be scheduled at all, or nothing."""
    fit = {state.plant.kinds[name] for name, agv in state.agvs.items() if not agv.unfit}
    missing = " and no ".join(kind for kind in ("carrier", "shuttle") if kind not in fit)
    if missing and (waiting := sum(not job.run for job in state.jobs.values())):
        return f"{waiting} waiting: no {missing} can take work"
    return ""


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


def _coming_commands(state: State, agv: Agv) -> Iterator[Command]:
    if agv.job and (run := agv.job.run):
        timing = forecast.timing(state, agv.job, run)
        yield from _commands(agv, agv.job.task, timing, run.index + run.begun)
    for task_id in state.routes[agv.name]:
        task, timing = state.jobs[task_id].task, state.timings[task_id]
        trip = None if agv.job else agv.command or agv.approach
        set_out = trip is not None and trip.task_id == task_id
        if agv.name == timing.carrier and timing.origin != timing.meeting and not set_out:
            yield approach(task, timing)
        yield from _commands(agv, task, timing, 0)


def _commands(agv: Agv, task: Task, timing: Timing, first: int) -> Iterator[Command]:
    for step in STEPS[first:]:
        if any(role.of(timing) == agv.name for role in step.actors):
            command = step.command(task, timing, agv.name)
            if command.type is not CommandType.MOVE or command.origin != command.station:
                yield command
