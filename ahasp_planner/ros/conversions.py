"""Between ROS messages and the coordinator's events and effects."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from builtin_interfaces.msg import Time

from ahasp_planner import msg
from ahasp_planner.execution import effects
from ahasp_planner.execution.events import AgvStatus, Report, Request
from ahasp_planner.model import Site, Station, Task
from ahasp_planner.model.checks import MAX_NAME_LENGTH
from ahasp_planner.ros.geometry import set_pose

MAX_ERROR_LENGTH = 500
FLEETS_UNLOAD_TIME = -1.0
_LAST_SECOND = 2**31 - 1
_STATUSES = {int(status): status for status in AgvStatus}


def seconds(time: Time) -> float:
    return float(time.sec + time.nanosec / 1e9)


def set_time(time: Time, value: float) -> None:
    """Splits off the whole seconds first, so that a wall-clock time keeps its fraction."""
    whole, fraction = divmod(min(max(value, 0.0), _LAST_SECOND), 1)
    time.sec, time.nanosec = int(whole), min(round(fraction * 1e9), 999_999_999)


def request_from(message: msg.TaskRequest) -> Request:
    due, release = seconds(message.due) or None, seconds(message.release) or None
    return Request(
        message.id,
        message.source,
        message.destination,
        due=due,
        due_in=None if due else message.due_in or None,
        release=release,
        release_in=None if release else message.release_in or None,
        unload_time=None if message.unload_time == FLEETS_UNLOAD_TIME else message.unload_time,
        weight=message.weight,
    )


def task_request(task: Task, start: float | None) -> msg.TaskRequest:
    """The task's times count from `start` on the planner's clock, or else from its arrival."""
    request = msg.TaskRequest(id=task.id, source=task.source, destination=task.destination)
    request.weight = float(task.weight)
    if task.unload_time is not None:
        request.unload_time = float(task.unload_time)
    if start is None:
        request.release_in = float(task.release)
        request.due_in = 0.0 if task.due is None else task.due or 1e-9  # zero would mean never
    else:
        set_time(request.release, start + task.release)
        set_time(request.due, 0.0 if task.due is None else start + task.due)
    return request


def report_from(message: msg.AgvState) -> Report:
    """Strings are cut short, as Python does not enforce a message's bounds."""
    known = message.status in _STATUSES
    return Report(
        message.agv,
        message.boot_id,
        message.sequence,
        _STATUSES.get(message.status, AgvStatus.FAILED),
        message.current_command_id,
        message.last_completed_id,
        message.station[: MAX_NAME_LENGTH + 1],
        message.attached_to[: MAX_NAME_LENGTH + 1],
        message.loaded,
        message.error[:MAX_ERROR_LENGTH] if known else f"unknown status {message.status}",
    )


def command_from(message: msg.Command) -> effects.Command:
    origin = message.path[0].name if message.path else message.station
    what = effects.CommandType(message.type), message.task_id, message.partner
    times = seconds(message.planned_start), message.planned_duration
    path = tuple(Station(p.name, p.pose.position.x, p.pose.position.y) for p in message.path)
    return effects.Command(message.id, *what, origin, message.station, *times, path)


def command_sequence(sequence: effects.CommandSequence, site: Site) -> msg.CommandSequence:
    commands = [_command(command) for command in sequence.commands]
    for command, message in zip(sequence.commands, commands, strict=True):
        if command.type is effects.CommandType.MOVE and not command.path:
            message.path = _waypoints(site.path(command.origin, command.station))
    preview = [_command(command) for command in sequence.preview]
    return msg.CommandSequence(
        agv=sequence.agv,
        boot_id=sequence.boot_id,
        highest_id=sequence.highest_id,
        commands=commands,
        preview=preview,
    )


def task_state(state: effects.TaskState) -> msg.TaskState:
    message = msg.TaskState(
        id=state.id,
        status=int(state.status),
        carrier=state.carrier,
        shuttle=state.shuttle,
        tardiness=float(state.tardiness),
        error_code=int(state.reason.code),
        message=state.reason.message,
    )
    set_time(message.expected_end, state.expected_end)
    return message


def task_state_from(message: msg.TaskState) -> effects.TaskState:
    who = message.id, effects.TaskStatus(message.status), message.carrier, message.shuttle
    reason = effects.Reason(effects.Code(message.error_code), message.message)
    return effects.TaskState(*who, seconds(message.expected_end), message.tardiness, reason)


def scheduled_tasks(plan: effects.Schedule) -> Iterator[msg.ScheduledTask]:
    for task_id, timing in plan.tasks.items():
        task = msg.ScheduledTask(id=task_id, carrier=timing.carrier, shuttle=timing.shuttle)
        task.distance, task.tardiness = float(timing.distance), float(timing.tardiness)
        for key in ("depart", "attach", "load", "detached", "done"):
            set_time(getattr(task, key), getattr(timing, key))
        yield task


def schedule(plan: effects.Schedule, tasks: list[msg.ScheduledTask]) -> msg.Schedule:
    """`tasks` are its `scheduled_tasks`, which take too long to be made in one go."""
    totals = {"cost": plan.cost, "distance": plan.distance, "tardiness": plan.tardiness}
    return msg.Schedule(revision=plan.revision, tasks=tasks, **totals)


def marking(state: effects.Marking) -> msg.Marking:
    def location(token: effects.Token) -> object:
        if token.task_id is None:
            return msg.Token.DEPOT
        return msg.Token.TRANSITION if token.held else msg.Token.PLACE

    return msg.Marking(
        schedule_revision=state.schedule_revision,
        tokens=[
            msg.Token(agv=token.agv, location=location(token), task_id=token.task_id or "")
            for token in state.tokens
        ],
        enabled=list(state.enabled),
        firing=list(state.firing),
        fired=state.fired,
        total=state.total,
    )


def _command(command: effects.Command) -> msg.Command:
    message = msg.Command(
        id=command.id,
        type=int(command.type),
        task_id=command.task_id,
        partner=command.partner,
        station=command.station,
        planned_duration=float(command.planned_duration),
    )
    set_time(message.planned_start, command.planned_start)
    if command.path:
        message.path = _waypoints(command.path)
    return message


def _waypoints(path: Sequence[Station]) -> list[msg.Waypoint]:
    headings = [math.atan2(b.y - a.y, b.x - a.x) for a, b in pairwise(path)] or [0.0]
    waypoints = []
    for point, heading in zip(path, (*headings, headings[-1]), strict=False):
        waypoint = msg.Waypoint(name=point.name, has_yaw=point.yaw is not None)
        set_pose(waypoint.pose, point.x, point.y, heading if point.yaw is None else point.yaw)
        waypoints.append(waypoint)
    return waypoints
