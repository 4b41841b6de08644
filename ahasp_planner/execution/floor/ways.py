"""The order net, and its entries in the journal.

One entry has all carriers' moves as last laid, and one for each carrier says how far it has come.
Stops are not kept: with a way to a parking place for everyone, every trip can be laid again.
"""

import zlib
from collections import deque
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Any

from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.store.entries import Entry, Store
from ahasp_planner.model import InputError, Station
from ahasp_planner.traffic.floor import Floor
from ahasp_planner.traffic.net import Net, Way
from ahasp_planner.traffic.timetable import Move

WAYS, PLACE = ("planner", "ways"), "place"
UNPLACED = "has no place on the lanes yet"
GO_BACK = "go back to the old plant file"
REMEDY = f"{GO_BACK}, and change it when all carriers have parked"

Spot = tuple[Any, ...]  # a point, by what stays the same while the plant changes elsewhere


@dataclass(eq=False)
class AsLaid(Entry):
    floor: int = 0  # its digest
    radius: float = 0.0
    laid_at: float = 0.0
    driven: dict[str, int] = field(default_factory=dict)
    moves: dict[str, list[Move]] = field(default_factory=dict)


@dataclass(eq=False)
class Place(Entry):
    driven: int = 0
    held: tuple[Spot, ...] = ()

    @property
    def station(self) -> str:
        """Where the carrier stands, unless it is in a lane."""
        return self.held[0][0] if len(self.held) == 1 else ""


class Ways:
    """The only writer of `net`, but for the stops. `joins` counts carriers that come and go."""

    def __init__(self, floor: Floor, store: Store, roster: Roster) -> None:
        """Raises `InputError` if the plant has changed under a carrier that may be driving."""
        self.floor, self._store = floor, store
        self._laid, self._places = store.get(WAYS, AsLaid), store.load(PLACE, Place)
        self.joins = 0
        self.net = Net(floor, {}, self._laid.laid_at)
        placed = {
            name
            for name, agv in roster.carriers.items()
            if name in self._places and (agv.report or self._places[name].station == agv.station)
        }  # of one that has never reported, the plant file's new guess is the better
        whole = self._laid.floor == _digest(floor) and placed == self._places.keys()
        for agv in sorted(roster.carriers.values(), key=lambda agv: agv.name not in placed):
            way: Way | None
            if agv.name in placed:
                way = self._restored(agv.name, whole)
            elif agv.removed or agv.astray or agv.moving or (agv.report and not agv.report.station):
                way = None
            else:
                way = Way(floor.point[agv.station]) if agv.station in floor.point else None
            if way and self._has_room(agv, way):
                self.net.enter(agv.name, way)
            elif not agv.removed:
                agv.set_place(agv.astray or UNPLACED)
                if agv.moving:  # it was released with no regard to traffic
                    roster.withdraw(agv)
        if not whole or placed != self.net.ways.keys():
            self.replace(self.net)

    def replace(self, net: Net) -> None:
        self.net, laid = net, self._laid
        laid.floor, laid.radius, laid.laid_at = _digest(net.floor), net.floor.radius, net.laid_at
        laid.driven = {name: way.driven for name, way in net.ways.items()}
        laid.moves = {name: list(way.moves) for name, way in net.ways.items()}
        for name in self._places.keys() - net.ways.keys():
            del self._places[name]
            self._store.drop((PLACE, name))
        for name in net.ways:
            if name not in self._places:
                self._places[name] = self._store.add((PLACE, name), Place())
            self._note(name)

    def put(self, name: str, point: int | None) -> None:
        """The carrier stands on this point with nothing to drive, or on none."""
        self.net.leave(name)
        if point is not None:
            self.net.enter(name, Way(point))
        self.joins += 1
        self.replace(self.net)

    def release(self, name: str) -> None:
        self.net.release(name)
        self._note(name)

    def complete(self, name: str, moves: int) -> None:
        self.net.complete(name, moves)
        self._note(name)

    def _note(self, name: str) -> None:
        way, place, spots = self.net.ways[name], self._places[name], _spots(self.floor)
        place.driven, place.held = way.driven, tuple(spots[at] for at in self.net.points(way))

    def _has_room(self, agv: Agv, way: Way) -> bool:
        near = (self.net.holder_near(agv.name, piece) for piece in self.net.pieces(way))
        other = next(filter(None, near), "")
        if other and (way.released or self.net.ways[other].released):
            raise InputError(f"in this plant {agv.name} would touch {other}: {REMEDY}")
        return not other

    def _surveyed(self, name: str, station: str, x: float, y: float) -> int:
        """A station under a carrier may be corrected by as little as the carrier may be off it."""
        floor, point = self.floor, self.floor.point.get(station)
        if point is None or floor.points[point].line_to(Station("", x, y)) > floor.radius / 2:
            cause = f"{name} stands on {station}, which the plant has moved or no longer has"
            raise InputError(
                f"{cause}: {GO_BACK}, and first send it elsewhere, or declare it removed"
            )
        return point

    def _restored(self, name: str, whole: bool) -> Way:
        """The pieces that the carrier holds, on a floor that may have changed."""
        floor, place, laid = self.floor, self._places[name], self._laid
        held = [_points(floor).get(spot, -1) for spot in place.held]
        if place.station and -1 in held:
            held = [self._surveyed(name, *place.held[0])]
        found = ([i for i in floor.exits[a] if floor.arcs[i].end == b] for a, b in pairwise(held))
        arcs = [] if -1 in held else [its[0] for its in found if its]
        intact = -1 not in held and len(arcs) == len(held) - 1 and laid.radius == floor.radius
        if not (intact or place.station):
            cause = f"{name} is in a lane, and the plant has changed that lane, or the radius"
            raise InputError(f"{cause}: {REMEDY}")
        moves = [Move(arc, 0.0, 0.0) for arc in arcs]
        if whole:
            moves = laid.moves[name][place.driven - laid.driven[name] :]
        return Way(held[0], deque(moves), len(arcs), place.driven)


@lru_cache(4)
def _spots(floor: Floor) -> list[Spot]:
    def spot(point: int) -> Spot:
        at = floor.points[point]
        lane = () if at.name else sorted(floor.lanes[floor.exits[point][0]])
        return at.name, round(at.x, 6), round(at.y, 6), *lane

    return list(map(spot, range(len(floor.points))))


@lru_cache(4)
def _points(floor: Floor) -> dict[Spot, int]:
    return {spot: point for point, spot in enumerate(_spots(floor))}


@lru_cache(4)
def _digest(floor: Floor) -> int:
    conflicts = [sorted(pieces) for pieces in floor.conflicts]
    spots = list(map(list, _spots(floor)))
    return zlib.crc32(repr((spots, [arc[:3] for arc in floor.arcs], conflicts)).encode())
