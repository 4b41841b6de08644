"""The commands that are likely to follow an AGV's open ones."""

from collections.abc import Iterator
from itertools import groupby, islice, takewhile

from ahasp_planner.execution import forecast, stretches
from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.control import Control
from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.execution.state import State
from ahasp_planner.execution.steps import STEPS, approach
from ahasp_planner.model import Task, Timing
from ahasp_planner.traffic.net import Stop
from ahasp_planner.traffic.timetable import Move

PREVIEW_LENGTH = 8
LAID_LENGTH = 3  # these have paths, and go out with every stretch
_CARRIER_STEPS = {"attach": CommandType.ATTACH, "detach": CommandType.DETACH}


def preview(state: State, agv: Agv) -> tuple[Command, ...]:
    if state.traffic and state.is_carrier(agv):
        return tuple(islice(_as_laid(state, state.traffic, agv), LAID_LENGTH))
    return tuple(islice(_as_planned(state, agv), PREVIEW_LENGTH))


def _as_laid(state: State, control: Control, agv: Agv) -> Iterator[Command]:
    """One MOVE for all that is not yet released up to each stop."""
    if (way := control.net.ways.get(agv.name)) is None:
        return
    ahead = islice(way.items, way.released, None)
    stops = iter(way.stops)
    stop = next(stops, None)
    for kind, group in groupby(takewhile(lambda it: not control.net.is_late(it), ahead), type):
        items = list(group)
        if kind is Move:
            moves = [item for item in items if isinstance(item, Move)]
            purpose = (stop.task, stop.shuttle) if stop else ("", "")
            yield stretches.move_along(state, control, moves, *purpose)
        for item in items:
            if isinstance(item, Stop):
                stop, station = next(stops, None), control.floor.points[item.point].name
                if step := _CARRIER_STEPS.get(item.step):
                    seconds = getattr(state.plant.fleet, f"{item.step}_time")
                    names = item.task, item.shuttle, station, station
                    yield Command(0, step, *names, item.start, seconds)


def _as_planned(state: State, agv: Agv) -> Iterator[Command]:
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
