"""The `traffic` section of a problem file."""

import logging
from typing import Literal

from ahasp_planner.formats.limits import MAX_STATIONS
from ahasp_planner.formats.node import Node
from ahasp_planner.model import Fleet, Problem, Site, Traffic
from ahasp_planner.model.checks import listed
from ahasp_planner.traffic.parking import parking_of, usable_stations

_logger = logging.getLogger(__name__)


def parse_traffic(node: Node, fleet: Fleet, site: Site) -> Traffic:
    node.check_keys("parking", "block", "exclusive", "drive_through", required=["radius"])
    parking = station_names(node["parking"], site) if node["parking"] else None
    groups = tuple(station_names(group, site) for group in node["exclusive"].elements(MAX_STATIONS))
    through = node["drive_through"]
    carriers = tuple(fleet.carriers) if _is_word(through, "all") else _names(through)
    with node.blame():
        return Traffic(node["radius"].number(), parking, _block(node["block"]), groups, carriers)


def warn_of_marks(node: Node, problem: Problem) -> None:
    """Say which stations tasks cannot use, because the map's marks made parking places."""
    site, chargers = problem.site, problem.charging.chargers if problem.charging else ()
    marks = {*site.marks.parking, *site.marks.chargers}.difference(chargers)
    if not (places := [name for name in parking_of(problem) if name in marks]):
        return
    spared, home = usable_stations(problem).union(chargers), site.group(places[0])
    if lost := [name for name in site.stations if name not in spared and site.group(name) == home]:
        lost.sort(key=str.isdigit)  # those with a name of their own matter most
        cause = (
            f"carriers park on the map's marks at {listed(places)}, so tasks cannot use "
            f"{listed(lost)}: to choose the places yourself, name them in `parking`"
        )
        _logger.warning("%s", node.error(cause))


def station_names(node: Node, site: Site) -> tuple[str, ...]:
    return tuple(map(site.name_of, _names(node)))


def _names(node: Node) -> tuple[str, ...]:
    return tuple(name.text() for name in node.elements(MAX_STATIONS))


def _block(node: Node) -> float | Literal["lane"]:
    if _is_word(node, "lane"):
        return "lane"
    return node.number() if node else Traffic.block


def _is_word(node: Node, word: str) -> bool:
    return isinstance(node.value, str) and node.value.strip().casefold() == word
