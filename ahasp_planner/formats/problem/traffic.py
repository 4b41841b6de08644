"""The `traffic` section of a problem file."""

from typing import Literal

from ahasp_planner.formats.limits import MAX_STATIONS
from ahasp_planner.formats.node import Node
from ahasp_planner.model import Fleet, Site, Traffic


def parse_traffic(node: Node, fleet: Fleet, site: Site) -> Traffic:
    node.check_keys("parking", "block", "exclusive", "drive_through", required=["radius"])
    parking = station_names(node["parking"], site) if node["parking"] else None
    groups = tuple(station_names(group, site) for group in node["exclusive"].elements(MAX_STATIONS))
    through = node["drive_through"]
    carriers = tuple(fleet.carriers) if _is_word(through, "all") else _names(through)
    with node.blame():
        return Traffic(node["radius"].number(), parking, _block(node["block"]), groups, carriers)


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
