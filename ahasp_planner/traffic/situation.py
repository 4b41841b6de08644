"""A running fleet at one moment, and its ways timed anew in their old order."""

import heapq
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ahasp_planner.traffic.net import NEVER, Item, Stop, Way, start_of
from ahasp_planner.traffic.roads import Roads
from ahasp_planner.traffic.timetable import Move

Trip = tuple[Stop, ...]


class Carrier(NamedTuple):
    way: Way
    free_at: float  # when it will be at the end of what is released, and able to go on
    stopped: bool = False  # nobody knows when that will be
    trip: Trip = ()  # what is left of the one that it is on
    home: int | None = None  # where it is to stay, if not on any parking place


@dataclass(frozen=True)
class Situation:
    """`trips` are the next ones in a firing order, each with its carrier.

    `shuttles` says when each is free, unless that depends on a detach in a carrier's trip.
    """

    roads: Roads
    places: tuple[int, ...]
    closed: Collection[int]  # arcs
    now: float
    carriers: Mapping[str, Carrier]
    shuttles: Mapping[str, float]
    trips: Sequence[tuple[str, Trip]]
    chambers: Collection[int] = ()  # see `chambers_of`
    stocked: Collection[int] = ()  # the points where detached shuttles stand

    @property
    def late(self) -> float:
        """When stopped carriers are taken to go on, and closed lanes to open."""
        return self.now + NEVER

    @property
    def deadline(self) -> float:
        """All that does not wait for those is before this."""
        return self.now + NEVER / 2

    def start(self, name: str) -> tuple[int, float]:
        """Where and when the carrier's released moves end."""
        way, free_at, stopped, *_ = self.carriers[name]
        point = self.roads.floor.arcs[way.held[-1].arc].end if way.released else way.at
        return point, self.late if stopped else max(free_at, self.now + 0.01 * way.released)

    def pose(self, name: str, items: Iterable[Item] = ()) -> int:
        """The carrier's pose at the end of its released moves, or of these items after them."""
        way = self.carriers[name].way
        pose = self.roads.pose_after(way, way.released)
        for item in items:
            pose = self.turn(pose, item)[1]
        return pose

    def turn(self, pose: int, item: Item) -> tuple[float, int]:
        """The seconds of halting and turning before an item, and the pose after it."""
        poses = self.roads.poses
        return poses.along(pose, item.arc)[1:] if isinstance(item, Move) else poses.halts[pose]

    def released(self, name: str) -> list[Move]:
        """The carrier may be anywhere on these moves, so it holds them all from now on."""
        held, (_, end) = self.carriers[name].way.held, self.start(name)
        return [Move(move.arc, self.now, end) for move in held]


def retimed(situation: Situation, trips: Mapping[str, Trip]) -> dict[str, list[Item]]:
    """What is not yet released, as early as its order allows, with only these trips' stops.

    A way is cut short where it meets a carrier that has no way to leave.
    """
    floor, seconds = situation.roads.floor, situation.roads.seconds
    cleared = [-math.inf] * len(floor.conflicts)  # when the last carrier has left each piece
    cleared_at, along = cleared.__getitem__, situation.roads.poses.along
    clocks, shuttles = {}, dict(situation.shuttles)
    poses = {name: situation.pose(name) for name in situation.carriers}
    attached = {"": -math.inf}  # when each task has made room
    queues = []
    for name, carrier in situation.carriers.items():
        point, clocks[name] = situation.start(name)
        for move in situation.released(name):
            cleared[floor.arcs[move.arc].block] = move.arrive
        items = list(carrier.way.items)[carrier.way.released :]
        if not any(isinstance(item, Move) for item in items):
            cleared[point] = math.inf
        queues.append([(name, item) for item in items])
    stops = {stop.key: stop for trip in trips.values() for stop in trip}
    found: dict[str, list[Item]] = {name: [] for name in clocks}
    for name, item in heapq.merge(*queues, key=lambda entry: start_of(entry[1])):
        if clocks[name] == math.inf:
            continue
        if isinstance(item, Move):
            arc = floor.arcs[item.arc]
            _, turning, poses[name] = along(poses[name], item.arc)
            depart = max(clocks[name] + turning, *map(cleared_at, floor.conflicts[arc.block]))
            stays = arc.start == situation.carriers[name].home and item.depart > situation.deadline
            if stays or item.arc in situation.closed:
                depart = max(depart, situation.late)
            clocks[name] = depart + seconds[item.arc]
            cleared[arc.start if depart == math.inf else arc.block] = clocks[name]
            if depart < math.inf:
                found[name].append(Move(item.arc, depart, clocks[name]))
        elif (stop := stops.get(item.key)) and stop in trips.get(name, ()):
            turning, poses[name] = situation.turn(poses[name], item)
            start = max(clocks[name] + turning, stop.ready)
            if stop.step == "attach":
                start = max(start, shuttles.get(stop.shuttle, situation.late))
                start = max(start, attached.get(stop.after, situation.late))
                attached[stop.task] = start + stop.duration
            clocks[name] = start + stop.duration
            if stop.step == "detach":
                shuttles[stop.shuttle] = clocks[name] + stop.rest
            found[name].append(stop._replace(start=start))
    return found
