"""The spells in which an AGV stands, each with its cause."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ahasp_planner.analysis.tracks import Spot
from ahasp_planner.model.plan import Hold

PARTNER, ROOM, TRAFFIC, RELEASE = "wait", "room", "traffic", "release"  # as the charts know them
SHORTEST = 1e-6


class Stop(NamedTuple):
    """An AGV stands, for one of the causes above or of `HOLD_CAUSES`. A track tells the `spot`."""

    cause: str
    start: float
    end: float
    spot: Spot | None = None


def with_holds(
    stops: Sequence[Stop], start: float, end: float, holds: Sequence[Hold]
) -> tuple[Stop, ...]:
    """The stops of a turn from `start` to `end`, once the holds have taken their share.

    A hold before the turn counts only where the AGV was waiting: else it delayed nothing.
    """
    early = [stop for stop in stops if stop.cause == RELEASE]
    waits = [stop for stop in stops if stop.cause != RELEASE]
    lost = [(stop.start, min(stop.end, start)) for stop in waits if stop.start < start]
    held = [
        rest
        for since, until in (*lost, (start, end))
        for hold in holds
        if hold.start < until and since < hold.end
        for rest in _less(Stop(hold.cause, max(since, hold.start), min(until, hold.end)), early)
    ]
    others = (rest for stop in waits for rest in _less(stop, held))
    return tuple(sorted((*early, *held, *others), key=lambda stop: stop.start))


def _less(stop: Stop, cuts: Sequence[Stop]) -> Iterator[Stop]:
    """What is left of a stop outside the others."""
    since = stop.start
    for cut in sorted(cuts, key=lambda cut: cut.start):
        if (until := min(cut.start, stop.end)) - since > SHORTEST:
            yield stop._replace(start=since, end=until)
        since = max(since, cut.end)
    if stop.end - since > SHORTEST:
        yield stop._replace(start=since)
