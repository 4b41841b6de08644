"""What a carrier's track says: when it drove, and where it stood."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ahasp_planner.model import Visit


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


def _last_named(last: str, name: str) -> str:
    return name or last
