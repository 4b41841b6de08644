"""What a carrier's track says: when it drove, and where it stood."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ahasp_planner.model import Problem, Station, Visit
from ahasp_planner.model.motion import heading_of


class Spot(NamedTuple):
    """The lane between two stations, whichever way it is driven, or one station twice."""

    one: str
    other: str

    @property
    def words(self) -> str:
        return (
            f"at {self.one}" if self.one == self.other else f"between {self.one} and {self.other}"
        )


class Stand(NamedTuple):
    """A standstill. `driving` is how long the carrier still drives before the span's end."""

    start: float
    end: float
    spot: Spot
    driving: float


class Track:
    def __init__(self, visits: Sequence[Visit]) -> None:
        self._arrivals = [visit.arrive for visit in visits]
        self._departures = [float("inf") if v.depart is None else v.depart for v in visits]
        drives = zip(self._departures, self._arrivals[1:], strict=False)
        self._driven = [0.0, *accumulate(end - start for start, end in drives)]
        names = [visit.station for visit in visits]
        before = accumulate(names, _last_named)
        after = list(accumulate(reversed(names), _last_named))[::-1]
        self._spots = [Spot(*sorted((a or b, b or a))) for a, b in zip(before, after, strict=True)]

    def stands(self, start: float, end: float) -> Iterator[Stand]:
        """The standstills from `start` to `end`, cut to that span."""
        total = self._driven_by(end)
        for index in range(self._index(start), self._index(end) + 1):
            since, until = max(self._arrivals[index], start), min(self._departures[index], end)
            if until > since:
                yield Stand(since, until, self._spots[index], total - self._driven[index])

    def drives(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        """The spans from `start` to `end` in which the carrier moves."""
        start, end = max(start, self._arrivals[0]), min(end, self._arrivals[-1])
        edges = [(start, start), *(stand[:2] for stand in self.stands(start, end)), (end, end)]
        return ((since, until) for (_, since), (until, _) in pairwise(edges) if until > since)

    def _index(self, time: float) -> int:
        """The last visit that has begun."""
        return max(0, bisect_right(self._arrivals, time) - 1)

    def _driven_by(self, time: float) -> float:
        index = self._index(time)
        return self._driven[index] + max(0.0, time - self._departures[index])


def with_manoeuvres(problem: Problem, visits: Sequence[Visit], steps: Sequence[float]) -> Track:
    """The track with halting and turning taken for driving. `steps` are their starts, in order."""
    motion, driven = problem.motion, list(visits)
    places = [Station("", visit.x, visit.y) for visit in visits]
    ways_on = [*(heading_of(*leg) for leg in pairwise(places)), None]
    heading = None
    for index, (visit, to) in enumerate(zip(visits, ways_on, strict=True)):
        depart, before, after = math.inf if visit.depart is None else visit.depart, 0.0, 0.0
        if bisect_left(steps, visit.arrive) < bisect_right(steps, depart):
            yaw = problem.site.stations[visit.station].yaw if visit.station else None
            if heading is not None:
                before = motion.halt + motion.turn_time(heading, heading if yaw is None else yaw)
            heading = heading if yaw is None else yaw
            after = 0.0 if heading is None or to is None else motion.turn_time(heading, to)
        elif heading is not None and to is not None:
            before = motion.corner_time(heading, to)
        arrive = min(visit.arrive + before, depart)
        driven[index] = visit._replace(arrive=arrive, depart=max(arrive, depart - after))
        heading = heading if to is None else to
    return Track(driven)


def _last_named(last: str, name: str) -> str:
    return name or last
