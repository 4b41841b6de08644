"""The order net: of the laid times, only the order of conflicting moves is kept.

With each shuttle's order of tasks this is a marked graph like the paper's, and the laid times
prove that it has no circle. So however late anyone is, some move is always next.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal, NamedTuple, cast

from ahasp_planner.traffic.floor import Floor
from ahasp_planner.traffic.timetable import Move

NEVER = 1e7  # seconds: what waits for a stopped carrier or a closed lane is laid this far ahead


class Stop(NamedTuple):
    """A step of a trip, for which the carrier stands still."""

    step: Literal["attach", "load", "detach"]
    task: str
    shuttle: str
    point: int
    ready: float = 0.0
    duration: float = 0.0
    rest: float = 0.0  # after a detach, how long the shuttle is still busy
    start: float = 0.0
    after: str = ""  # for an attach, the task that must have attached first, to make room

    @property
    def key(self) -> tuple[str, str, str, int]:
        """What it is, whenever it may be."""
        return self.step, self.task, self.shuttle, self.point


Item = Move | Stop


def start_of(item: Item) -> float:
    return item.depart if isinstance(item, Move) else item.start


@dataclass
class Way:
    """What lies ahead of a carrier from the last point `at` which it is known to have been.

    The first `released` items are moves that it may drive, or has driven without our knowing.
    """

    at: int
    items: deque[Item] = field(default_factory=deque)
    released: int = 0
    driven: int = 0  # moves since it was laid
    came_by: int | None = field(default=None, compare=False)  # the arc, if that is known

    @property
    def moves(self) -> Iterator[Move]:
        return (item for item in self.items if isinstance(item, Move))

    @property
    def held(self) -> list[Move]:
        return cast("list[Move]", list(islice(self.items, self.released)))

    @property
    def stops(self) -> list[Stop]:
        return [item for item in self.items if isinstance(item, Stop)]

    @property
    def next(self) -> Item | None:
        """The first item that is not released."""
        return self.items[self.released] if self.released < len(self.items) else None

    def copy(self) -> "Way":
        return Way(self.at, self.items.copy(), self.released, self.driven, self.came_by)

    def skip(self, moves: int) -> None:
        """Drop the first moves, and the stops before them."""
        while moves:
            moves -= isinstance(self.items.popleft(), Move)


class Net:
    """No carrier touches another, because no move is released near a piece that another holds.

    No carrier waits for ever, because no move is released before the earlier ones near it are done.
    """

    def __init__(self, floor: Floor, ways: Mapping[str, Way], laid_at: float = 0.0) -> None:
        self.floor, self.laid_at = floor, laid_at
        self.ways: dict[str, Way] = {}
        self._holder: dict[int, str] = {}
        self._turns: dict[int, list[tuple[float, str]]] = defaultdict(list)  # on each block
        for name, way in ways.items():
            self.enter(name, way)

    def enter(self, name: str, way: Way) -> None:
        self.ways[name] = way
        self._holder.update(dict.fromkeys(self.pieces(way), name))
        for move in way.moves:
            self._turns[self.floor.arcs[move.arc].block].append((move.depart, name))

    def leave(self, name: str) -> None:
        if way := self.ways.pop(name, None):
            self._free(name, way, way.moves)

    def pieces(self, way: Way) -> list[int]:
        return [way.at, *(self.floor.arcs[move.arc].block for move in way.held)]

    def points(self, way: Way) -> list[int]:
        """The points along what the carrier holds."""
        return [way.at, *(self.floor.arcs[move.arc].end for move in way.held)]

    def is_late(self, item: Item) -> bool:
        """It waits for something that has no end in sight."""
        return start_of(item) > self.laid_at + NEVER / 2

    def resting_point(self, way: Way) -> int:
        """Where the carrier will be once it has done all that it can."""
        moves = (it for it in reversed(way.items) if isinstance(it, Move) and not self.is_late(it))
        return next((self.floor.arcs[move.arc].end for move in moves), way.at)

    def stays(self, way: Way) -> bool:
        """The carrier stands at a station, and has nothing to do for now."""
        idle = not way.items or (not way.released and self.is_late(way.items[0]))
        return idle and bool(self.floor.points[way.at].name)

    def holder_near(self, name: str, piece: int) -> str:
        """Another carrier that holds this piece or one too near it, if any."""
        for near in self.floor.conflicts[piece]:
            if (holder := self._holder.get(near, name)) != name:
                return holder
        return ""

    def ahead_of(self, name: str, move: Move) -> str:
        """Another carrier that must get out of this move's way first, if any."""
        if holder := self.holder_near(name, self.floor.arcs[move.arc].block):
            return holder
        earlier = [turn for turn in self._rivals(name, move) if turn[0] < move.depart]
        return max(earlier)[1] if earlier else ""

    def wanted_from(self, name: str, move: Move) -> float:
        """When the next carrier is to have what this move holds."""
        return min((time for time, _ in self._rivals(name, move)), default=math.inf)

    def release(self, name: str) -> None:
        way = self.ways[name]
        way.released += 1
        self._holder[self.floor.arcs[way.held[-1].arc].block] = name

    def complete(self, name: str, count: int) -> None:
        """The carrier has driven its first moves, which frees all that lies behind it."""
        way = self.ways[name]
        moves = way.held[:count]
        self._free(name, way, moves)
        way.skip(count)
        way.at, way.came_by = self.floor.arcs[moves[-1].arc].end, moves[-1].arc
        way.released, way.driven = way.released - count, way.driven + count
        self._holder.update(dict.fromkeys(self.pieces(way), name))

    def relaid(
        self, before: Mapping[str, Way], laid: Mapping[str, Sequence[Item]], laid_at: float
    ) -> "Net | None":
        """The net of items that were laid from the ways `before`, less what has happened since.

        There is none if a move that has been released meanwhile is not next in the new order too.
        """
        if self.ways.keys() != before.keys():
            return None
        ways, since = {}, []
        for name, now in self.ways.items():
            old, new = before[name], Way(now.at, deque(laid[name]), now.released, 0, now.came_by)
            driven = now.driven - old.driven
            real, moves = (list(islice(way.moves, driven + now.released)) for way in (old, new))
            if [move.arc for move in real] != [move.arc for move in moves]:
                return None
            since += [(name, move) for move in moves[old.released :]]
            new.skip(len(moves))
            new.items.extendleft(reversed(moves[driven:]))
            ways[name] = new
        net = Net(self.floor, ways, laid_at)
        overtakes = (time < move.depart for n, move in since for time, _ in net._rivals(n, move))
        return None if any(overtakes) else net

    def _rivals(self, name: str, move: Move) -> list[tuple[float, str]]:
        near, turns = self.floor.conflicts[self.floor.arcs[move.arc].block], self._turns
        return [
            turn for piece in near if piece in turns for turn in turns[piece] if turn[1] != name
        ]

    def _free(self, name: str, way: Way, moves: Iterable[Move]) -> None:
        for piece in self.pieces(way):
            self._holder.pop(piece, None)
        for move in moves:
            self._turns[self.floor.arcs[move.arc].block].remove((move.depart, name))
