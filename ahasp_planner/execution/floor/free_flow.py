"""Without traffic: a MOVE is the whole way from where the carrier stands, if one is open."""

from collections.abc import Iterable
from itertools import pairwise

from ahasp_planner.execution.effects import Code, Command
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.floor.closures import Closure, closure
from ahasp_planner.execution.floor.regions import Regions
from ahasp_planner.execution.tasks.job import Job, Run
from ahasp_planner.execution.waiting import Wait
from ahasp_planner.model import LaneSite, Station, Timing


class FreeFlow(Floor):
    def remove(self, carrier: Agv) -> str:
        return "the plant has no traffic, so a carrier holds no lanes"

    def places(self, carrier: Agv) -> set[Closure]:
        site, move = self.plant.site, carrier.last_move
        names = [at.name for at in self._path(move) if at.name] if move else [carrier.station]
        return {closure(site, *ends) for ends in (*zip(names), *pairwise(names))}

    def has_arrived(self, carrier: Agv, task_id: str, step: str, station: str) -> bool:
        return not carrier.last_move and carrier.station == station

    def move(self, carrier: Agv, move: Command) -> None:
        assert carrier.report
        if not carrier.report.station:  # it must go on along the way that it is on
            self._roster.command(carrier, carrier.last_move or move)
            carrier.disturb()
        elif not self.hindrance(carrier, move.station):
            origin = carrier.station if carrier.report.station == carrier.station else move.origin
            travel, usual = self.nominal.travel, self.plant.motion.is_instant and not self.closures
            seconds = travel.time(origin, move.station)
            path = () if usual else travel.path(origin, move.station)
            move = move._replace(origin=origin, planned_duration=seconds, path=path)
            self._roster.command(carrier, move)

    def hindrance(self, carrier: Agv, goal: str) -> Wait | None:
        if not self.closures or carrier.station == goal or self.can_drive(carrier, goal):
            return None
        cause = self.regions.cause([carrier.station, goal])
        return Wait(cause.reason.message if cause else f"no way to {goal} is open", Code.WAY_CLOSED)

    def foreseen_metres(self, timing: Timing) -> float:
        return timing.distance

    def released_way(self, carrier: Agv) -> tuple[Station, ...]:
        drawable = carrier.moving and self.plant.site.has_coordinates
        return self._path(carrier.command) if carrier.command and drawable else ()

    def _path(self, move: Command) -> tuple[Station, ...]:
        return move.path or self.plant.site.path(move.origin, move.station)

    def _cut(self, regions: Regions) -> None:
        if isinstance(self.plant.site, LaneSite):
            regions.cut_lanes(self.plant.site)

    def _havens(self) -> Iterable[str]:
        return (shuttle.station for shuttle in self._roster.shuttles.values())

    def _wayless(self) -> Iterable[str]:
        attached = self._book.attached.items() if self.closures else ()
        return (task_id for task_id, (job, run) in attached if self._has_no_way(job, run))

    def _has_no_way(self, job: Job, run: Run) -> bool:
        carrier = self._roster.agvs[run.nominal.carrier]
        goals = (goal for goal in job.goals(run) if goal != self.station(carrier))
        return not all(self.can_drive(carrier, goal) for goal in goals)
