"""A carrier's way from point to point, and how far along it is."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ahasp_planner.model import Lane, Problem, Station

CLOSE = 1e-6  # metres
INSTANT = 1e-3  # seconds: not even a lane of no length is driven in no time


class Segment(NamedTuple):
    start: Station
    end: Station
    metres: float
    seconds: float
    lane: Lane | None = None
    stands: bool = False  # to halt or to turn

    def from_share(self, share: float) -> "Segment":
        """What is left of it."""
        a, b, rest = self.start, self.end, 1 - share
        if share and not self.stands:
            a = Station("", a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share)
        return self._replace(start=a, metres=self.metres * rest, seconds=self.seconds * rest)

    def share_of(self, spot: Station) -> float | None:
        """How far along it the spot lies, if on it at all."""
        line, behind = self.start.line_to(self.end), self.start.line_to(spot)
        on_it = behind + spot.line_to(self.end) <= line + CLOSE
        return min(1.0, behind / (line or 1.0)) if on_it else None


@dataclass
class Trip:
    """The `segments` that were left at `since`. While `slowness` is infinite, it stands still."""

    origin: str
    goal: str
    segments: list[Segment]
    since: float = 0.0
    slowness: float = math.inf

    def arrivals(self) -> list[tuple[float, Station]]:
        time, found = self.since, []
        for segment in self.segments:
            time += segment.seconds * self.slowness
            found.append((time, segment.end))
        return found

    def rest(self, now: float) -> list[Segment]:
        """The segments that are left by now. The last is never dropped, but may have no length."""
        spent = max(0.0, now - self.since) / self.slowness
        for index, segment in enumerate(self.segments):
            if spent < segment.seconds or not spent:
                return [
                    segment.from_share(spent and spent / segment.seconds),
                    *self.segments[index + 1 :],
                ]
            spent -= segment.seconds
        last = self.segments[-1]
        return [Segment(last.end, last.end, 0.0, 0.0, last.lane)]


def shortest_way(plant: Problem, origin: str, goal: str) -> list[Segment]:
    """The fleet's own way, driven at an even pace."""
    legs = list(pairwise(plant.travel.path(origin, goal)))
    lines = [a.line_to(b) for a, b in legs]
    shares = [line / sum(lines) if any(lines) else 1 / len(lines) for line in lines]
    metres = plant.travel.distance(origin, goal)
    seconds = metres / plant.fleet.speed
    if not plant.site.has_coordinates:  # there are no bends to go by
        seconds = plant.travel.time(origin, goal)
    return [Segment(*leg, metres * s, seconds * s) for leg, s in zip(legs, shares, strict=True)]


class Lanes:
    """Tells whether a path keeps to a plant's lanes, in their direction."""

    def __init__(self, plant: Problem) -> None:
        self._site, self._speed = plant.site, plant.fleet.speed
        self._aliases: dict[str, str] = getattr(plant.site, "aliases", {})
        self._at: dict[str, list[Lane]] = defaultdict(list)
        self._lanes = sorted(
            plant.site.lanes, key=lambda it: (self._length(it), it.speed or math.inf)
        )
        for lane in self._lanes:
            for name in {self._node(lane.start), self._node(lane.end)}:
                self._at[name].append(lane)

    def follow(self, path: Sequence[Station], lane: Lane | None) -> list[Segment] | None:
        """The path's segments, or None if it leaves the lanes. It is likely to begin on `lane`."""
        segments = []
        for a, b in pairwise(path):
            if a.name and self._node(a.name) == self._node(b.name):
                segments.append(Segment(a, b, 0.0, INSTANT))
                continue
            near = self._at[self._node(a.name or b.name or (lane.start if lane else ""))]
            segment = self._segment(a, b, near) or self._segment(a, b, self._lanes)
            if segment is None:
                return None
            segments.append(segment)
            lane = segment.lane
        return segments

    def _segment(self, a: Station, b: Station, lanes: Iterable[Lane]) -> Segment | None:
        for lane in lanes:
            ends = (a.name, lane.start), (b.name, lane.end)
            if any(name and self._node(name) != self._node(end) for name, end in ends):
                continue
            whole = Segment(self._site.stations[lane.start], self._site.stations[lane.end], 0, 0)
            first, last = whole.share_of(a), whole.share_of(b)
            if first is not None and last is not None and first <= last:
                metres = self._length(lane) * (1.0 if a.name and b.name else last - first)
                seconds = metres / min(self._speed, lane.speed or math.inf)
                return Segment(a, b, metres, max(seconds, INSTANT), lane)
        return None

    def _node(self, name: str) -> str:
        return self._aliases.get(name, name)

    def _length(self, lane: Lane) -> float:
        line = self._site.stations[lane.start].line_to(self._site.stations[lane.end])
        return line if lane.length is None else lane.length


def resumed(segments: list[Segment], spot: Station, lane: Lane | None) -> list[Segment] | None:
    """What is left of the segments for a carrier at this spot, or None if it is off them."""
    for index, segment in enumerate(segments):
        if spot.name and spot.name == segment.start.name:
            return segments[index:]
    if spot.name and spot.name == segments[-1].end.name:
        return [Segment(spot, spot, 0.0, INSTANT)]
    # Where a path crosses itself, the carrier goes on along the lane that it is on.
    for index, segment in sorted(enumerate(segments), key=lambda entry: entry[1].lane != lane):
        if not spot.name and (share := segment.share_of(spot)) is not None:
            rest = segment.from_share(share)
            return [
                rest._replace(start=spot, seconds=max(rest.seconds, INSTANT)),
                *segments[index + 1 :],
            ]
    return None
