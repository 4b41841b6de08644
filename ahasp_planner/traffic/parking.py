"""The check that makes every trip possible.

A carrier can always drive to its parking place, wait until all others have parked, and then go. So
it is enough that each place, with all the others taken, reaches every station in use and back.
"""

import json
import math
import re
from collections import Counter, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ahasp_planner.model import InputError, Problem
from ahasp_planner.model.checks import Place, listed, unknown
from ahasp_planner.model.room import room_at
from ahasp_planner.traffic.floor import Floor, floor_of

MAX_PLACES = 2000
_PARKING = ("traffic", "parking")


def with_parking(problem: Problem) -> Problem:
    """The problem with its parking places named. Raises `InputError` if they are not enough."""
    check_names(problem)
    named = _with_places(problem)
    if fault := _fault(named):
        raise InputError(f"{fault.cause}; {_remedy(problem)}", fault.place)
    return named


def check_names(problem: Problem) -> None:
    """Refuse a traffic section that names what the plant does not have."""
    assert problem.traffic
    check_drive_through(problem)
    places = problem.traffic.parking or ()
    if len(places) > MAX_PLACES:
        raise InputError(f"has more than the limit of {MAX_PLACES:,} places", _PARKING)
    for index, name in enumerate(places):
        problem.site.check_known(name, *_PARKING, index)


def places_needed(problem: Problem) -> int:
    """Where chargers are shared, a full carrier needs a place to go to."""
    carriers, charging = len(problem.fleet.carriers), problem.charging
    return carriers + bool(charging and len(charging.chargers) < carriers)


def check_drive_through(problem: Problem) -> None:
    for index, name in enumerate(problem.traffic.drive_through if problem.traffic else ()):
        if name not in problem.fleet.carriers:
            cause = unknown("carrier", name, problem.fleet.carriers)
            raise InputError(cause, ("traffic", "drive_through", index))


def chambers_of(problem: Problem) -> frozenset[int]:
    """The dead ends with limited room. A pair gives way in one only while no shuttle is there."""
    if problem.room is None:
        return frozenset()
    floor = floor_of(problem)
    entrances = np.bincount(floor.ends, minlength=len(floor.points))
    return frozenset(
        point
        for point in floor.dead_ends
        if entrances[point] == 1
        and any(
            floor.arcs[i].end == point for i in floor.exits[floor.arcs[floor.exits[point][0]].end]
        )
        and room_at(problem.room, floor.points[point].name)
        and floor.points[point].name not in parking_of(problem)
    )


def parking_of(problem: Problem) -> tuple[str, ...]:
    """The places of a problem that has been through `with_parking`."""
    assert problem.traffic and problem.traffic.parking is not None
    return problem.traffic.parking


def usable_stations(problem: Problem) -> frozenset[str]:
    """The stations that tasks may use: those in no door that no parked carrier cuts off."""
    return _usable(floor_of(problem), parking_of(problem))


def cut_off(problem: Problem, stations: Sequence[str]) -> str:
    """Say which parked carriers keep these stations from being usable."""
    floor, places = floor_of(problem), parking_of(problem)
    if within := _in_a_door(floor, stations):
        return within
    goals, regions = [floor.point[name] for name in stations], floor.regions(())
    if apart := [name for name in places if regions[floor.point[name]] != regions[goals[0]]]:
        return f"no way leads from the parking at {listed(apart)} to {stations[0]} and back"

    def is_in_the_way(name: str) -> bool:
        """Whether a carrier there alone parts a station from another place."""
        regions = floor.regions(floor.conflicts[floor.point[name]])
        others = [floor.point[other] for other in places if other != name]
        return bool(others) and len({*regions[others + goals].tolist()}) > 1

    blamed = list(filter(is_in_the_way, places))
    return f"carriers parked on {listed(blamed or places)} cut off {listed(stations)}"


def too_close(floor: Floor, stations: Sequence[str]) -> tuple[str, str] | None:
    """Two of the stations that cannot both hold a carrier."""
    earlier: dict[int, str] = {}
    for name in stations:
        for piece in floor.conflicts[floor.point[name]]:
            if piece in earlier:
                return earlier[piece], name
        earlier[floor.point[name]] = name
    return None


def propose(problem: Problem, count: int | None = None) -> tuple[str, ...]:
    """Up to `count` places that cut off no station in use, by default as many as are needed.

    The plant's own and the map's come first, then where carriers start, then dead ends. Only if
    that finds too few may they cut off stations that nothing uses.
    """
    assert problem.traffic
    floor, marks, charging = floor_of(problem), problem.site.marks, problem.charging
    count = count or places_needed(problem)
    chargers = charging.chargers if charging else ()
    own = [name for name in problem.traffic.parking or () if name in floor.point]
    known = (*own, *marks.parking, *marks.chargers, *problem.fleet.carriers.values())
    lanes = {frozenset((lane.start, lane.end)) for lane in problem.site.lanes}
    neighbours = Counter(name for lane in lanes for name in lane)
    others = sorted(filter(neighbours.get, floor.point), key=neighbours.__getitem__)
    best: tuple[str, ...] = ()
    for spare_all, first in ((True, known), (True, ()), (False, known), (False, ())):
        wanted = (*chargers, *first, *others)[:MAX_PLACES]
        best = max(best, _fitting(problem, wanted, max(count, len(chargers)), spare_all), key=len)
        if len(best) >= count:
            break
    return best


