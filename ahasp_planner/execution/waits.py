"""With traffic: who waits for whom, and where."""

from typing import NamedTuple

from ahasp_planner.execution import reach, stretches
from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.effects import CommandType
from ahasp_planner.execution.state import State
from ahasp_planner.model import Station
from ahasp_planner.traffic.timetable import Move


class Wait(NamedTuple):
    carriers: tuple[str, ...]
    station: str  # the nearest to where they are in the way


def wait_for_traffic(state: State, agv: Agv) -> Wait | None:
    """The carriers that must move before this one can."""
    control = state.traffic
    if not control or not (way := control.net.ways.get(agv.name)) or agv.command or agv.stopped:
        return None
    net, floor, job = control.net, control.floor, agv.job
    if job and job.run:
        cause = reach.cause_for_attached(state, job, job.run)
        if cause and (wall := net.ways.get(cause.carrier)):
            return Wait((cause.carrier,), floor.nearest_station(wall.at))
        if job.run.step.type is not CommandType.MOVE:
            return None
    if not isinstance(move := way.next, Move) or net.is_late(move):
        return None
    others = stretches.halted_by(state, control) or [net.ahead_of(agv.name, move)]
    return (
        Wait(tuple(others), floor.nearest_station(floor.arcs[move.arc].end)) if others[0] else None
    )


def released_way(state: State, agv: Agv) -> list[Station]:
    """The points along what the carrier holds. It may be anywhere on that way."""
    if not state.traffic or not (way := state.traffic.net.ways.get(agv.name)):
        return []
    return [state.traffic.floor.points[point] for point in state.traffic.net.points(way)]
