"""From a plant and its map to named junctions, lanes and parking places."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from ahasp_planner.model import AnyProblem, Lane, Problem, Station
from ahasp_planner.model.cells import Grid
from ahasp_planner.roadmap import pairs, plane
from ahasp_planner.roadmap.bypasses import with_bypasses
from ahasp_planner.roadmap.plane import Flags, Floats, Points
from ahasp_planner.roadmap.room import Room
from ahasp_planner.roadmap.skeleton import Skeleton
from ahasp_planner.roadmap.streets import Streets
from ahasp_planner.roadmap.tidy import tidied
from ahasp_planner.roadmap.zones import Zones
from ahasp_planner.traffic.parking import places_needed

_TO_PARKING = 0.2  # how often a trip to a parking place is driven, against any other


@dataclass(frozen=True)
class Roadmap:
    """What is to be added to the stations. `unserved` says why some of those have no lane."""

    junctions: tuple[Station, ...]
    parking: tuple[Station, ...]
    lanes: tuple[Lane, ...]
    unserved: dict[str, str]
    places: tuple[str, ...] = ()  # to park on: the plant's own, its chargers, and the added ones


def draw_lanes(
    plant: AnyProblem, grid: Grid, robot_radius: float, zones: Zones, places: int = 0
) -> Roadmap:
    """Of the plant's site only the stations count. With traffic, parking is added until it has
    what the fleet needs, and at least these `places`."""
    radius, parked = 0.0, set()
    if isinstance(plant, Problem) and plant.traffic:
        radius, places = plant.traffic.radius, max(places, places_needed(plant))
        parked = {
            *(plant.traffic.parking or ()),
            *(plant.charging.chargers if plant.charging else ()),
        }
    stations, room = plant.site.stations, Room(zones.closed(grid), robot_radius, radius)
    unserved = {
        name: why for name, at in stations.items() if (why := _misfit(grid, zones, room, at))
    }
    if not (served := [name for name in stations if name not in unserved]):
        return Roadmap((), (), (), unserved)
    skeleton = Skeleton(room, _places([stations[name] for name in served]))
    joined = np.isfinite(skeleton.metres)
    if not (main := joined[joined.sum(1).argmax()]).all():
        cause = f"no way to {served[int(main.argmax())]} is wide enough for robot_radius"
        cause += ", outside the keep-out zones" * bool(zones.keepout)
        unserved |= {name: cause for name, kept in zip(served, main, strict=True) if not kept}
        served = [name for name in served if name not in unserved]
        skeleton = Skeleton(room, _places([stations[name] for name in served]))

    stays = np.array([name in parked for name in served])
    streets = Streets(room, zones, skeleton, _places([stations[name] for name in served]), stays)
    streets.build(_trips(plant, served, stays))
    while streets.parked.sum() < places and streets.add_parking():
        pass
    stops, stays = streets.stations, streets.parked
    lines = with_bypasses(room, tidied(room, streets.lines(), stops), stops, stays)
    graph, nodes = pairs.lanes(room, tidied(room, lines, stops), stops, stays)
    ways = [way for ends in graph.edges for way in zones.parts(*ends, room.pitch / 2)]

    added = dict(zip(_names("park_", stations), nodes[len(served) :], strict=False))
    names: dict[complex, str] = {}
    lanes = []
    for name, at in zip([*served, *added], nodes, strict=True):
        if (first := names.setdefault(at, name)) != name:  # two names for one place
            lanes += [Lane(first, name), Lane(name, first)]
    others = {end for start, goal, _ in ways for end in (start, goal)} - set(names)
    in_order = sorted(others, key=lambda at: _reading_order(at / streets.direction, room.pitch))
    junctions = dict(zip(_names("J", stations), in_order, strict=False))
    names |= {at: name for name, at in junctions.items()}
    rank = {at: number for number, at in enumerate(names)}
    ways.sort(key=lambda way: (rank[way[0]], rank[way[1]]))
    lanes += [Lane(names[start], names[end], speed=speed) for start, end, speed in ways]
    own = (name for name in served if name in parked)
    return Roadmap(_rounded(junctions), _rounded(added), tuple(lanes), unserved, (*own, *added))


def _misfit(grid: Grid, zones: Zones, room: Room, station: Station) -> str:
    """Why a robot cannot stand on a station, if it cannot."""
    at = complex(station.x, station.y)
    if room.fits(plane.segments([at, at]))[0]:
        return ""
    cell = (at - complex(*grid.origin[:2])) / grid.resolution
    rows, columns = grid.free.shape
    if not (0 <= cell.imag < rows and 0 <= cell.real < columns):
        cause = "is outside the map"
    elif not grid.free[int(cell.imag), int(cell.real)]:
        cause = "is in an obstacle or in unknown space"
    elif not zones.closed(grid).free[int(cell.imag), int(cell.real)]:
        cause = "is in a keep-out zone"
    else:
        cause = "is within robot_radius of an obstacle" + " or a keep-out zone" * bool(
            zones.keepout
        )
    if not len(places := room.corners(room.field > room.need + room.step / 4)):
        return f"{cause}, and robot_radius fits nowhere on the map"
    nearest = places[np.abs(places - at).argmin()]
    return f"{cause}; the nearest place that fits is x: {nearest.real:.3f}, y: {nearest.imag:.3f}"


def _trips(plant: AnyProblem, names: Sequence[str], parked: Flags) -> Floats:
    """How often each way is driven. Any tasks count for half, as tomorrow's will be others."""
    even = np.where(parked[:, None] | parked, _TO_PARKING, 1.0)
    loads, index = np.zeros(even.shape), {name: number for number, name in enumerate(names)}
    for task in plant.tasks if isinstance(plant, Problem) else ():
        if task.source in index and task.destination in index:
            loads[index[task.source], index[task.destination]] += 1
    if loads.any():  # a carrier goes on to a shuttle, at a destination, and from there to a source
        sources, ends = loads.sum(1), loads.sum(0)
        loads += np.outer(ends, ends + sources) / loads.sum()
        even += (loads + loads.T) / 2 / loads.sum() * even.sum()
    return even


def _places(stations: Sequence[Station]) -> Points:
    return np.array([complex(station.x, station.y) for station in stations])


def _names(stem: str, taken: Collection[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"{stem}{number}") not in taken)


def _reading_order(at: complex, pitch: float) -> tuple[int, float, float]:
    return -round(at.imag / pitch), at.real, at.imag


def _rounded(places: dict[str, complex]) -> tuple[Station, ...]:
    return tuple(
        Station(name, round(at.real, 3) + 0.0, round(at.imag, 3) + 0.0)
        for name, at in places.items()
    )
