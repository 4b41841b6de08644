"""The floor as the other parts see it, whether or not the plant has traffic."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple, Protocol

from ahasp_planner.execution.effects import Code, Command, Lay, Reason
from ahasp_planner.execution.events import Laid, Report
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.chambers import Chambers
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.closures import Closure, in_words, with_detours
from ahasp_planner.execution.floor.regions import Cause, Obstacles, Regions
from ahasp_planner.execution.store.entries import Entry, Store
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.execution.tasks.job import Job, Run
from ahasp_planner.execution.waiting import Wait
from ahasp_planner.model import Problem, Station, Timing

NO_WAY = Cause(Reason(Code.WAY_BLOCKED, "no way is clear of the other carriers"))


class Agenda(Protocol):
    """What the schedule has in store for the carriers."""

    timings: dict[str, Timing]
    version: int  # of what the times rest on

    @property
    def order_version(self) -> int: ...
    @property
    def plant(self) -> Problem: ...
    def route(self, name: str) -> tuple[str, ...]: ...
    def giver(self, task_id: str) -> str: ...
    def errand(self, agv: Agv) -> str: ...
    def held_until(self, carrier: Agv) -> float: ...
    def shuttles_free(self) -> dict[str, float]: ...


class Drive(NamedTuple):
    move: Command
    metres: float


class Passage(NamedTuple):
    """A carrier's way through a door."""

    door: str
    task_id: str
    turn: float  # as laid, which gives the order
    time: float  # at the earliest
    is_released: bool


@dataclass(eq=False)
class Closed(Entry):
    closures: frozenset[Closure] = frozenset()


