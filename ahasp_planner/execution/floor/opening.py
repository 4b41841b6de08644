"""The floor for a plant, which may have been edited since the journal was written."""

from collections.abc import Collection

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.chambers import Chambers
from ahasp_planner.execution.fleet.roster import AGV, Roster
from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.floor.closures import closure, in_words
from ahasp_planner.execution.floor.free_flow import FreeFlow
from ahasp_planner.execution.floor.traffic import TrafficFloor
from ahasp_planner.execution.floor.ways import GO_BACK, PLACE, REMEDY, WAYS, Place
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.store.entries import Store
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.model import InputError, Problem
from ahasp_planner.model.room import check_own_room, room_at
from ahasp_planner.traffic.parking import with_parking


def open_floor(
    plant: Problem,
    store: Store,
    book: Book,
    roster: Roster,
    chambers: Chambers,
    clock: Clock,
    settings: Settings,
) -> Floor:
    """Raises `InputError` if the plant does not fit the open work, or where the carriers are."""
    places = store.load(PLACE, Place)
    floor: Floor
    if plant.traffic:
        _check_nobody_is_dropped(store, roster, places)
        floor = TrafficFloor(with_parking(plant), store, book, roster, chambers, clock, settings)
        _check_nobody_is_cut_off(floor, roster)
        for agv in roster.carriers.values():
            agv.end_move()
    else:
        for name in (name for name, place in places.items() if not place.station):
            raise InputError(f"{name} is in a lane, and the plant has no traffic: {REMEDY}")
        floor = FreeFlow(plant, store, book, roster, chambers)
        for key in (WAYS, *((PLACE, name) for name in places)):
            store.drop(key)
        for agv in roster.carriers.values():
            agv.set_available(agv.available and not agv.removed)
            agv.set_place()
    _check_open_work(floor, book)
    _check_no_room_is_freed(plant, store, roster)
    _check_orders(floor, roster)
    _forget_what_is_gone(floor, roster)
    return floor


def _check_nobody_is_dropped(store: Store, roster: Roster, places: Collection[str]) -> None:
    """The others would drive through it. One that has never reported was only a guess."""
    for name, agv in store.load(AGV, Agv).items():
        on_the_lanes = agv.report and not agv.removed and (name in places or agv.astray)
        if on_the_lanes and name not in roster.carriers:
            cause = f"{name} is on the lanes, and the plant has no such carrier"
            raise InputError(f"{cause}: {GO_BACK}, take it off, and declare it removed")


def _check_no_room_is_freed(plant: Problem, store: Store, roster: Roster) -> None:
    """Another shuttle would be sent to where one still stands that the plant has dropped."""
    for name, agv in store.load(AGV, Agv).items():
        is_there = agv.takes_room and agv.report and not agv.removed
        if is_there and name not in roster.shuttles and room_at(plant.room, agv.station):
            cause = f"{name} takes room in {agv.station}, and the plant has no such shuttle"
            raise InputError(f"{cause}: {GO_BACK}, take it out, and declare it removed")
        agv.count_for_room(plant.room is not None and name in roster.shuttles)


def _check_nobody_is_cut_off(floor: Floor, roster: Roster) -> None:
    for name, agv in roster.carriers.items():
        if floor.holds_lanes(agv) and not floor.is_usable(station := floor.station(agv), agv):
            cause = f"{name} is at {station}, which the plant cuts off"
            raise InputError(f"{cause}: {GO_BACK}, and first send it elsewhere")


def _check_orders(floor: Floor, roster: Roster) -> None:
    """People may be at work where they have closed the way, or have called a carrier."""
    site = floor.plant.site
    lanes = {closure(site, lane.start, lane.end) for lane in site.lanes} if floor.closures else ()
    for key in sorted(floor.closures):
        if closure(site, *key) not in lanes and (key[1] or key[0] not in site.stations):
            cause = f"{in_words(key)} is closed, and the plant no longer has it"
            raise InputError(f"{cause}: {GO_BACK}, pause, and open it first")
    if (closures := frozenset(closure(site, *key) for key in floor.closures)) != floor.closures:
        floor.set_closures(closures)
    for name, agv in roster.agvs.items():
        if agv.sent_to and not floor.is_usable(agv.sent_to, agv):
            cause = f"{name} was sent to {agv.sent_to}, which the plant cuts off or no longer has"
            raise InputError(f"{cause}: {GO_BACK}, and give it back first")


def _forget_what_is_gone(floor: Floor, roster: Roster) -> None:
    for name, agv in roster.agvs.items():
        for command, forget in (
            (agv.command, roster.withdraw),
            (agv.last_move, type(agv).end_move),
        ):
            if command and not command.blocks:
                way = command.origin, *(at.name for at in command.path if at.name), command.station
                if not all(floor.is_usable(station, agv) for station in way):
                    forget(agv)
        if not floor.is_usable(agv.station, agv):
            agv.reach(floor.plant.starts[name].station)


def _check_open_work(floor: Floor, book: Book) -> None:
    for job in book.open.values():
        task, run = job.task, job.run
        lacks = f"task {task.id!r} is still open, but the plant file has no"
        for station in (task.source, task.destination, *([run.nominal.meeting] if run else [])):
            if not floor.is_usable(station):
                raise InputError(f"{lacks} reachable station {station!r}")
        check_own_room(floor.plant.room_names, task.destination, f"open task {task.id!r}")
        for name in run.crew if run else ():
            kind = "carrier" if run and name == run.nominal.carrier else "shuttle"
            if floor.plant.kinds.get(name) != kind:
                raise InputError(f"{lacks} {kind} {name!r}")
