"""The `site` of a problem file."""

from ahasp_planner.formats.limits import MAX_STATIONS
from ahasp_planner.formats.node import Node
from ahasp_planner.model import Lane, LaneSite, MatrixSite, OpenSite, Site, Station


def parse_site(site: Node) -> Site:
    site.check_keys("lanes", "distances", required=["stations"])
    keys = {key for key in ("lanes", "distances") if site.has(key)}
    if len(keys) > 1:
        raise site.error("has both lanes and distances: give one of them")
    with site.blame():
        if "distances" in keys:
            return _matrix_site(site["stations"], site["distances"])
        floor = OpenSite(_stations(site["stations"]))
        if "lanes" in keys:
            return LaneSite(floor.stations.values(), _lanes(site["lanes"], floor))
        return floor


def _stations(stations: Node) -> list[Station]:
    found = []
    for name, node in stations.named(MAX_STATIONS).items():
        node.check_keys("yaw", required=["x", "y"])
        with node.blame():
            found.append(Station(name, **node.numbers("x", "y", "yaw")))
    return found


def _lanes(lanes: Node, floor: Site) -> list[Lane]:
    found = []
    for node in lanes.elements():
        node.check_keys("length", "one_way", required=["from", "to"])
        start, end = node["from"].text(), node["to"].text()
        with node.blame():
            floor.check_known(start, "from")
            floor.check_known(end, "to")
            found.append(Lane(start, end, **node.numbers("length")))
        if not (node["one_way"] and node["one_way"].flag()):
            found.append(Lane(end, start, found[-1].length))
    return found


def _matrix_site(stations: Node, distances: Node) -> Site:
    matrix = [[cell.number() for cell in row.elements()] for row in distances.elements()]
    if isinstance(stations.value, list):
        return MatrixSite([Station(node.text()) for node in stations.elements()], matrix)
    return MatrixSite(_stations(stations), matrix, has_coordinates=True)
