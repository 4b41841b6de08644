"""With traffic: a MOVE is a short stretch, so no carrier is sent a metre that it may not drive."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ahasp_planner.execution import charging
from ahasp_planner.execution.agv import START, Agv
from ahasp_planner.execution.control import Control
from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.execution.state import State
from ahasp_planner.execution.trips import LEAD
from ahasp_planner.traffic.net import Stop, Way
from ahasp_planner.traffic.roads import SHORTEST_MOVE
from ahasp_planner.traffic.timetable import EPSILON, Move

AHEAD = 10.0  # seconds of driving that a carrier is given at most
QUEUED_STRETCH = 4.0  # seconds; short, as only its end frees what lies behind
MOST_QUEUED = 8


def release(state: State, control: Control) -> None:
    """Send each carrier as far as the net allows."""
    if control.frozen or halted_by(state, control):
        return
    for agv in state.carriers:
        if (way := control.net.ways.get(agv.name)) and _may_drive(state, agv):
            if way.released and not agv.command:
                # The first stretch alone would send it backwards, if it has got past that.
                state.set_command(agv, move_along(state, control, way.held, *_purpose(agv, way)))
                agv.undisturbed = False
            else:
                while _has_room(state, agv) and _extend(state, control, agv, way):
                    pass


def halted_by(state: State, control: Control) -> list[str]:
    """The carriers that may be anywhere, so that no other may drive."""
    waiting = control.unheard and not state.timed_out(START, state.settings.agv_timeout)
    return [
        agv.name
        for agv in state.carriers
        if agv.astray or (waiting and agv.name in control.unheard and not agv.removed)
    ]


def is_at_stop(control: Control, agv: Agv, task_id: str, step: str) -> bool:
    way = control.net.ways.get(agv.name)
    stop = way.next if way and not way.released else None
    return isinstance(stop, Stop) and (stop.task, stop.step) == (task_id, step)


def pass_stop(control: Control, agv: Agv) -> None:
    control.net.ways[agv.name].items.popleft()


def move_along(
    state: State, control: Control, moves: Sequence[Move], task_id: str, partner: str
) -> Command:
    """The MOVE of these moves. Its path has their ends, the stations, and where it turns back."""
    floor, speed = control.floor, state.plant.fleet.speed
    arcs = [floor.arcs[move.arc] for move in moves]
    corners = [
        floor.points[arc.end]
        for arc, (move, after) in zip(arcs, pairwise(moves), strict=False)
        if floor.points[arc.end].name or floor.lanes[move.arc] != floor.lanes[after.arc]
    ]
    path = floor.points[arcs[0].start], *corners, floor.points[arcs[-1].end]
    seconds = sum(max(arc.metres / min(speed, arc.limit), SHORTEST_MOVE) for arc in arcs)
    names, times = (task_id, partner, path[0].name, path[-1].name), (moves[0].depart, seconds)
    return Command(0, CommandType.MOVE, *names, *times, path, len(moves))


def _may_drive(state: State, agv: Agv) -> bool:
    crew = [agv]
    if agv.job and (run := agv.job.run):
        if run.step.type is not CommandType.MOVE or run.finished:
            return False
        crew = state.crew(run)
    ready = agv.moving if agv.command else agv.idle
    return ready and all(a.trusted and not a.stopped and not a.orphaned for a in crew)


def _drives_through(state: State, agv: Agv) -> bool:
    return state.plant.traffic is not None and agv.name in state.plant.traffic.drive_through


def _has_room(state: State, agv: Agv) -> bool:
    if not agv.command:
        return True
    ahead = sum(command.planned_duration for command in agv.queued)
    return _drives_through(state, agv) and ahead < AHEAD / 2 and len(agv.queued) < MOST_QUEUED


def _purpose(agv: Agv, way: Way) -> tuple[str, str]:
    """The task that the carrier drives for, and that task's shuttle."""
    if agv.job and agv.job.run:
        return agv.job.task.id, agv.job.run.nominal.shuttle
    stop = next((item for item in way.items if isinstance(item, Stop)), None)
    return (stop.task, stop.shuttle) if stop else ("", "")


def _extend(state: State, control: Control, agv: Agv, way: Way) -> bool:
    """Release one more stretch, if its first move is clear."""
    if not isinstance(way.next, Move) or (not agv.job and agv.name in control.resting):
        return False
    assert state.plant.traffic
    longest = QUEUED_STRETCH if _drives_through(state, agv) else AHEAD
    if state.plant.traffic.block == "lane":  # for those that find their own way to a station
        longest = 0.0
    stretch: list[Move] = []
    seconds, wanted_from = 0.0, math.inf
    while isinstance(move := way.next, Move) and _is_clear(state, control, agv, way, move):
        seconds += move.arrive - move.depart
        if stretch and (seconds > longest or move.arrive > wanted_from + EPSILON):
            break
        if not stretch and not agv.job and not charging.may_set_out(state, agv):
            break
        wanted_from = min(wanted_from, control.net.wanted_from(agv.name, move))
        control.net.release(agv.name)
        stretch.append(move)
    if stretch:
        state.queue_command(agv, move_along(state, control, stretch, *_purpose(agv, way)))
        state.changes.places.add(agv.name)
        if job := state.jobs.get(agv.commands[-1].task_id):
            state.changes.shown[job.task.id] = job
    return bool(stretch)


def _is_clear(state: State, control: Control, agv: Agv, way: Way, move: Move) -> bool:
    net = control.net
    if net.is_late(move) or move.arc in state.regions.closed_arcs:
        return False
    if not agv.job and not state.has_come(move.depart - LEAD):
        return False
    if net.floor.arcs[move.arc].end in net.points(way):  # a path must not meet itself
        return False
    if net.ahead_of(agv.name, move):
        control.wanted |= state.now.clock - move.depart > state.settings.drift and not control.asked
        return False
    return True
