"""The check that makes every trip possible.

A carrier can always drive to its parking place, wait until all others have parked, and then go. So
it is enough that each place, with all the others taken, reaches every station in use and back.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations

import numpy as np

from ahasp_planner.model import InputError, Problem
from ahasp_planner.model.checks import Place, unknown
from ahasp_planner.traffic.floor import Floor, floor_of

NAMES_SHOWN = 8
MAX_PLACES = 2000
_PARKING = ("traffic", "parking")


def with_parking(problem: Problem) -> Problem:
    """The problem with its parking places named. Raises `InputError` if they are not enough."""
    traffic, carriers = problem.traffic, problem.fleet.carriers
    assert traffic
    floor = floor_of(problem)
    marks, charging, places = problem.site.marks, problem.charging, traffic.parking
    chargers = charging.chargers if charging else ()
    if places is None:
        places = _fitting(problem, (*chargers, *marks.parking, *marks.chargers))
        if len(places) < len(carriers):
            places = tuple(dict.fromkeys(carriers.values()))
    if charging and chargers == marks.chargers:  # of the map's, only those that fit
        chargers = tuple(name for name in chargers if name in places) or chargers
        charging = replace(charging, chargers=chargers)
    places = tuple(dict.fromkeys((*places, *chargers)))
    if (places, charging) != (traffic.parking, problem.charging):
        problem = replace(problem, traffic=replace(traffic, parking=places), charging=charging)
    if len(places) > MAX_PLACES:
        raise InputError(f"has more than the limit of {MAX_PLACES:,} places", _PARKING)
    for index, name in enumerate(places):
        problem.site.check_known(name, *_PARKING, index)
    if len(places) < places_needed(problem):
        spare = ", and one more to give way at a charger" * (places_needed(problem) > len(carriers))
        cause = f"{len(carriers)} carriers need a place each{spare}, and there are {len(places)}"
        raise _refusal(problem, cause)
    if pair := too_close(floor, places):
        cause = f"carriers on {pair[0]} and {pair[1]} would touch, or share an exclusive group"
        raise _refusal(problem, cause)
    usable = usable_stations(problem)
    if lost := [name for name in _in_use(problem) if name not in usable]:
        raise _refusal(problem, cut_off(problem, lost), _in_use(problem)[lost[0]])
    return problem


def places_needed(problem: Problem) -> int:
    """Where chargers are shared, a full carrier needs a place to go to."""
    carriers, charging = len(problem.fleet.carriers), problem.charging
    return carriers + bool(charging and len(charging.chargers) < carriers)


def check_drive_through(problem: Problem) -> None:
    for index, name in enumerate(problem.traffic.drive_through if problem.traffic else ()):
        if name not in problem.fleet.carriers:
            cause = unknown("carrier", name, problem.fleet.carriers)
            raise InputError(cause, ("traffic", "drive_through", index))


def parking_of(problem: Problem) -> tuple[str, ...]:
    """The places of a problem that has been through `with_parking`."""
    assert problem.traffic and problem.traffic.parking is not None
    return problem.traffic.parking


def usable_stations(problem: Problem) -> frozenset[str]:
    """The stations that tasks may use: those that no parked carrier cuts off."""
    return _usable(floor_of(problem), parking_of(problem))


def cut_off(problem: Problem, stations: Sequence[str]) -> str:
    """Say which parked carriers keep these stations from being usable."""
    floor, places = floor_of(problem), parking_of(problem)
    goal = floor.point[stations[0]]
    blamed = [name for name in places if goal in floor.conflicts[floor.point[name]]]
    if not blamed:  # a place that alone parts the station from another place
        for name in places:
            regions = floor.regions(floor.conflicts[floor.point[name]])
            others = [floor.point[other] for other in places if other != name]
            if (regions[others] != regions[goal]).any():
                blamed.append(name)
    regions = floor.regions(())
    if apart := [name for name in places if regions[floor.point[name]] != regions[goal]]:
        return f"no way leads from the parking at {_listed(apart)} to {stations[0]} and back"
    return f"carriers parked on {_listed(blamed or places)} cut off {_listed(stations)}"


def too_close(floor: Floor, stations: Sequence[str]) -> tuple[str, str] | None:
    """Two of the stations that cannot both hold a carrier."""
    for one, other in combinations(stations, 2):
        if floor.point[other] in floor.conflicts[floor.point[one]]:
            return one, other
    return None


def propose(problem: Problem, count: int | None = None) -> tuple[str, ...]:
    """Up to `count` places that cut nothing off, by default as many as are needed.

    The plant's own and the map's come first, then where carriers start, then dead ends.
    """
    assert problem.traffic
    floor, marks = floor_of(problem), problem.site.marks
    own = (name for name in problem.traffic.parking or () if name in floor.point)
    others = sorted(floor.point, key=lambda name: len(floor.exits[floor.point[name]]))
    chargers, starts = problem.charging.chargers if problem.charging else (), problem.fleet.carriers
    wanted = (*chargers, *own, *marks.parking, *marks.chargers, *starts.values(), *others)
    return _fitting(problem, wanted[:MAX_PLACES], count or places_needed(problem))


def _fitting(
    problem: Problem, candidates: Iterable[str], count: float = math.inf
) -> tuple[str, ...]:
    """Take each place that costs no station but those that a carrier on it would touch."""
    floor, chosen = floor_of(problem), list[int]()
    needed = [floor.point[name] for name in _in_use(problem)]

    def reached(places: list[int]) -> set[int]:
        regions = floor.regions(floor.near(places))[: len(floor.point)]
        return set(np.flatnonzero(regions == regions[needed[0]]).tolist())

    stations = reached([])
    for place in (floor.point[name] for name in dict.fromkeys(candidates)):
        covered = set(floor.conflicts[place])
        if len(chosen) < count and place in stations and covered.isdisjoint(needed):
            left = reached([*chosen, place])
            names = tuple(floor.points[point].name for point in (*chosen, place))
            if stations - left <= covered and _all_get_out(floor, names, left):
                chosen.append(place)
                stations = left
    return tuple(floor.points[place].name for place in chosen)


def _all_get_out(floor: Floor, names: Sequence[str], stations: set[int]) -> bool:
    """The newest place may stand in the way of an older one, though of no station."""
    taken = Counter(piece for name in names for piece in floor.conflicts[floor.point[name]])
    for name in names:
        own, found = set(floor.conflicts[floor.point[name]]), {floor.point[name]}
        frontier = list(found)
        while frontier and found.isdisjoint(stations):
            for arc in (floor.arcs[index] for index in floor.exits[frontier.pop()]):
                if taken[arc.block] <= (arc.block in own) and arc.end not in found:
                    found.add(arc.end)
                    frontier.append(arc.end)
        if found.isdisjoint(stations):
            return False
    return True


@lru_cache(16)
def _usable(floor: Floor, places: tuple[str, ...]) -> frozenset[str]:
    taken = Counter(piece for name in places for piece in floor.conflicts[floor.point[name]])
    usable = np.ones(len(floor.points), dtype=np.bool_)
    for name in places:
        regions = floor.regions(taken - Counter(floor.conflicts[floor.point[name]]))
        usable &= regions == regions[floor.point[name]]
    return frozenset(name for name, point in floor.point.items() if usable[point])


def _in_use(problem: Problem) -> Mapping[str, Place]:
    """The stations of shuttles and tasks, each with the first place that names it."""
    found: dict[str, Place] = {}
    for name, station in problem.fleet.shuttles.items():
        found.setdefault(station, ("fleet", "shuttles", name))
    for index, task in enumerate(problem.tasks):
        for key, station in task.stations.items():
            found.setdefault(station, ("tasks", index, key))
    return found


def _refusal(problem: Problem, cause: str, place: Place = _PARKING) -> InputError:
    places, needed = propose(problem), places_needed(problem)
    if len(places) == needed:
        remedy = f"`parking: [{', '.join(places)}]` in the traffic section would do"
    else:
        remedy = (
            f"only {len(places)} of {needed} places that cut nothing off were found: add "
            f"stations on side lanes, at least {2 * floor_of(problem).radius:g} m from other "
            "lanes, or use fewer carriers"
        )
    return InputError(f"{cause}; {remedy}", place)


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - NAMES_SHOWN} more" * (len(names) > NAMES_SHOWN)
    return ", ".join(names[:NAMES_SHOWN]) + more
