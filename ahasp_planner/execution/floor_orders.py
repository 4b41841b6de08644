"""Operators' orders about the AGVs and the floor. Each gets a `Reply`, and is safe to repeat."""

from itertools import pairwise

from ahasp_planner.execution import evidence, positions, reach
from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.closures import Closure, closure, in_words
from ahasp_planner.execution.effects import Code, Reply
from ahasp_planner.execution.events import AgvStatus, Pause, Remove, Send, SetAvailable, SetClosed
from ahasp_planner.execution.orders import give_another_chance
from ahasp_planner.execution.state import State
from ahasp_planner.model.checks import unknown
from ahasp_planner.traffic.parking import too_close


def pause(state: State, order: Pause) -> Reply:
    if state.paused and not order.paused:
        state.timings_stale |= bool(state.timings)
        state.want_lay()
    state.paused, state.changes.counters = order.paused, True
    return Reply(Code.OK, "paused" if order.paused else "running")


def set_available(state: State, order: SetAvailable) -> Reply:
    agv = state.agvs.get(order.agv)
    if agv is None:
        return Reply(Code.UNKNOWN_AGV, unknown("AGV", order.agv, state.agvs))
    if order.available and agv.removed:
        station = agv.report.station if agv.report and agv.trusted else ""
        if evidence.is_silent(state, agv) or not state.is_usable(station, agv):
            return Reply(Code.NOT_POSSIBLE, "must first be put on a station, and report that")
        agv.removed, agv.astray, agv.strayed = False, positions.UNPLACED, state.uptime
    agv.available = order.available
    state.changes.agvs[agv.name] = agv
    if not order.available:
        return Reply(Code.OK, "gets no new task")
    if not agv.job:
        give_another_chance(state, agv)
    return Reply(Code.OK, "is in service")


def remove(state: State, order: Remove) -> Reply:
    if refusal := _unknown_carrier(state, order.carrier):
        return refusal
    if state.traffic is None:
        return Reply(Code.NOT_POSSIBLE, "the plant has no traffic, so a carrier holds no lanes")
    agv = state.agvs[order.carrier]
    heard = agv.report if not evidence.is_silent(state, agv) else None
    if (agv.moving and not agv.stopped) or (
        heard and heard.status is AgvStatus.BUSY and not agv.charging
    ):
        return Reply(Code.NOT_POSSIBLE, "is still at work: pause, and wait until it has stopped")
    agv.removed, agv.astray = True, ""
    state.set_command(agv, None)
    positions.leave(state, state.traffic, agv)
    rest = f"; {agv.job.task.id} stays BLOCKED until it rejoins, or is resolved" if agv.job else ""
    return Reply(Code.OK, f"holds no lanes any more{rest}")


def send(state: State, order: Send) -> Reply:
    if refusal := _unknown_carrier(state, order.carrier):
        return refusal
    agv, station = state.agvs[order.carrier], state.plant.site.name_of(order.station)
    if station and station != agv.sent_to and (refusal := _cannot_send(state, agv, station)):
        return refusal
    agv.sent_to, state.changes.agvs[agv.name] = station, agv
    if station and agv.charging:
        state.set_command(agv, None)
    state.want_lay()
    return Reply(Code.OK, f"goes to {station}, and stays there" if station else "is given back")


def set_closed(state: State, order: SetClosed) -> Reply:
    site = state.plant.site
    station, other_end = site.name_of(order.station), site.name_of(order.other_end)
    for name in (station, *filter(None, [other_end])):
        if name not in site.stations:
            return Reply(Code.UNKNOWN_STATION, unknown("station", name, site.stations))
    key = closure(site, station, other_end)
    if order.other_end and all(closure(site, lane.start, lane.end) != key for lane in site.lanes):
        return Reply(Code.UNKNOWN_LANE, f"no lane joins {order.station} and {order.other_end}")
    if order.closed != (key in state.closures):
        state.set_closures(state.closures ^ {key})
    if not order.closed:
        if not order.other_end and state.dead_chargers.pop(station, None) is not None:
            state.changes.floor = True
        return Reply(Code.OK, f"{in_words(key)} is open")
    inside = tuple(agv.name for agv in state.carriers if key in _places(state, agv))
    still = f"; still inside: {', '.join(inside)}" if inside else ""
    return Reply(Code.OK, f"{in_words(key)} is closed{still}", inside)


def _unknown_carrier(state: State, name: str) -> Reply | None:
    if name in state.plant.fleet.shuttles:
        return Reply(Code.NOT_POSSIBLE, f"{name} is a shuttle, which does not drive")
    if name not in state.agvs:
        return Reply(Code.UNKNOWN_AGV, unknown("carrier", name, state.plant.fleet.carriers))
    return None


def _cannot_send(state: State, agv: Agv, station: str) -> Reply | None:
    if station not in state.plant.site.stations:
        return Reply(Code.UNKNOWN_STATION, unknown("station", station, state.plant.site.stations))
    if agv.job:
        return Reply(Code.NOT_POSSIBLE, f"is at work on {agv.job.task.id}")
    if agv.removed:
        return Reply(Code.NOT_POSSIBLE, agv.unfit)
    if not state.is_usable(station, agv):
        return Reply(Code.UNREACHABLE_STATION, f"no way leads to {station} and back")
    for other in state.carriers if state.traffic else ():
        assert state.traffic
        if (
            other is not agv
            and other.sent_to
            and too_close(state.traffic.floor, (other.sent_to, station))
        ):
            return Reply(Code.NOT_POSSIBLE, f"{other.name} was sent to {other.sent_to}")
    if not agv.stopped and not agv.sent_to and not reach.can_drive(state, agv, station):
        cause = state.regions.cause([agv.station, station])
        why = f": {cause.reason.message}" if cause else ""
        return Reply(Code.UNREACHABLE_STATION, f"no way to {station} is open{why}")
    return None


def _places(state: State, agv: Agv) -> set[Closure]:
    """The stations and lanes where the carrier is, or may still drive."""
    site, lanes = state.plant.site, []
    if state.traffic:
        net, way = state.traffic.net, state.traffic.net.ways.get(agv.name)
        stations = [net.floor.points[point].name for point in net.points(way)] if way else []
        if way and not stations[0]:
            lanes = [net.floor.lanes[net.floor.exits[way.at][0]]]
        lanes += [net.floor.lanes[move.arc] for move in way.held] if way else []
    elif move := agv.last_move:
        stations = [at.name for at in move.path or site.path(move.origin, move.station)]
        lanes = list(pairwise(filter(None, stations)))
    else:
        stations = [agv.station]
    return {closure(site, *lane) for lane in lanes} | {closure(site, name) for name in stations}
