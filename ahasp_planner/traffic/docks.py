"""What it takes for one carrier to make way for another at a station, roughly."""

import math
from typing import NamedTuple

from ahasp_planner.traffic.roads import Roads

CORNERS = 4  # on the way out of another carrier's way, and back


class Dock(NamedTuple):
    handover: float  # seconds from when one carrier leaves until the next can be there
    round_trip: float  # metres for a carrier to get out of the way and come back
    away: float  # and the seconds for that


def dock_at(roads: Roads, station: str) -> Dock:
    """Carriers can pass each other only at the first junction, and beyond it."""
    floor, point = roads.floor, roads.floor.point[station]
    passed, way_out = {point}, 0.0
    while len(ahead := [i for i in floor.exits[point] if floor.arcs[i].end not in passed]) == 1:
        arc = floor.arcs[ahead[0]]
        if not any(floor.arcs[back].end == point for back in floor.exits[arc.end]):
            break  # it has joined a one-way lane
        point, way_out = arc.end, way_out + arc.metres
        passed.add(point)
    seconds, metres = roads.to(floor.point[station])
    room = 2 * floor.radius
    round_trips = (floor.arcs[i].metres + metres[floor.arcs[i].end] for i in ahead)
    round_trip = float(way_out + min(round_trips, default=way_out) + room)
    motion = roads.motion
    handover = float(2 * seconds[point] + room / motion.speed + motion.longest_turn)
    turning = CORNERS * (motion.halt + motion.turn_time(0.0, math.pi / 2))
    return Dock(handover, round_trip, round_trip / motion.speed + turning)
