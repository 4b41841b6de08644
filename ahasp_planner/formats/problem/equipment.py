"""The `equipment` section of a problem file."""

import logging
import re
from itertools import combinations

from ahasp_planner.formats.limits import MAX_EQUIPMENT, MAX_GUARDED_STATIONS
from ahasp_planner.formats.node import Node
from ahasp_planner.model import Equipment, Site
from ahasp_planner.model.checks import MAX_NAME_LENGTH, listed

_NEEDS_TRAFFIC = "needs a traffic section: without one, carriers are not stopped on their way"
_logger = logging.getLogger(__name__)

Lanes = tuple[tuple[str, str], ...]


def parse_equipment(document: Node, site: Site) -> tuple[Equipment, ...]:
    doors, nodes = _map_doors(document, site), document["equipment"].named(MAX_EQUIPMENT)
    found = {
        name: _equipment(name, node, site, doors.get(name, ())) for name, node in nodes.items()
    }
    for door in found.values():
        if door.guards and not document.has("traffic"):
            raise nodes[door.name]["guards"].error(_NEEDS_TRAFFIC)
    others = (Equipment(name, lanes) for name, lanes in doors.items() if name not in found)
    return (*found.values(), *others)


def _map_doors(document: Node, site: Site) -> dict[str, Lanes]:
    """By names that fit a topic."""
    wanted, marked = document["equipment_from_map"], site.marks.doors
    if not (wanted and wanted.flag()):
        if marked and not wanted:
            _logger.warning(
                "%s: the planner ignores the map's doors (%s), unless `equipment_from_map: true`",
                *(document.file, listed(list(dict.fromkeys(door for door, *_ in marked)))),
            )
        return {}
    if not document.has("traffic"):
        raise wanted.error(_NEEDS_TRAFFIC)
    if not marked:
        _logger.warning("%s", wanted.error("no lane of the site crosses a map's door"))
    doors: dict[str, Lanes] = {}
    spellings: dict[str, str] = {}
    for door, start, end in marked:
        name = re.sub(r"[^A-Za-z0-9]+", "_", door)[: MAX_NAME_LENGTH - 1]
        name = "_" * name[0].isdigit() + name
        if spellings.setdefault(name, door) != door:
            cause = f"the map's doors {spellings[name]!r} and {door!r} would both be {name}"
            raise wanted.error(cause)
        doors[name] = (*doors.get(name, ()), (start, end))
    return doors


def _equipment(name: str, node: Node, site: Site, on_map: Lanes) -> Equipment:
    node.check_keys("guards", "at", "steps", "time", "timeout")
    guards = _lanes(node["guards"], site) if node["guards"] else on_map
    at = site.name_of(node["at"].text()) if node["at"] else ""
    words = [node["steps"]] if isinstance(node["steps"].value, str) else node["steps"].elements()
    steps = tuple(word.text().lower() for word in words)
    with node.blame():
        return Equipment(name, guards, at, steps, **node.numbers("time", "timeout"))


def _lanes(guards: Node, site: Site) -> Lanes:
    """A list of stations stands for the lanes between them. There may be several such lists."""
    if isinstance(guards[0].value, list):
        groups = guards.elements(MAX_GUARDED_STATIONS)
        return tuple(lane for group in groups for lane in _lanes_between(group, site))
    return _lanes_between(guards, site)


def _lanes_between(group: Node, site: Site) -> Lanes:
    stations = {}
    for node in group.elements(MAX_GUARDED_STATIONS):
        name = site.name_of(node.text())
        with node.blame():
            site.check_known(name)
        stations[site.aliases.get(name, name)] = node
    if len(stations) < 2:
        raise group.error("must name the stations on both sides, as in [J3, J4]")
    lanes = tuple(ends for ends in combinations(stations, 2) if site.joins(*ends))
    for name, node in stations.items():
        if not any(name in ends for ends in lanes):
            raise node.error(f"no lane joins {name!r} to another of these stations")
    return lanes