class Floor(ABC):
    """The methods that are not abstract serve free flow, where a carrier holds no lanes."""

    can_park = False

    def __init__(
        self, plant: Problem, store: Store, book: Book, roster: Roster, chambers: Chambers
    ) -> None:
        self.plant, self._book, self._roster, self._chambers = plant, book, roster, chambers
        self._closed = store.get(("planner", "floor"), Closed)
        self._home = next(iter(plant.starts.values())).station
        self.regions = Regions(plant.site, Obstacles())
        self.causes: dict[str, Cause] = {}  # for each attached task that has no way, or no room
        self._outages: dict[Closure, Reason] = {}  # the lanes of doors that are out of order

    # Closures, and who can get where

    @property
    def closures(self) -> frozenset[Closure]:
        return self.ordered.union(self._outages) if self._outages else self.ordered

    @property
    def ordered(self) -> frozenset[Closure]:
        """Those of the closures that an operator has made."""
        return self._closed.closures

    def set_closures(self, closures: frozenset[Closure]) -> None:
        self._closed.closures = closures
        self.__dict__.pop("nominal", None)

    def close_doors(self, outages: Mapping[str, Reason]) -> None:
        """The lanes of these are closed."""
        lanes = self.plant.guards.doors.items() if outages else ()
        closed = {
            a_b: outages[it.name] for a_b, it in lanes if it.name in outages and a_b[0] < a_b[1]
        }
        if closed.keys() != self._outages.keys():
            self.__dict__.pop("nominal", None)
        self._outages = closed

    def obstacle(self, stations: Iterable[str], carrier: str = "") -> Cause | None:
        """The first on the shortest way through these stations. A door speaks for its lane."""
        cause = self.regions.cause(stations, carrier)
        for lane, outage in self._outages.items() if cause else ():
            if cause and cause.reason.message == f"{in_words(lane)} is closed":
                return Cause(outage)
        return cause

    @cached_property
    def nominal(self) -> Problem:
        """The plant with its detours."""
        return replace(self.plant, site=with_detours(self.plant.site, self.closures))

    def review(self) -> None:
        """Obstacles bind at once. New `regions` are the floor's version."""
        if (obstacles := Obstacles(self.closures, self._walls())) != self.regions.obstacles:
            self.regions = Regions(self.plant.site, obstacles)
            if obstacles:
                self._cut(self.regions)
        attached = self._book.attached
        found = ((id, self._cause(*attached[id])) for id in self._wayless())
        self.causes = {task_id: cause for task_id, cause in found if cause}
        for task_id, words in self._chambers.intrusions().items():
            self.causes[task_id] = Cause(Reason(Code.NO_ROOM, f"waits, as {words}"))

    def is_usable(self, station: str, by: Agv | None = None) -> bool:
        """The fleet can always drive to it and back. With no AGV, it is meant for a task."""
        site = self.plant.site
        return station in site.stations and site.group(station) == site.group(self._home)

    def check_station(self, station: str, *place: str) -> None:
        """Raise `InputError` unless a task can use it."""
        self.plant.site.check_usable(station, self._home, *place)

    def door_at(self, station: str) -> str:
        """The door that it lies within, if any. Nothing may stand there."""
        return ""

    def can_drive(self, carrier: Agv, station: str) -> bool:
        return self.regions.of_station(station) in self.reached(carrier)

    def reached(self, carrier: Agv) -> set[int]:
        return self.regions.reached_from(self.station(carrier))

    def shut_in(self, agv: Agv) -> str:
        """Words for a carrier that could drive, but to no place where it is of use."""
        free = agv.name in self._roster.carriers and not (agv.stopped or agv.sent_to)
        if not (free and self.regions.obstacles):
            return ""
        is_stuck = self.reached(agv).isdisjoint(map(self.regions.of_station, self._havens()))
        return f"is shut in {self._where(agv)}" if is_stuck else ""

    # Where a carrier is

    def station(self, agv: Agv) -> str:
        """Where what has been released to the AGV ends, or the station nearest to that."""
        return agv.command.station if agv.command else agv.station

    def holds_lanes(self, agv: Agv) -> bool:
        return False

    def expected_at(self, agv: Agv) -> str:
        """The station that it holds, if it may not drive."""
        return ""

    def is_same_place(self, reported: str, station: str) -> bool:
        return reported == station

    def locate(self, carrier: Agv, report: Report, before: Report | None) -> None:
        """Hold a report against what the carrier was released."""
        return

    def vouch_for(self, agv: Agv) -> None:
        """An operator has seen it, and it is where it should be."""
        return

    def readmit(self, carrier: Agv) -> None:
        carrier.set_place()

    def too_near(self, station: str, other: str) -> bool:
        """Two carriers cannot stand on these at once."""
        return False

    @abstractmethod
    def remove(self, carrier: Agv) -> str:
        """People have taken it off the lanes. Returns why that cannot be so, if it cannot."""

    @abstractmethod
    def places(self, carrier: Agv) -> set[Closure]:
        """The stations and lanes where it is, or may still drive."""

    # Moving a carrier

    @abstractmethod
    def has_arrived(self, carrier: Agv, task_id: str, step: str, station: str) -> bool:
        """It stands where this step of the task is to be done."""

    def is_bound_elsewhere(self, carrier: Agv, task_id: str) -> bool:
        """It has a way to drive before it may attach for this task, or stay if there is none."""
        return False

    def take_stop(self, carrier: Agv) -> None:
        """The step that it has arrived for begins."""
        return

    def move(self, carrier: Agv, move: Command) -> None:
        """Send it to a station, unless its way there is laid and released in stretches."""
        return

    def drive_on(self, concerned: list[Agv], gate: Callable[[Agv], Wait | None]) -> None:
        """Release the next stretches of these, and of those that waited, if they pass the gate."""
        return

    def passages(self, carrier: Agv, agenda: Agenda) -> Iterable[Passage]:
        """Through the doors that it is in, or has ahead of it."""
        return ()

    def shut_doors(self, waits: Mapping[str, Wait | None]) -> None:
        """Why each door may not be entered now, if so."""
        return

    def cannot_park(self, carrier: Agv) -> bool:
        """It is in the lanes, and will stay there as things are."""
        return False

    def drive_from_parking(self, carrier: Agv) -> float:
        """The seconds of driving that are laid for it, if it stands on a parking place."""
        return 0.0

    def driven(self, carrier: Agv, report: Report, before: Report | None) -> list[Drive]:
        """The stretches that this report completes."""
        return []

    @abstractmethod
    def hindrance(self, carrier: Agv, goal: str) -> Wait | None:
        """What on the floor keeps it from driving on."""

    @abstractmethod
    def foreseen_metres(self, timing: Timing) -> float:
        """What of a task's distance is counted in advance, and not stretch by stretch."""

    # Laying ways

    def follow(self, agenda: Agenda) -> None:
        """Keep the ways true to the routes."""
        return

    def wants_tick(self, agenda: Agenda) -> bool:
        return False

    def next_lay(self, agenda: Agenda) -> Lay | None:
        return None

    def adopt(self, answer: Laid, agenda: Agenda) -> None:
        return

    def laid_time(self, task_id: str, step: str) -> float:
        """When the step is to start at the earliest, for the traffic."""
        return 0.0

    # For the views

    @property
    def at_rest(self) -> bool:
        """No carrier has a way left to drive."""
        return True

    @property
    def revisions(self) -> Mapping[str, int]:
        """The version of each carrier's laid way."""
        return {}

    def preview(self, agv: Agv) -> Iterable[Command] | None:
        """The commands that follow from its laid way, if it has one."""
        return None

    def bound_for(self, agv: Agv) -> str:
        return self.station(agv)

    def warnings(self) -> list[str]:
        return []

    @abstractmethod
    def released_way(self, carrier: Agv) -> tuple[Station, ...]:
        """It may be anywhere along these points."""

    # What the shared methods above rest on

    def _walls(self) -> tuple[tuple[str, tuple[int, ...]], ...]:
        return ()

    def _where(self, carrier: Agv) -> str:
        return f"at {self.station(carrier)}"

    @abstractmethod
    def _cut(self, regions: Regions) -> None: ...

    @abstractmethod
    def _havens(self) -> Iterable[str]: ...

    @abstractmethod
    def _wayless(self) -> Iterable[str]:
        """The attached tasks that have no way."""

    def _cause(self, job: Job, run: Run) -> Cause | None:
        if not (goals := job.goals(run)):
            return None
        carrier = self._roster.agvs[run.nominal.carrier]
        here, cause = self.station(carrier), partial(self.obstacle, carrier=carrier.name)
        return cause([here, *goals]) or cause([carrier.station, here]) or NO_WAY
