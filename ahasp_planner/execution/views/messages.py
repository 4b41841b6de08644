"""The messages that the coordinator publishes."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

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
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.parts import Parts
from ahasp_planner.execution.tasks.job import Job
from ahasp_planner.execution.tasks.steps import STEPS, approach
from ahasp_planner.execution.views.reasons import trouble
from ahasp_planner.model import Task, Timing

PREVIEW_LENGTH = 8


def command_sequence(parts: Parts, agv: Agv) -> CommandSequence:
    commands = () if agv.orphaned else agv.commands
    if (preview := () if parts.settings.unobserved else parts.floor.preview(agv)) is None:
        preview = islice(_as_planned(parts, agv), PREVIEW_LENGTH)
    return CommandSequence(agv.name, agv.boot or 0, parts.roster.highest_id, commands, (*preview,))


def task_state(parts: Parts, job: Job) -> TaskState:
    task, run = job.task, job.run
    if timing := parts.schedule.timings.get(task.id):
        under_way = parts.roster.agvs[timing.carrier].set_out_for == task.id
        return _timed(task, TaskStatus.APPROACHING if under_way else TaskStatus.SCHEDULED, timing)
    if run and job.outcome is TaskStatus.DONE:
        return _timed(task, job.outcome, run.actual)
    carrier, shuttle = run.actual.agvs if run else ("", "")
    if job.outcome:
        return TaskState(task.id, job.outcome, carrier, shuttle)
    reason = trouble(parts, job)
    if run and not parts.health.hold(run):
        return _timed(task, run.step.status, parts.forecast.timing(job, run))._replace(
            reason=reason
        )
    status = TaskStatus.BLOCKED if run else TaskStatus.QUEUED
    return TaskState(task.id, status, carrier, shuttle, reason=reason)


def schedule(parts: Parts) -> Schedule:
    attached = ((id, parts.forecast.timing(*it)) for id, it in parts.book.attached.items())
    tasks = dict(sorted(attached, key=lambda item: item[1].attach)) | parts.schedule.timings
    totals = parts.floor.plant.objective.totals(tasks.values())
    return Schedule(parts.schedule.revision, tasks, *totals)


def marking(parts: Parts) -> Marking:
    book, head = parts.book, parts.schedule.head
    tokens = tuple(
        Token(name, it.job.task.id, True) if it else Token(name, head(name), False)
        for name, it in ((name, book.holding.get(name)) for name in parts.roster.agvs)
    )
    waiting = Counter(token.task_id for token in tokens if token.task_id and not token.held)
    enabled = tuple(task_id for task_id, count in waiting.items() if count == 2)
    firing = tuple({token.task_id: None for token in tokens if token.task_id and token.held})
    counts = book.done, book.done + len(book.open)
    return Marking(parts.schedule.revision, tokens, enabled, firing, *counts)


def _timed(task: Task, status: TaskStatus, timing: Timing) -> TaskState:
    late = 0.0 if task.due is None else max(0.0, timing.done - task.due)
    return TaskState(task.id, status, timing.carrier, timing.shuttle, timing.done, late)


def _as_planned(parts: Parts, agv: Agv) -> Iterator[Command]:
    """The commands that are likely to follow an AGV's open ones."""
    if attached := parts.book.holding.get(agv.name):
        job, run = attached
        yield from _commands(agv, job.task, parts.forecast.timing(job, run), run.index + run.begun)
    for task_id in parts.schedule.route(agv.name):
        task, timing = parts.book.open[task_id].task, parts.schedule.timings[task_id]
        set_out = not attached and agv.set_out_for == task_id
        if agv.name == timing.carrier and timing.origin != timing.meeting and not set_out:
            yield approach(task, timing)
        yield from _commands(agv, task, timing, 0)


def _commands(agv: Agv, task: Task, timing: Timing, first: int) -> Iterator[Command]:
    for step in STEPS[first:]:
        if any(role.of(timing) == agv.name for role in step.actors):
            command = step.command(task, timing, agv.name)
            if command.type is not CommandType.MOVE or command.origin != command.station:
                yield command
