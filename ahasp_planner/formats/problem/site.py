"""The `site` of a problem file."""

import logging
import os
from dataclasses import replace

from ahasp_planner.formats.doubts import places_in_degrees, yaws_in_degrees
from ahasp_planner.formats.limits import MAX_STATIONS
from ahasp_planner.formats.maps import needs_radius, parse_map, parse_occupancy, read_map
from ahasp_planner.formats.node import Node
from ahasp_planner.model import InputError, Lane, LaneSite, MatrixSite, OpenSite, Site, Station
from ahasp_planner.model.cells import Grid
from ahasp_planner.model.checks import check_number
from ahasp_planner.model.room import Room

_logger = logging.getLogger(__name__)

KEYS = (
    "stations",
    "lanes",
    "distances",
    "map",
    "robot_radius",
    "graph",
    "level",
    "backdrop",
    "room",
)


def parse_site(site: Node, top_speed: float | None = None) -> Site:
    """`top_speed` is the fleet's on a plant with traffic. Only there do speed limits count."""
    site.check_keys(*KEYS)
    keys = [key for key in ("lanes", "distances", "map") if site.has(key)]
    if len(keys) > 1:
        raise site.error(f"has both {keys[0]} and {keys[1]}: give one of them")
    if site["backdrop"] and "lanes" not in keys:
        raise site["backdrop"].error("applies to a site with `lanes` only")
    with site.blame():
        if "map" in keys:
            return _map_site(site, top_speed)
        if not site["backdrop"]:
            _refuse_radius(site)
        if site["graph"]:
            raise site["graph"].error("applies to an Open-RMF building map only")
        if site["level"]:
            raise site["level"].error("applies to a map with levels only")
        if not site["stations"]:
            raise site["stations"].error("is missing")
        if "distances" in keys:
            return _matrix_site(site["stations"], site["distances"])
        floor = OpenSite(parse_stations(site["stations"]))
        if "lanes" in keys:
            lanes = _lanes(site["lanes"], floor)
            if not top_speed and any(lane.speed for lane in lanes):
                _logger.warning("%s: lanes' speeds count only with a traffic section", site.file)
            grid, radius = (
                _backdrop(site["backdrop"]),
                robot_radius(site) if site["robot_radius"] else None,
            )
            return LaneSite(floor.stations.values(), lanes, backdrop=grid, robot_radius=radius)
        return floor


def parse_room(node: Node, site: Site) -> Room | None:
    if isinstance(node.value, list):
        raise node.error("must be a number of shuttles, or a mapping (station: number)")
    if isinstance(node.value, dict):
        return {site.name_of(name): it.integer() for name, it in node.named(MAX_STATIONS).items()}
    return node.integer() if node else None


def _map_site(site: Node, top_speed: float | None) -> Site:
    document, stations = named_map(site["map"]), parse_stations(site["stations"], alone=False)
    chosen = site["graph"], site["level"]
    if not needs_radius(document):
        _refuse_radius(site)
        return parse_map(document, stations, 0.0, top_speed, *chosen)
    return parse_map(document, stations, robot_radius(site), None, *chosen)


def named_map(name: Node) -> Node:
    if not os.path.isfile(path := name.path()):
        raise name.error(f"there is no file {path}")
    return read_map(path)


def robot_radius(site: Node) -> float:
    if not site["robot_radius"]:
        raise site["robot_radius"].error("is missing: an occupancy map needs it, in metres")
    with site["robot_radius"].blame():
        check_number(radius := site["robot_radius"].number(), high=100.0)
    return radius


def _backdrop(name: Node) -> Grid | None:
    """A picture that cannot be read is no reason to stop a fleet."""
    try:
        return parse_occupancy(named_map(name), quiet=True) if name else None
    except InputError as error:
        _logger.warning("%s; so the floor is drawn without its backdrop", error)
        return None


def _refuse_radius(site: Node) -> None:
    if site["robot_radius"]:
        raise site["robot_radius"].error("applies to an occupancy map only")


def parse_stations(stations: Node, alone: bool = True) -> list[Station]:
    """Beside a map they are not `alone`, and may well be close together."""
    found = []
    for name, node in stations.named(MAX_STATIONS).items():
        node.check_keys("yaw", required=["x", "y"])
        with node.blame():
            found.append(Station(name, **node.numbers("x", "y", "yaw")))
    for doubt in (*yaws_in_degrees(found), *(places_in_degrees(found) if alone else ())):
        _logger.warning("%s", stations.error(doubt))
    return found


def _lanes(lanes: Node, floor: Site) -> list[Lane]:
    found = []
    for node in lanes.elements():
        node.check_keys("length", "speed", "one_way", required=["from", "to"])
        start, end = node["from"].text(), node["to"].text()
        with node.blame():
            floor.check_known(start, "from")
            floor.check_known(end, "to")
            found.append(Lane(start, end, **node.numbers("length", "speed")))
        if not (node["one_way"] and node["one_way"].flag()):
            found.append(replace(found[-1], start=end, end=start))
    return found


def _matrix_site(stations: Node, distances: Node) -> Site:
    matrix = [[cell.number() for cell in row.elements()] for row in distances.elements()]
    if isinstance(stations.value, list):
        return MatrixSite(
            [Station(node.text()) for node in stations.elements(MAX_STATIONS)], matrix
        )
    return MatrixSite(parse_stations(stations), matrix, has_coordinates=True)
