"""The floor with traffic: each carrier holds pieces of the lanes, and drives along a laid way."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from itertools import islice

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Command, Lay
from ahasp_planner.execution.events import AgvStatus, Laid, Report
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.chambers import Chambers
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Agenda, Drive, Floor, Passage
from ahasp_planner.execution.floor.closures import Closure, closure
from ahasp_planner.execution.floor.doors import passages
from ahasp_planner.execution.floor.laying import Laying
from ahasp_planner.execution.floor.positions import Positions, is_at
from ahasp_planner.execution.floor.regions import Regions
from ahasp_planner.execution.floor.stretches import NOT_LAID, Stretches
from ahasp_planner.execution.floor.ways import Ways
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.store.entries import Store
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.execution.waiting import Wait
from ahasp_planner.model import InputError, Problem, Station, Timing
from ahasp_planner.traffic.floor import floor_of
from ahasp_planner.traffic.net import Stop, Way
from ahasp_planner.traffic.parking import cut_off, parking_of, too_close, usable_stations
from ahasp_planner.traffic.timetable import Move

PREVIEW_LENGTH = 3  # these have paths, and go out with every stretch


class TrafficFloor(Floor):
    can_park = True

    def __init__(
        self,
        plant: Problem,
        store: Store,
        book: Book,
        roster: Roster,
        chambers: Chambers,
        clock: Clock,
        settings: Settings,
    ) -> None:
        super().__init__(plant, store, book, roster, chambers)
        self._pieces = floor_of(plant)
        self.ways = Ways(self._pieces, store, roster)
        self._positions = Positions(self.ways, roster, clock, self.is_usable)
        self._laying = Laying(plant, self.ways, book, roster, chambers, clock)
        self._stretches = Stretches(
            plant, self.ways, self._laying, book, roster, clock, settings.drift
        )

    def is_usable(self, station: str, by: Agv | None = None) -> bool:
        """A carrier may also stand where parked ones would cut it off."""
        anywhere = by is not None and by.name in self._roster.carriers
        return super().is_usable(station) and (anywhere or station in self._for_tasks)

    def check_station(self, station: str, *place: str) -> None:
        super().check_station(station, *place)
        if station not in self._for_tasks:
            raise InputError(cut_off(self.plant, [station]), place)

    def door_at(self, station: str) -> str:
        return self._pieces.door_at(station)

    def can_drive(self, carrier: Agv, station: str) -> bool:
        return super().can_drive(carrier, station) and self._laying.may_try(carrier.name, station)

    def reached(self, carrier: Agv) -> set[int]:
        way = self._way(carrier)
        return self.regions.reached_from(self._end(way) if way else self.station(carrier))

    def station(self, agv: Agv) -> str:
        way = self._way(agv)
        return self._pieces.nearest_station(self._end(way)) if way else super().station(agv)

    def holds_lanes(self, agv: Agv) -> bool:
        return self._way(agv) is not None

    def expected_at(self, agv: Agv) -> str:
        way = self._way(agv)
        return self._pieces.points[way.at].name if way and not way.released else ""

    def is_same_place(self, reported: str, station: str) -> bool:
        return is_at(self._pieces, reported, self._pieces.point[station])

    def locate(self, carrier: Agv, report: Report, before: Report | None) -> None:
        self._positions.locate(carrier, report, before)

    def vouch_for(self, agv: Agv) -> None:
        if self._way(agv) and agv.report and not agv.report.station:
            agv.set_place()

    def readmit(self, carrier: Agv) -> None:
        self._positions.readmit(carrier)

    def too_near(self, station: str, other: str) -> bool:
        return too_close(self._pieces, (station, other)) is not None

    def remove(self, carrier: Agv) -> str:
        heard = None if self._roster.is_silent(carrier) else carrier.report
        busy = heard and heard.status is AgvStatus.BUSY and not carrier.charging
        if busy or (carrier.moving and not carrier.stopped):
            return "is still at work: pause, and wait until it has stopped"
        carrier.set_place(removed=True)
        self._roster.withdraw(carrier)
        self.ways.put(carrier.name, None)
        return ""

    def places(self, carrier: Agv) -> set[Closure]:
        if (way := self._way(carrier)) is None:
            return set()
        pieces = self._pieces
        names = [pieces.points[point].name for point in self.ways.net.points(way)]
        arcs = [move.arc for move in way.held] + ([] if names[0] else pieces.exits[way.at][:1])
        ends = (*zip(names), *(pieces.lanes[arc] for arc in arcs))
        return {closure(self.plant.site, *its) for its in ends}

    def has_arrived(self, carrier: Agv, task_id: str, step: str, station: str) -> bool:
        way = self._way(carrier)
        stop = way.next if way and not way.released else None
        return isinstance(stop, Stop) and (stop.task, stop.step) == (task_id, step)

    def is_bound_elsewhere(self, carrier: Agv, task_id: str) -> bool:
        if task_id:
            return not self.has_arrived(carrier, task_id, "attach", "")
        return not self.ways.net.stays(self.ways.net.ways[carrier.name])

    def take_stop(self, carrier: Agv) -> None:
        self.ways.net.ways[carrier.name].items.popleft()

    def drive_on(self, concerned: list[Agv], gate: Callable[[Agv], Wait | None]) -> None:
        self._stretches.waiters.rouse(agv.name for agv in concerned)
        if self._laying.frozen or self._positions.lost():
            return
        roused = self._stretches.waiters.take_roused()
        for agv in self._roster.named(filter(roused.__contains__, self._roster.carriers)):
            if (way := self._way(agv)) and self._stretches.takes_more(agv, way) and not gate(agv):
                self._stretches.release(agv, way, self.regions.closed_arcs)

    def passages(self, carrier: Agv, agenda: Agenda) -> Iterable[Passage]:
        if (way := self._way(carrier)) is None:
            return ()
        attached = self._book.holding.get(carrier.name)
        free_at = None if carrier.stopped else agenda.held_until(carrier)
        return passages(self.ways.net, way, attached.job.task.id if attached else "", free_at)

    def shut_doors(self, waits: Mapping[str, Wait | None]) -> None:
        self._stretches.shut_doors(waits)

    def cannot_park(self, carrier: Agv) -> bool:
        if (way := self._way(carrier)) is None:
            return not carrier.removed
        havens, net = self._havens(), self.ways.net
        if self.expected_at(carrier) in havens:
            return False
        if carrier.stopped or self._roster.paused or self._positions.lost():
            return True
        if self._laying.is_evacuating and not self._laying.busy:
            return self._pieces.points[net.resting_point(way)].name not in havens
        return self.reached(carrier).isdisjoint(map(self.regions.of_station, havens))

    def drive_from_parking(self, carrier: Agv) -> float:
        way = self._way(carrier) if self.expected_at(carrier) in self._havens() else None
        return sum(move.arrive - move.depart for move in way.moves) if way else 0.0

    def driven(self, carrier: Agv, report: Report, before: Report | None) -> list[Drive]:
        return self._stretches.driven(carrier, report, before)

    def hindrance(self, carrier: Agv, goal: str) -> Wait | None:
        net, way = self.ways.net, self._way(carrier)
        attached = self._book.holding.get(carrier.name)
        cause = self.causes.get(attached.job.task.id) if attached else None
        if cause and (wall := net.ways.get(cause.carrier)):
            return self._stretches.wait_for((cause.carrier,), wall.at)
        if way is None or self._laying.frozen:
            return NOT_LAID
        if lost := self._positions.lost():
            ahead = net.floor.arcs[way.next.arc].end if isinstance(way.next, Move) else way.at
            return self._stretches.wait_for(lost, ahead)
        return self._stretches.bar(carrier, way, self.regions.closed_arcs)

    def foreseen_metres(self, timing: Timing) -> float:
        return 0.0

    def follow(self, agenda: Agenda) -> None:
        self._laying.follow(agenda)

    def wants_tick(self, agenda: Agenda) -> bool:
        return self._laying.wants_tick(agenda)

    def next_lay(self, agenda: Agenda) -> Lay | None:
        return self._laying.next_lay(agenda, self.regions.closed_arcs)

    def adopt(self, answer: Laid, agenda: Agenda) -> None:
        self._laying.adopt(answer, agenda)

    def laid_time(self, task_id: str, step: str) -> float:
        return self._laying.times.get((task_id, step), 0.0)

    @property
    def at_rest(self) -> bool:
        net = self.ways.net
        return not self._laying.busy and all(map(net.stays, net.ways.values()))

    @property
    def revisions(self) -> Mapping[str, int]:
        return self._laying.revisions

    def preview(self, agv: Agv) -> Iterable[Command] | None:
        if way := self._way(agv):
            return islice(self._stretches.preview(way), PREVIEW_LENGTH)
        return () if agv.name in self._roster.carriers else None

    def bound_for(self, agv: Agv) -> str:
        if not (agv.moving and (way := self._way(agv))):
            return super().station(agv)
        goal = next((stop.point for stop in way.stops), self.ways.net.resting_point(way))
        return self._pieces.nearest_station(goal)

    def warnings(self) -> list[str]:
        lost, error = " and ".join(self._positions.lost()), self._laying.error
        found = [f"no carrier drives until it is known where {lost} stands"] if lost else []
        return found + ([f"the trips could not be laid: {error}"] if error else [])

    def released_way(self, carrier: Agv) -> tuple[Station, ...]:
        way = self._way(carrier)
        points = self.ways.net.points(way) if way and way.released else ()
        return tuple(self._pieces.points[point] for point in points)

    @cached_property
    def _for_tasks(self) -> frozenset[str]:
        return usable_stations(self.plant)

    def _way(self, agv: Agv) -> Way | None:
        return self.ways.net.ways.get(agv.name)

    def _end(self, way: Way) -> int:
        return self.ways.net.points(way)[-1] if way.released else way.at

    def _walls(self) -> tuple[tuple[str, tuple[int, ...]], ...]:
        """A stopped carrier, one with no open lane ahead, or the place that one was sent to."""
        walls, net, closed = [], self.ways.net, self.regions.closed_arcs
        for name, way in net.ways.items():
            agv = self._roster.agvs[name]
            if agv.stopped or (closed and closed.issuperset(net.floor.exits[self._end(way)])):
                walls.append((name, tuple(net.pieces(way))))
            elif agv.sent_to and not self._roster.evacuating:
                walls.append((name, (net.floor.point[agv.sent_to],)))
        return tuple(walls)

    def _where(self, carrier: Agv) -> str:
        return self._pieces.where(self._end(self.ways.net.ways[carrier.name]))

    def _cut(self, regions: Regions) -> None:
        regions.cut_pieces(self._pieces)

    def _havens(self) -> Iterable[str]:
        return parking_of(self.plant)

    def _wayless(self) -> Iterable[str]:
        return filter(self._laying.wayless.__contains__, self._book.attached)
