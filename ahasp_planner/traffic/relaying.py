"""New ways for a running fleet, from the ends of what has been released.

The old ways, timed anew, are a timetable in which everyone gets to a parking place, if only after
a stopped carrier has gone on. One carrier at a time then gets a better way around all the others.
So the timetable is whole at every step, and a search that finds nothing loses nothing.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from enum import IntEnum

from ahasp_planner.traffic.net import Item, Stop
from ahasp_planner.traffic.router import Leg, Router
from ahasp_planner.traffic.situation import Situation, Trip, retimed
from ahasp_planner.traffic.timetable import EPSILON, Move

HEAD_STARTS = (15.0, 120.0)  # seconds for idle carriers to get out of another's way
DEAD_ENDS_TRIED = 8
WORTH_A_SEARCH = 1.0  # seconds that a trip must lose against an empty floor


class Refuge(IntEnum):
    """Where a carrier with nothing to do stays for as long as a stopped one does, best first."""

    HOME = 0
    PARKING = 1
    DEAD_END = 2
    ANYWHERE = 3


def relay(situation: Situation) -> dict[str, list[Item]]:
    """Each carrier's items, the released moves included. A trip that has no way is left out."""
    layer = _Layer(situation)
    layer.finish_trips()
    layer.begin_trips()
    return {name: [*situation.released(name), *items] for name, items in layer.ways.items()}


