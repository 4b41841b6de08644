"""The floor for a plant, which may have been edited since the journal was written."""

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.floor.closures import closure
from ahasp_planner.execution.floor.free_flow import FreeFlow
from ahasp_planner.execution.floor.traffic import TrafficFloor
from ahasp_planner.execution.floor.ways import PLACE, REMEDY, WAYS, Place
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.store.entries import Store
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.model import InputError, Problem
from ahasp_planner.traffic.parking import with_parking


def open_floor(
    plant: Problem, store: Store, book: Book, roster: Roster, clock: Clock, settings: Settings
) -> Floor:
    """Raises `InputError` if the plant does not fit the open work, or where the carriers are."""
    places = store.load(PLACE, Place)
    for name, place in places.items():
        if not (place.station or (plant.traffic and name in roster.carriers)):
            raise InputError(f"{name} is in a lane, and the plant has no such traffic: {REMEDY}")
    floor: Floor
    if plant.traffic:
        floor = TrafficFloor(with_parking(plant), store, book, roster, clock, settings)
        for agv in roster.carriers.values():
            agv.end_move()
    else:
        floor = FreeFlow(plant, store, book, roster)
        for key in (WAYS, *((PLACE, name) for name in places)):
            store.drop(key)
        for agv in roster.carriers.values():
            agv.set_available(agv.available and not agv.removed)
            agv.set_place()
    _forget_what_is_gone(floor, roster)
    _check_open_work(floor, book)
    return floor


def _forget_what_is_gone(floor: Floor, roster: Roster) -> None:
    site = floor.plant.site
    known = [ends for ends in floor.closures if {*ends} <= {*site.stations, ""}]
    if (closures := frozenset(closure(site, *ends) for ends in known)) != floor.closures:
        floor.set_closures(closures)
    for name, agv in roster.agvs.items():
        for command, forget in (
            (agv.command, roster.withdraw),
            (agv.last_move, type(agv).end_move),
        ):
            ends = (command.origin, command.station) if command and not command.blocks else ()
            if not all(floor.is_usable(station, agv) for station in ends):
                forget(agv)
        if not floor.is_usable(agv.station, agv):
            agv.reach(floor.plant.starts[name].station)
        if not floor.is_usable(agv.sent_to, agv):
            agv.send_to("")


def _check_open_work(floor: Floor, book: Book) -> None:
    for job in book.open.values():
        task, run = job.task, job.run
        lacks = f"task {task.id!r} is still open, but the plant file has no"
        for station in (task.source, task.destination, *([run.nominal.meeting] if run else [])):
            if not floor.is_usable(station):
                raise InputError(f"{lacks} reachable station {station!r}")
        for name in run.crew if run else ():
            kind = "carrier" if run and name == run.nominal.carrier else "shuttle"
            if floor.plant.kinds.get(name) != kind:
                raise InputError(f"{lacks} {kind} {name!r}")
