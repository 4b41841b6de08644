"""The order net as journal records.

One record has all carriers' moves as last laid, and one for each carrier says how far it has come.
Stops are not kept: with a way to a parking place for everyone, every trip can be laid again.
"""

import json
import zlib
from collections import deque
from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any

from ahasp_planner.execution import positions
from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.effects import Key
from ahasp_planner.execution.state import State
from ahasp_planner.model import InputError
from ahasp_planner.traffic.floor import Floor
from ahasp_planner.traffic.net import Net, Way
from ahasp_planner.traffic.timetable import Move

WAYS, PLACE = ("planner", "ways"), "place"
_REMEDY = "go back to the old plant file, and change it when all carriers have parked"


def changed(state: State) -> dict[Key, object]:
    control, changes = state.traffic, state.changes
    if control is None:
        keys = [WAYS, *((PLACE, name) for name in state.agvs)]
        return dict.fromkeys(keys) if changes.ways else {}
    net, values = control.net, dict[Key, object]()
    if changes.ways:
        values[WAYS] = {
            "floor": _digest(net.floor),
            "radius": net.floor.radius,
            "laid_at": net.laid_at,
            "driven": {name: way.driven for name, way in net.ways.items()},
            "moves": {name: list(way.moves) for name, way in net.ways.items()},
        }
    for name in state.plant.fleet.carriers if changes.ways else changes.places:
        way = net.ways.get(name)
        values[PLACE, name] = way and {
            "driven": way.driven,
            "held": [_spot(net.floor, point) for point in net.points(way)],
        }
    return values


def restore(state: State, records: Mapping[Key, str]) -> None:
    """Raises `InputError` if the plant has changed under a carrier that may be driving."""
    laid = json.loads(records.get(WAYS, "{}"))
    places = {name: json.loads(text) for (kind, name), text in records.items() if kind == PLACE}
    places = {name: place for name, place in places.items() if name in laid.get("moves", ())}
    for name, place in places.items():
        gone = not state.traffic or name not in state.plant.fleet.carriers
        if gone and (len(place["held"]) > 1 or not place["held"][0][0]):
            raise InputError(f"{name} is in a lane, and the plant has no such traffic: {_REMEDY}")
    state.changes.ways = bool(laid or state.traffic)
    if (control := state.traffic) is None:
        return
    floor = control.floor
    whole = laid.get("floor") == _digest(floor) and places.keys() <= state.agvs.keys()
    net = control.net = Net(floor, {}, laid.get("laid_at", 0.0))
    points = {_spot(floor, point): point for point in range(len(floor.points))}
    for agv in sorted(state.carriers, key=lambda agv: agv.name not in places):
        if agv.name in places:
            way = _held(floor, points, agv, places[agv.name], laid["radius"])
            if way and whole:
                way.items = deque(Move(*move) for move in laid["moves"][agv.name])
                way.skip(way.driven - laid["driven"][agv.name])
        elif agv.removed or agv.astray or agv.moving or (agv.report and not agv.report.station):
            way = None
        else:
            way = Way(floor.point[agv.station])
        near = (net.holder_near(agv.name, piece) for piece in (net.pieces(way) if way else ()))
        other = next(filter(None, near), "")
        if way and other and (way.released or net.ways[other].released):
            raise InputError(f"in this plant {agv.name} would touch {other}: {_REMEDY}")
        if way and not other:
            net.enter(agv.name, way)
        elif not agv.removed:
            agv.astray = agv.astray or positions.UNPLACED
            if agv.moving:  # it was released with no regard to traffic
                state.set_command(agv, None)


def _held(
    floor: Floor, points: Mapping[Any, int], agv: Agv, place: Mapping[str, Any], radius: float
) -> Way | None:
    """The pieces that the carrier holds, on a floor that may have changed."""
    spots = [tuple(spot) for spot in place["held"]]
    if len(spots) == 1 and spots[0][0]:
        return Way(points[spots[0]], driven=place["driven"]) if spots[0] in points else None
    held = [points.get(spot, -1) for spot in spots]
    exits = ([arc for arc in floor.exits[a] if floor.arcs[arc].end == b] for a, b in pairwise(held))
    arcs = [] if -1 in held else [found[0] for found in exits if found]
    if -1 in held or len(arcs) < len(held) - 1 or radius != floor.radius:
        cause = f"{agv.name} is in a lane, and the plant has changed that lane, or the radius"
        raise InputError(f"{cause}: {_REMEDY}")
    return Way(held[0], deque(Move(arc, 0.0, 0.0) for arc in arcs), len(arcs), place["driven"])


@lru_cache(4096)
def _spot(floor: Floor, point: int) -> tuple[Any, ...]:
    """A point by what stays the same while the plant changes elsewhere."""
    at = floor.points[point]
    lane = () if at.name else sorted(floor.lanes[floor.exits[point][0]])
    return at.name, round(at.x, 6), round(at.y, 6), *lane


@lru_cache(4)
def _digest(floor: Floor) -> int:
    conflicts = [sorted(pieces) for pieces in floor.conflicts]
    spots = [list(_spot(floor, point)) for point in range(len(floor.points))]
    return zlib.crc32(repr((spots, [arc[:3] for arc in floor.arcs], conflicts)).encode())