class _Layer:
    def __init__(self, situation: Situation) -> None:
        self._at, self._floor = situation, situation.roads.floor
        trips = (
            *(it.trip for it in situation.carriers.values()),
            *(it for _, it in situation.trips),
        )
        stocked = {*situation.stocked, *(trip[-1].point for trip in trips if trip)}
        self._stocked = stocked.intersection(situation.chambers)
        self._router = Router(situation.roads, situation.closed, situation.late, self._stocked)
        self._number = {name: number for number, name in enumerate(situation.carriers)}
        self._mobile = [name for name, carrier in situation.carriers.items() if not carrier.stopped]
        homes = {carrier.home for carrier in situation.carriers.values()} - {None}
        taken = self._floor.near(home for home in homes if home is not None)
        self._places = tuple(place for place in situation.places if place not in taken)
        self._trips = {name: it.trip for name, it in situation.carriers.items() if it.trip}
        self.ways = self._old_ways()
        self._refuges: dict[str, Refuge] = {}
        for name, carrier in situation.carriers.items():
            moves = situation.released(name)
            self._router.book(self._number[name], carrier.way.at, situation.now, moves)
            self._take(name, self.ways[name])

    def finish_trips(self) -> None:
        """Give everyone a short way through the trip that it is on, and then to a refuge."""
        for name in self._mobile:
            if self._is_on_time(name):
                self._extend(name, (), Refuge.PARKING)
        for name in self._mobile:
            if name in self._trips and self._is_on_time(name):
                self._shorten(name)
        self._rescue_all()
        # One that stopped with no way to park would stay for ever, between others and their places.
        shut_out = any(name not in self._refuges for name in self._mobile)
        while shut_out and [name for name in self.ways if self._park_once_mended(name)]:
            self._rescue_all()

    def begin_trips(self) -> None:
        """Lay the next trips. One with no way holds up those that need its AGVs or its room."""
        shuttles, held_up = dict(self._at.shuttles), set[str]()
        for name in self.ways:
            if name in self._trips and self._is_on_time(name):
                shuttle = self._trips[name][-1].shuttle
                shuttles[shuttle] = max(shuttles.get(shuttle, 0.0), self._shuttle_free(name))
            elif name in self._trips or name not in self._mobile:
                held_up.add(name)
        for name, (attach, *rest) in self._at.trips:
            if name in self._trips and self._trips[name][0].task == attach.task:
                continue
            ready = max(attach.ready, shuttles.pop(attach.shuttle, math.inf), self._room(attach))
            trip = attach._replace(ready=ready), *rest
            possible = name not in held_up and ready < math.inf
            if possible and self._begin(name, trip):
                shuttles[attach.shuttle] = self._shuttle_free(name)
            else:
                held_up.add(name)

    def _begin(self, name: str, trip: Trip) -> bool:
        """Add a trip, if need be one from whose end no parking place can be reached for now."""
        worst = self._refuges.get(name, Refuge.PARKING)
        if self._extend(name, trip, worst) or self._force(name, trip, worst):
            return True
        return worst < Refuge.ANYWHERE and self._extend(name, trip, Refuge.ANYWHERE)

    def _old_ways(self) -> dict[str, list[Item]]:
        """A trip that is not yet attached is given up if it has no way as things are."""
        while True:
            laid = {
                name: trip
                for name, trip in self._trips.items()
                if {stop.key for stop in trip} <= {s.key for s in self._at.carriers[name].way.stops}
            }
            self.ways = retimed(self._at, laid)
            self._stops = {name: _stops(items) for name, items in self.ways.items()}
            unattached = (name for name, trip in self._trips.items() if trip[0].step == "attach")
            if not (given_up := [name for name in unattached if not self._is_on_time(name)]):
                return self.ways
            for name in given_up:
                del self._trips[name]

    def _is_on_time(self, name: str) -> bool:
        """All of the carrier's present trip, if it has one, is laid before the deadline."""
        stops = self._stops[name]
        whole = len(stops) >= len(self._trips.get(name, ()))
        return whole and all(stop.start < self._at.deadline for stop in stops)

    def _shuttle_free(self, name: str) -> float:
        detach = self._stops[name][-1]
        return detach.start + detach.duration + detach.rest

    def _room(self, attach: Stop) -> float:
        """When the task that makes room for this one has attached, if that is laid in time."""
        if not attach.after:
            return 0.0
        stops = (stop for its in self._stops.values() for stop in its)
        ends = (s.start + s.duration for s in stops if s.key[:2] == ("attach", attach.after))
        return next((end for end in ends if end < self._at.deadline), math.inf)

    def _shorten(self, name: str) -> None:
        """Lay the trip again, if it then costs less and is no later for those that wait for it."""
        trip, old = list(self._stops[name]), self.ways[name]
        if trip[0].step == "attach":
            trip[0] = trip[0]._replace(ready=max(self._shuttle_ready(trip[0]), self._room(trip[0])))
            if any(other[0].after == trip[0].task for other in self._trips.values()):
                return
        if self._cost(old) - self._least_cost(name, trip) > WORTH_A_SEARCH:
            new = self._find(name, [], trip, Refuge.PARKING)
            in_time = new and _stops(new[0])[-1].start <= trip[-1].start + EPSILON
            if new and in_time and self._cost(new[0]) < self._cost(old):
                self._take(name, *new)

    def _shuttle_ready(self, attach: Stop) -> float:
        before = (
            stop.start + stop.duration + stop.rest
            for its in self._stops.values()
            for stop in its
            if stop.step == "detach" and stop.shuttle == attach.shuttle and stop.task != attach.task
        )
        return max(attach.ready, self._at.shuttles.get(attach.shuttle, 0.0), *before)

    def _cost(self, items: Sequence[Item]) -> float:
        """Of all up to the last stop, in seconds."""
        kept = _to_last_stop(items)
        metres = sum(self._floor.arcs[item.arc].metres for item in kept if isinstance(item, Move))
        return _stops(kept)[-1].start + self._at.roads.price * metres

    def _least_cost(self, name: str, trip: Sequence[Stop]) -> float:
        pose, time, driving = self._at.pose(name), self._at.start(name)[1], 0.0
        for stop in trip:
            seconds, metres = self._at.roads.to(stop.point)[:, pose].tolist()
            pose = self._at.roads.poses.docked[stop.point]
            time = max(time + seconds, stop.ready) + stop.duration
            driving += self._at.roads.price * metres
        return time - trip[-1].duration + driving

    def _rescue_all(self) -> None:
        for worst in (Refuge.PARKING, Refuge.DEAD_END, Refuge.ANYWHERE):
            while [name for name in self._mobile if self._rescue(name, worst)]:
                pass

    def _park_once_mended(self, name: str) -> bool:
        point, since = self._at.start(name)
        if name in self._mobile or self.ways[name] or point in self._at.places:
            return False
        tail = [Leg(self._at.places, until=math.inf)]
        if laid := self._router.route(self._number[name], self._at.pose(name), since, tail):
            self._take(name, list(laid[0].moves))
        return bool(laid)

    def _rescue(self, name: str, worst: Refuge) -> bool:
        """Look for a way for a carrier whose trip, or whose refuge, is out of reach so far."""
        refuge = self._refuges.get(name)
        if not self._is_on_time(name):
            worst = max(worst, refuge or worst)
            trip = self._trips[name]
            if found := self._find(name, [], trip, worst):
                self._take(name, *found)
                return True
            if self._force(name, trip, worst, []):
                return True
            if found := self._find(name, [], (), worst) if refuge is None else None:
                self._take(name, *found)  # it waits there with its shuttle
            return bool(found)
        if refuge is None:
            return self._extend(name, (), worst) or self._force(name, (), worst)
        wants_home = self._at.carriers[name].home is not None and refuge is not Refuge.HOME
        return wants_home and (
            self._extend(name, (), Refuge.HOME) or self._force(name, (), Refuge.HOME)
        )

    def _extend(self, name: str, trip: Trip, worst: Refuge) -> bool:
        """Replace the carrier's tail by this trip and a new tail."""
        if found := self._find(name, _to_last_stop(self.ways[name]), trip, worst):
            self._take(name, *found)
        return bool(found)

    def _force(self, name: str, trip: Trip, worst: Refuge, kept: list[Item] | None = None) -> bool:
        """Lay the trip as if idle carriers were not there, and then have them give way to it."""
        idle = [
            other
            for other in self._mobile
            if other != name
            and not self._stops[other]
            and self._refuges.get(other) is not Refuge.HOME
        ]
        kept = _to_last_stop(self.ways[name]) if kept is None else kept
        ways, refuges = dict(self.ways), dict(self._refuges)
        for head_start in HEAD_STARTS if idle else ():
            for other in idle:
                self._router.lift(self._number[other], self._at.start(other)[1])
            found = self._find(name, kept, trip, worst, head_start)
            if found:
                self._take(name, *found)
                if self._give_way(idle, name):
                    return True
            self._refuges = dict(refuges)
            for other in (name, *idle):
                self._take(other, ways[other])
            if not found:
                break
        return False

    def _give_way(self, idle: Sequence[str], name: str) -> bool:
        swept = self._floor.near(self._pieces(name))
        in_the_way = [other for other in idle if not swept.isdisjoint(self._pieces(other))]
        for other in idle:
            if other not in in_the_way:
                self._take(other, self.ways[other])
        return all(self._extend(other, (), Refuge.ANYWHERE) for other in in_the_way)

    def _pieces(self, name: str) -> Iterator[int]:
        yield self._at.start(name)[0]
        yield from (self._floor.arcs[i.arc].block for i in self.ways[name] if isinstance(i, Move))

    def _find(
        self, name: str, kept: list[Item], trip: Sequence[Stop], worst: Refuge, wait: float = 0.0
    ) -> tuple[list[Item], Refuge] | None:
        """After `kept`: the trip, the best refuge, and in the end a parking place for good."""
        at, (point, since) = self._at, self._at.start(name)
        for last in _stops(kept)[-1:]:
            point, since = last.point, last.start + last.duration
        pose = at.pose(name, kept)
        legs = [Leg((point,), since + wait, until=since)] if wait else []
        legs += [
            Leg(
                (stop.point,),
                self._ready(name, stop),
                stop.duration,
                0.0,
                at.deadline,
                stop.step != "attach",
            )
            for stop in trip
        ]
        paired = name in self._trips and not trip and not _stops(kept)  # it waits with its shuttle
        for refuge, goals in self._refuges_for(
            name, trip[-1].point if trip else point, worst, paired
        ):
            tail = (
                Leg(goals, 0.0, 0.0, at.late, at.deadline, paired),
                Leg(at.places, until=math.inf),
            )
            if laid := self._router.route(self._number[name], pose, since, [*legs, *tail]):
                items, stops = list(kept), [*[None] * bool(wait), *trip, None, None]
                for leg, stop in zip(laid, stops, strict=True):
                    items += [*leg.moves, stop._replace(start=leg.start)] if stop else leg.moves
                return items, refuge
        return None

    def _ready(self, name: str, stop: Stop) -> float:
        """No shuttle is left in a chamber before the pairs that are to give way there have come."""
        if stop.step != "detach" or stop.point not in self._stocked:
            return stop.ready
        arrivals = (
            move.arrive
            for other in self.ways
            if other != name
            for move in self._with_shuttle(other)
            if self._floor.arcs[move.arc].end == stop.point and move.arrive < self._at.deadline
        )
        return max(stop.ready, max(arrivals, default=0.0))

    def _with_shuttle(self, name: str) -> Iterator[Move]:
        """The carrier's moves as a pair, but for those that end at a stop of its own."""
        paired = name in self._trips and self._trips[name][0].step != "attach"
        items = [*self._at.released(name), *self.ways[name]]
        for item, after in zip(items, [*items[1:], None], strict=False):
            if isinstance(item, Stop):
                paired = item.step != "detach"
            elif paired and not isinstance(after, Stop):
                yield item

    def _refuges_for(
        self, name: str, point: int, worst: Refuge, paired: bool
    ) -> Iterator[tuple[Refuge, tuple[int, ...]]]:
        floor, home = self._floor, self._at.carriers[name].home
        if home is not None:
            yield Refuge.HOME, (home,)
        if worst >= Refuge.PARKING and self._places:
            yield Refuge.PARKING, self._places
        if worst >= Refuge.DEAD_END:
            here = floor.points[point]
            ends = (end for end in floor.dead_ends if not (paired and end in self._stocked))
            nearest = heapq.nsmallest(
                DEAD_ENDS_TRIED, ends, key=lambda end: here.line_to(floor.points[end])
            )
            if nearest:
                yield Refuge.DEAD_END, tuple(nearest)
        if worst >= Refuge.ANYWHERE:
            yield Refuge.ANYWHERE, ()

    def _take(self, name: str, items: list[Item], refuge: Refuge | None = None) -> None:
        self.ways[name], self._stops[name] = items, _stops(items)
        if refuge is not None:
            self._refuges[name] = refuge
        moves = [item for item in items if isinstance(item, Move)]
        self._router.book(self._number[name], *self._at.start(name), moves)


def _stops(items: Sequence[Item]) -> list[Stop]:
    return [item for item in items if isinstance(item, Stop)]


def _to_last_stop(items: Sequence[Item]) -> list[Item]:
    ends = [index + 1 for index, item in enumerate(items) if isinstance(item, Stop)]
    return list(items[: max(ends, default=0)])
