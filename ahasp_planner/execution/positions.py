"""With traffic: whether a carrier is where the net has it, and how it gets a place if not."""

from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.control import Control
from ahasp_planner.execution.events import AgvStatus, Report
from ahasp_planner.execution.evidence import is_at
from ahasp_planner.execution.state import State
from ahasp_planner.traffic.net import Way

UNPLACED = "has no place on the lanes yet"


def locate(state: State, control: Control, agv: Agv, report: Report, before: Report | None) -> None:
    """Bring `astray` up to date. While any carrier is astray, no MOVE is released."""
    control.unheard.discard(agv.name)
    if agv.removed:
        return
    way = control.net.ways.get(agv.name)
    if way and _fits(control, way, report):
        astray = ""
    elif way and before and not report.station:  # that says nothing, unless a MOVE has ended there
        arrived = any(command.id == report.last_completed_id for command in agv.commands)
        astray = "" if arrived else agv.astray
    else:
        if before is None:  # the plant file's station was only a guess
            leave(state, control, agv)
        astray = _rejoin(state, control, agv, report, before)
    if astray != agv.astray:
        agv.astray, state.changes.agvs[agv.name] = astray, agv


def leave(state: State, control: Control, agv: Agv) -> None:
    control.net.leave(agv.name)
    control.outdated = state.changes.ways = True
    state.want_lay()


def _fits(control: Control, way: Way, report: Report) -> bool:
    floor, net = control.floor, control.net
    if any(is_at(floor, report.station, point) for point in net.points(way)):
        return True
    passing = report.status is AgvStatus.BUSY and way.released > 0
    return passing and floor.point.get(report.station) in floor.near(net.pieces(way))


def _rejoin(state: State, control: Control, agv: Agv, report: Report, before: Report | None) -> str:
    """Give the carrier the station that it reports, or say why not."""
    station, driving = report.station, report.status is AgvStatus.BUSY
    if driving or agv.moving or not agv.astray or (before and before.station != station):
        agv.strayed = state.uptime
    if agv.moving and not driving:
        state.set_command(agv, None)
    if not station:
        return "stands between stations, and nobody knows where"
    if not state.is_usable(station, agv):
        return f"stands at {station!r}, which is unknown or unreachable"
    point = control.floor.point[station]
    if other := control.net.holder_near(agv.name, point):
        return f"is at {station}, too near to {other}"
    # A MOVE may still be on its way to the carrier, or this report may be a late one.
    if driving or (
        agv.command_boot and not state.timed_out(agv.strayed, state.settings.agv_timeout)
    ):
        return f"is at {station}, off the lanes that were released to it"
    leave(state, control, agv)
    control.net.enter(agv.name, Way(point))
    return ""
