"""Closed lanes and stations, and the site as it is with them."""

from collections.abc import Collection
from dataclasses import replace

from ahasp_planner.model import LaneSite, Site

Closure = tuple[str, str]  # a lane's ends in sorted order, or a station and ""

CLOSED_LENGTH = 1e7  # metres


def node(site: Site, station: str) -> str:
    """The station itself, if this is only a second name for it."""
    return site.aliases.get(station, station) if isinstance(site, LaneSite) else station


def closure(site: Site, station: str, other_end: str = "") -> Closure:
    one, other = node(site, station), node(site, other_end)
    return (other, one) if "" < other < one else (one, other)


def closing(site: Site, closures: Collection[Closure], start: str, end: str) -> Closure | None:
    """What closes the lane from `start` to `end`. A closed station can still be left."""
    if node(site, start) == node(site, end):
        return None
    found = (closure(site, start, end), closure(site, end))
    return next((key for key in found if key in closures), None)


def in_words(key: Closure) -> str:
    return f"the lane between {key[0]} and {key[1]}" if key[1] else key[0]


def with_detours(site: Site, closures: Collection[Closure]) -> Site:
    """Closed lanes become so long that no way takes one unless it must, and nothing is cut off."""
    if not closures or not isinstance(site, LaneSite):
        return site
    lanes = (
        replace(lane, length=CLOSED_LENGTH, speed=None)
        if closing(site, closures, lane.start, lane.end)
        else lane
        for lane in site.lanes
    )
    return LaneSite(site.stations.values(), lanes, site.aliases, site.marks)
