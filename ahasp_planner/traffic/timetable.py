"""Who holds which piece when."""

import math
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ahasp_planner.traffic.floor import Floor

EPSILON = 1e-5  # seconds: far above rounding, and far below the shortest move

Booking = tuple[float, float, int]  # from, until, and the carrier's number
Gap = tuple[float, float]


class Move(NamedTuple):
    arc: int
    depart: float
    arrive: float


class Leg(NamedTuple):
    """Drive to one of the `goals`, or with none to any point, and stay there.

    The stay starts no sooner than `ready`, and lasts for `duration` and at least `until` then.
    The carrier must be there by the `deadline`. With no `until` the stay is a step, for which it
    first halts and turns to the station's yaw. With its shuttle it is `paired`, and gives
    way in no chamber that holds one.
    """

    goals: tuple[int, ...]
    ready: float = 0.0
    duration: float = 0.0
    until: float = 0.0
    deadline: float = math.inf
    paired: bool = False


class Laid(NamedTuple):
    """A leg's moves, and when the stay at their end starts."""

    moves: list[Move]
    start: float


class Timetable:
    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        self._pieces: list[list[Booking]] = [[] for _ in floor.conflicts]  # each in order of time
        self._carriers: dict[int, list[tuple[int, Booking]]] = defaultdict(list)

    def book(self, carrier: int, point: int, since: float, moves: Iterable[Move]) -> None:
        """From `since` on the carrier stands at `point`, makes these moves, and stays for ever."""
        self.lift(carrier, since)
        for move in moves:
            arc = self._floor.arcs[move.arc]
            self._add(point, (since, move.depart, carrier))
            self._add(arc.block, (move.depart, move.arrive, carrier))
            point, since = arc.end, move.arrive
        self._add(point, (since, math.inf, carrier))

    def lift(self, carrier: int, since: float) -> None:
        """Take the carrier off the floor from `since` on."""
        own = self._carriers[carrier]
        while own and own[-1][1][1] > since + EPSILON:
            piece, booking = own.pop()
            del self._pieces[piece][bisect_left(self._pieces[piece], booking)]
            self._add(piece, (booking[0], since, carrier))

    def gaps(self, carrier: int, piece: int, since: float) -> list[Gap]:
        """The spans from `since` on in which no other carrier is on the piece, or too near it."""
        busy = []
        for near in self._floor.conflicts[piece]:
            for booking in reversed(self._pieces[near]):
                if booking[1] <= since:
                    break
                if booking[2] != carrier:
                    busy.append(booking)
        gaps = []
        for start, end, _ in sorted(busy):
            if start >= since - EPSILON:
                gaps.append((since, start))
            since = max(since, end)
        return gaps if since == math.inf else [*gaps, (since, math.inf)]

    def _add(self, piece: int, booking: Booking) -> None:
        if booking[1] > booking[0] + EPSILON:
            insort(self._pieces[piece], booking)
            self._carriers[booking[2]].append((piece, booking))
