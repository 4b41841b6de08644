"""A way for one carrier around all that the others have booked.

This is A* over safe intervals (Phillips and Likhachev, 2011). A state is a leg, a pose, and a gap
in the timetable of its point, which the carrier holds while it halts and turns. Each leg takes its
cheapest way from which the later legs can be done.

`PlainRouter` is the one to read. `Router` is its compiled twin, which property tests hold to it.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np

from ahasp_planner.traffic._core import Router as Router
from ahasp_planner.traffic.roads import Roads
from ahasp_planner.traffic.timetable import EPSILON, Gap, Laid, Move, Timetable
from ahasp_planner.traffic.timetable import Leg as Leg


class PlainRouter(Timetable):
    """No move on a `closed` arc starts before it `opens`.

    A pair enters none of the points in `stocked`, where shuttles stand, unless that is its goal.
    """

    def __init__(
        self,
        roads: Roads,
        closed: Collection[int] = (),
        opens: float = 0.0,
        stocked: Collection[int] = (),
    ) -> None:
        super().__init__(roads.floor)
        self.roads, self.closed, self.opens, self.stocked = roads, closed, opens, stocked

    def route(
        self, carrier: int, pose: int, since: float, legs: Sequence[Leg]
    ) -> list[Laid] | None:
        """The legs from `pose` at `since`, whatever the carrier itself has booked, if possible."""
        return _Search(self, carrier, since, legs).run(pose)


class _Label(NamedTuple):
    """One way to be in a state: from `time` on, having driven so many `metres`."""

    leg: int
    pose: int
    leave_by: float  # the end of the point's gap
    time: float
    metres: float
    before: "_Label | None" = None
    move: Move | None = None  # None where a stay has led here
    clear_by: float = math.inf  # the end of the gap that the move's block had
    turning: float = 0.0  # seconds of halting and turning before the move or the stay


class _Search:
    def __init__(
        self, router: PlainRouter, carrier: int, since: float, legs: Sequence[Leg]
    ) -> None:
        self._router, self._since, self._legs = router, since, legs
        self._poses = router.roads.poses
        self._gaps = cache(lambda piece: router.gaps(carrier, piece, since))
        self._ahead, self._targets = cache(self._estimates), cache(self._usable_goals)

    def run(self, pose: int) -> list[Laid] | None:
        gap, order = self._gap_at(self._poses.points[pose], self._since), count()
        if gap is None:
            return None
        queue = [(0, 0, 0.0, 0, _Label(0, pose, gap[1], self._since, 0.0))]
        # An earlier arrival may catch a gap, and a shorter one is cheaper if both must wait anyway.
        seen: dict[tuple[int, int, float], list[_Label]] = defaultdict(list)
        while queue:
            label = heapq.heappop(queue)[-1]
            rivals = seen[label[:3]]
            if any(_is_as_good(rival, label) for rival in rivals):
                continue
            rivals.append(label)
            for after in self._successors(label):
                if after.leg == len(self._legs):
                    return self._unwind(after)
                leg, (seconds, metres) = self._legs[after.leg], self._ahead(after.leg)
                arrival = self._first_chance(after.leg, after.time + seconds[after.pose])
                if arrival < leg.deadline:
                    driving = self._router.roads.price * (after.metres + metres[after.pose])
                    cost = max(arrival, leg.ready) - self._since + driving
                    rounded = math.floor(cost * 1e4 + 0.5)  # so that ties go to the nearest
                    entry = -after.leg, rounded, seconds[after.pose], next(order), after
                    heapq.heappush(queue, entry)
        return None

    def _successors(self, label: _Label) -> Iterator[_Label]:
        router, leg = self._router, self._legs[label.leg]
        if not leg.goals or self._poses.points[label.pose] in leg.goals:
            turning, pose = (0.0, label.pose) if leg.until else self._poses.halts[label.pose]
            end = _end_of_stay(leg, label.time + turning)
            if end <= label.leave_by + EPSILON:
                state = label.leg + 1, pose, label.leave_by
                yield _Label(*state, end, label.metres, label, turning=turning)
        for index, turning, pose in self._poses.exits[label.pose]:
            arc, seconds = router.roads.floor.arcs[index], router.roads.seconds[index]
            if leg.paired and arc.end in router.stocked and arc.end not in leg.goals:
                continue
            turned = label.time + turning
            earliest = max(turned, router.opens) if index in router.closed else turned
            for start, end in self._gaps(arc.block):
                depart = max(earliest, start)
                if depart > label.leave_by + EPSILON:
                    break
                move = Move(index, depart, depart + seconds)
                if move.arrive <= end + EPSILON and (gap := self._gap_at(arc.end, move.arrive)):
                    state, metres = (label.leg, pose, gap[1]), label.metres + arc.metres
                    yield _Label(*state, move.arrive, metres, label, move, end, turning)

    def _gap_at(self, point: int, time: float) -> Gap | None:
        gaps = self._gaps(point)
        return next((gap for gap in gaps if gap[0] - EPSILON <= time <= gap[1] + EPSILON), None)

    def _usable_goals(self, number: int) -> list[int]:
        leg = self._legs[number]
        return [
            goal
            for goal in leg.goals
            if any(start < leg.deadline and end >= leg.until for start, end in self._gaps(goal))
        ]

    def _first_chance(self, number: int, arrival: float) -> float:
        """Where only one goal will do, nobody arrives before it is free for the whole stay."""
        if len(goals := self._targets(number)) != 1:
            return arrival
        for start, end in self._gaps(goals[0]):
            if _end_of_stay(self._legs[number], max(arrival, start)) <= end + 2 * EPSILON:
                return max(arrival, start)
        return math.inf

    def _estimates(self, number: int) -> list[list[float]]:
        """The seconds and metres from each pose to the nearest goal where the stay could be."""
        leg, roads = self._legs[number], self._router.roads
        tables = [roads.to(goal) for goal in self._targets(number)]
        if not tables:
            return [[math.inf if leg.goals else 0.0] * len(roads.poses)] * 2
        estimates: list[list[float]] = np.min(tables, axis=0).tolist()
        return estimates

    def _unwind(self, label: _Label) -> list[Laid]:
        """On the way to a step, wait as early as possible: at a dock, rather than in an aisle."""
        laid: list[Laid] = []
        next_start = math.inf
        while before := label.before:
            leg, move = self._legs[before.leg], label.move
            if move is None:
                next_start = max(before.time + label.turning, leg.ready)
                laid.append(Laid([], next_start))
            else:
                seconds = self._router.roads.seconds[move.arc]
                latest = min(min(next_start, label.clear_by) - seconds, before.leave_by)
                if not leg.until and latest > move.depart + EPSILON:
                    move = Move(move.arc, latest, latest + seconds)
                laid[-1].moves.append(move)
                next_start = move.depart
            label, next_start = before, next_start - label.turning
        return [Laid(moves[::-1], start) for moves, start in reversed(laid)]


def _end_of_stay(leg: Leg, arrival: float) -> float:
    return max(max(arrival, leg.ready) + leg.duration, leg.until)


def _is_as_good(one: _Label, other: _Label) -> bool:
    return one.time <= other.time + EPSILON and one.metres <= other.metres + EPSILON
