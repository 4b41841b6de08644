"""Requests for tasks, and operators' orders about them. Each gets a `Reply`."""

from dataclasses import replace

from ahasp_planner.execution import evidence, progress
from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.effects import Code, CommandType, Reply, TaskStatus
from ahasp_planner.execution.events import Cancel, Request, Resolution, Resolve
from ahasp_planner.execution.job import Job
from ahasp_planner.execution.state import State
from ahasp_planner.model import InputError, Task
from ahasp_planner.model.checks import MAX_NAME_LENGTH

ACCEPTED = Reply(Code.OK, "accepted")


def submit(state: State, request: Request) -> Reply:
    name_of = state.plant.site.name_of
    request = replace(
        request, source=name_of(request.source), destination=name_of(request.destination)
    )
    if known := state.find(request.id):
        if request not in (known.request, known.wanted):
            return Reply(Code.ID_CONFLICT, "refused a request with this id and other content")
        if known.outcome in (TaskStatus.CANCELLED, TaskStatus.ABORTED):
            return Reply(Code.OK, f"already {known.outcome.name}; to run it, give it a new id")
        return Reply(Code.OK, "already known")
    settings = state.settings
    if state.allowance < 1:
        return Reply(Code.RATE_LIMITED, f"more than {settings.request_rate:g} requests a second")
    state.allowance -= 1
    if len(state.jobs) >= settings.max_open_tasks:
        return Reply(Code.TOO_MANY_TASKS, f"{len(state.jobs)} tasks are open, which is the limit")
    try:
        job = Job(request, state.now.clock)
    except InputError as error:
        return Reply(Code.INVALID, str(error))
    if refusal := refusal_of(state, job.task):
        return refusal
    state.jobs[request.id] = state.changes.jobs[request.id] = job
    state.changes.marking = True
    state.want_search()
    return ACCEPTED


def refusal_of(state: State, task: Task) -> Reply | None:
    for key, station in task.stations.items():
        try:
            state.check_station(station, key)
        except InputError as error:
            exists = station in state.plant.site.stations
            return Reply(Code.UNREACHABLE_STATION if exists else Code.UNKNOWN_STATION, str(error))
    return None


def cancel(state: State, order: Cancel) -> Reply:
    job = state.find(order.task_id)
    if job is None:
        return unknown_task(order.task_id)
    if job.outcome is TaskStatus.CANCELLED:
        return Reply(Code.OK, "already cancelled")
    if job.outcome:
        return Reply(Code.WRONG_STATUS, f"already {job.outcome.name}")
    if job.run:
        return Reply(Code.WRONG_STATUS, "already attached; resolve it with abort instead")
    state.close(job, TaskStatus.CANCELLED)
    state.timings_stale = True
    state.want_search()
    return Reply(Code.OK, "cancelled")


def resolve(state: State, order: Resolve) -> Reply:
    job = state.find(order.task_id)
    if job is None:
        return unknown_task(order.task_id)
    if job.outcome:
        return Reply(Code.WRONG_STATUS, f"already {job.outcome.name}")
    if (run := job.run) is None:
        return Reply(Code.WRONG_STATUS, "not attached; cancel it instead")
    if not run.hold and order.action is not Resolution.ABORT:
        return Reply(Code.WRONG_STATUS, "not BLOCKED")
    crew, step = state.crew(run), run.step.type.name
    run.failure = ""
    state.changes.jobs[order.task_id] = job
    state.want_search()
    if order.action in (Resolution.RETRY, Resolution.STEP_DONE):
        for agv in crew:
            give_another_chance(state, agv)
    # With traffic the net alone knows where a carrier is: it finds one that people have moved.
    driving = state.traffic is not None and run.step.type is CommandType.MOVE
    if order.action is Resolution.RETRY or (driving and order.action is Resolution.STEP_DONE):
        for agv in evidence.unconfirmed(state, job, run):
            run.finished.remove(agv.name)
        return Reply(Code.OK, f"{step} goes out again as soon as both AGVs allow it")
    for agv in crew:
        state.set_command(agv, None)
        agv.last_move = None
        agv.trusted = False  # its last report is from before the operator's work
    if order.action is Resolution.STEP_DONE:
        progress.begin_step(state, run)
        run.finished += run.unfinished
        return Reply(Code.OK, f"{step} counts as done once the AGVs' reports show it")
    if order.action is Resolution.ABORT:
        state.close(job, TaskStatus.ABORTED)
        return Reply(Code.OK, "aborted")
    while not job.outcome:
        progress.finish_step(state, job, run)
    state.want_lay()
    return Reply(Code.OK, "counts as done")


def give_another_chance(state: State, agv: Agv) -> None:
    """Overlook a failure. A command that may still run keeps its id, so it cannot run twice."""
    agv.waived_id = state.next_id - 1
    if agv.report and agv.command and agv.command.id == agv.report.last_completed_id:
        state.set_command(agv, None)
    if (
        state.traffic
        and agv.name in state.traffic.net.ways
        and agv.report
        and not agv.report.station
    ):
        agv.astray = ""  # the operator has seen it in its lane
    agv.released, agv.undisturbed = state.uptime, False
    state.changes.agvs[agv.name] = state.changes.sequences[agv.name] = agv


def unknown_task(task_id: str) -> Reply:
    return Reply(Code.UNKNOWN_TASK, f"unknown task {task_id[:MAX_NAME_LENGTH]!r}")