def _with_places(problem: Problem) -> Problem:
    """Name the places that are left to choose, and add the chargers to them."""
    traffic, carriers = problem.traffic, problem.fleet.carriers
    assert traffic
    marks, charging, places = problem.site.marks, problem.charging, traffic.parking
    chargers = charging.chargers if charging else ()
    if places is None:
        places = _fitting(problem, (*chargers, *marks.parking, *marks.chargers)[:MAX_PLACES])
        if len(places) < len(carriers):
            places = tuple(dict.fromkeys(carriers.values()))
    if charging and chargers == marks.chargers:  # of the map's, only those that fit
        chargers = tuple(name for name in chargers if name in places) or chargers
        charging = replace(charging, chargers=chargers)
    places = tuple(dict.fromkeys((*places, *chargers)))
    if (places, charging) == (traffic.parking, problem.charging):
        return problem
    return replace(problem, traffic=replace(traffic, parking=places), charging=charging)


def _fault(problem: Problem) -> InputError | None:
    """Why the named places are not enough, if they are not."""
    places, carriers, needed = (
        parking_of(problem),
        len(problem.fleet.carriers),
        places_needed(problem),
    )
    if len(places) > MAX_PLACES:
        return InputError(f"has more than the limit of {MAX_PLACES:,} places", _PARKING)
    if len(places) < needed:
        spare = ", and one more to give way at a charger" * (needed > carriers)
        cause = f"{carriers} carriers need a place each{spare}, and there are {len(places)}"
        return InputError(cause, _PARKING)
    if within := _in_a_door(floor_of(problem), places):
        return InputError(within, _PARKING)
    if pair := too_close(floor_of(problem), places):
        cause = f"carriers on {pair[0]} and {pair[1]} would touch, or share an exclusive group"
        return InputError(cause, _PARKING)
    usable, in_use = usable_stations(problem), _in_use(problem)
    if lost := [name for name in in_use if name not in usable]:
        return InputError(cut_off(problem, lost), in_use[lost[0]])
    return None


def _in_a_door(floor: Floor, stations: Iterable[str]) -> str:
    within = (f"{at} lies within the door {door}" for at in stations if (door := floor.door_at(at)))
    return next(within, "")


def _remedy(problem: Problem) -> str:
    assert problem.traffic
    places, needed = propose(problem), places_needed(problem)
    if len(places) < needed:
        return (
            f"only {len(places)} of {needed} places that cut nothing off were found: add "
            f"stations on side lanes, at least {2 * problem.traffic.radius:g} m from other "
            "lanes, or use fewer carriers"
        )
    if _fault(_with_places(replace(problem, traffic=replace(problem.traffic, parking=places)))):
        assert problem.charging  # all else has been seen to
        unfit = [name for name in problem.charging.chargers if name not in places]
        return f"carriers park on chargers too, so move or leave out {listed(unfit)}"
    names = (
        name if re.fullmatch(r"\w[\w .@-]*", name) else json.dumps(name, ensure_ascii=False)
        for name in places
    )
    return f"`parking: [{', '.join(names)}]` in the traffic section would do"


def _fitting(
    problem: Problem, candidates: Iterable[str], count: float = math.inf, spare_all: bool = True
) -> tuple[str, ...]:
    """Take each place that cuts off no station in use.

    To `spare_all`, it must cost no station but those that a carrier on it would touch.
    """
    floor, chosen = floor_of(problem), list[int]()
    needed = [floor.point[name] for name in _in_use(problem)]
    entries: list[list[int]] = [[] for _ in floor.points]  # the arcs to each point
    for index, arc in enumerate(floor.arcs):
        entries[arc.end].append(index)

    def reached(places: list[int]) -> set[int]:
        regions = floor.regions(floor.near(places))[: len(floor.point)]
        return set(np.flatnonzero(regions == regions[needed[0]]).tolist())

    stations = reached([])
    for place in (floor.point[name] for name in dict.fromkeys(candidates)):
        if len(chosen) >= count:
            break
        covered = set(floor.conflicts[place])
        if place in stations and place not in floor.doorways and covered.isdisjoint(needed):
            places = [*chosen, place]
            left = reached(places)
            if (
                left.issuperset(needed)
                and (stations - left <= covered or not spare_all)
                and all(_all_reach(floor, places, left, arcs) for arcs in (floor.exits, entries))
            ):
                chosen, stations = places, left
    return tuple(floor.points[place].name for place in chosen)


def _all_reach(floor: Floor, places: list[int], stations: set[int], arcs: list[list[int]]) -> bool:
    """Whether each place, with the others taken, gets to the stations along each point's `arcs`.

    The newest place may stand in the way of an older one, though of no station.
    """
    taken = Counter(piece for place in places for piece in floor.conflicts[place])
    for place in places:
        own, found, frontier = set(floor.conflicts[place]), {place}, deque([place])
        while frontier and frontier[0] not in stations:
            for arc in (floor.arcs[index] for index in arcs[frontier.popleft()]):
                if taken[arc.block] <= (arc.block in own):
                    frontier += {arc.start, arc.end} - found
                    found |= {arc.start, arc.end}
        if not frontier:
            return False
    return True


@lru_cache(16)
def _usable(floor: Floor, places: tuple[str, ...]) -> frozenset[str]:
    taken = Counter(piece for name in places for piece in floor.conflicts[floor.point[name]])
    usable = np.ones(len(floor.points), dtype=np.bool_)
    for name in places:
        regions = floor.regions(taken - Counter(floor.conflicts[floor.point[name]]))
        usable &= regions == regions[floor.point[name]]
    return frozenset(
        name for name, point in floor.point.items() if usable[point] and point not in floor.doorways
    )


def _in_use(problem: Problem) -> Mapping[str, Place]:
    """The stations of shuttles and tasks, each with the first place that names it."""
    found: dict[str, Place] = {}
    for name, station in problem.fleet.shuttles.items():
        found.setdefault(station, ("fleet", "shuttles", name))
    for index, task in enumerate(problem.tasks):
        for key, station in task.stations.items():
            found.setdefault(station, ("tasks", index, key))
    return found
