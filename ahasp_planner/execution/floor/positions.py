"""With traffic: whether a carrier is where the net has it, and how it gets a place if not."""

from collections.abc import Callable

from ahasp_planner.execution.clock import START, Clock
from ahasp_planner.execution.events import AgvStatus, Instant, Report
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.ways import UNPLACED, Ways
from ahasp_planner.traffic.floor import Floor
from ahasp_planner.traffic.net import Way


def is_at(floor: Floor, station: str, point: int) -> bool:
    """A carrier at this point may well report this station, which is so near."""
    found = floor.point.get(station)
    return found == point or (
        found is not None and floor.points[found].line_to(floor.points[point]) <= floor.radius / 2
    )


class Positions:
    def __init__(
        self, ways: Ways, roster: Roster, clock: Clock, is_usable: Callable[[str, Agv], bool]
    ) -> None:
        self._ways, self._roster, self._clock, self._is_usable = ways, roster, clock, is_usable
        self._unheard = set(roster.carriers)  # since the start
        self._strayed: dict[str, Instant] = {}  # since when each has stood still, astray

    def lost(self) -> tuple[str, ...]:
        """The carriers that may be anywhere, so that no other may drive."""
        awaited = self._unheard if self._unheard and not self._clock.timed_out(START) else ()
        return tuple(
            name
            for name, agv in self._roster.carriers.items()
            if agv.astray or (name in awaited and not agv.removed)
        )

    def locate(self, agv: Agv, report: Report, before: Report | None) -> None:
        """Bring `astray` up to date."""
        self._unheard.discard(agv.name)
        if agv.removed:
            return
        way = self._ways.net.ways.get(agv.name)
        if way and self._fits(way, report):
            agv.set_place()
        elif way and before and not report.station:  # that says nothing, unless a MOVE ends there
            if any(command.id == report.last_completed_id for command in agv.commands):
                agv.set_place()
        else:
            if before is None:  # the plant file's station was only a guess
                self._ways.put(agv.name, None)
            agv.set_place(self._rejoin(agv, report, before))

    def readmit(self, agv: Agv) -> None:
        agv.set_place(UNPLACED)
        self._strayed[agv.name] = self._clock.uptime

    def _fits(self, way: Way, report: Report) -> bool:
        floor, net = self._ways.floor, self._ways.net
        if any(is_at(floor, report.station, point) for point in net.points(way)):
            return True
        passing = report.status is AgvStatus.BUSY and way.released > 0
        return passing and floor.point.get(report.station) in floor.near(net.pieces(way))

    def _rejoin(self, agv: Agv, report: Report, before: Report | None) -> str:
        """Give the carrier the station that it reports, or say why not."""
        station, driving = report.station, report.status is AgvStatus.BUSY
        if driving or agv.moving or not agv.astray or (before and before.station != station):
            self._strayed[agv.name] = self._clock.uptime
        if agv.moving and not driving:
            self._roster.withdraw(agv)
        if not station:
            return "stands between stations, and nobody knows where"
        if not self._is_usable(station, agv):
            return f"stands at {station!r}, which is unknown or unreachable"
        point = self._ways.floor.point[station]
        if other := self._ways.net.holder_near(agv.name, point):
            return f"is at {station}, too near to {other}"
        # A MOVE may still be on its way to the carrier, or this report may be a late one.
        settled = self._clock.timed_out(self._strayed.get(agv.name, START))
        if driving or (agv.command_boot and not settled):
            return f"is at {station}, off the lanes that were released to it"
        self._ways.put(agv.name, point)
        return ""
