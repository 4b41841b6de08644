"""openTCS plant models: points, paths, locations and blocks, in millimetres and degrees."""

import math
import re

from ahasp_planner.formats.maps.graph import Graph, coordinate
from ahasp_planner.formats.node import Node
from ahasp_planner.model.checks import check_number

_MILLIMETRE = 1e-3
_CHARGES = re.compile(r"(?<!dis)charg", re.IGNORECASE)  # each plant names its own operations


def parse_graph(document: Node, graph: Graph) -> None:
    model = document["model"][0]
    members: dict[str, list[str]] = {}  # the points that a block takes in with each name
    for point in model["point"].elements():
        members[point["name"].text()] = [_add_point(point, graph)]
    for path in model["path"].elements():
        members.setdefault(str(path["name"].value), []).extend(_add_path(path, graph))
    kinds = {kind["name"].text(): kind for kind in model["locationType"].elements()}
    for location in model["location"].elements():
        points = _add_location(location, kinds.get(str(location["type"].value)), graph)
        members.setdefault(location["name"].text(), []).extend(points)
    for number, block in enumerate(model["block"].elements()):
        if block["type"].value == "SAME_DIRECTION_ONLY" and graph.top_speed:
            graph.ignored.add("that a block may hold several vehicles in one direction")
        for name in (member["name"] for member in block["member"].elements()):
            if name.text() not in members:
                raise name.error(f"there is no point, path or location {name.text()[:60]!r}")
            graph.add_to_group(str(number), *members[name.text()])
    if len(graph.nodes) > 1 and len({(node.x, node.y) for node in graph.nodes.values()}) == 1:
        graph.doubts.append("all points have the same position: copy the layout to the model")


def _add_point(point: Node, graph: Graph) -> str:
    id = point["name"].text()
    if id in graph.nodes:
        raise point["name"].error(f"the name {id!r} is repeated")
    x, y = (
        coordinate(point[old] or point[new]) / 1000
        for old, new in (("xPosition", "positionX"), ("yPosition", "positionY"))
    )
    angle = point["vehicleOrientationAngle"]
    has_yaw = angle and angle.text().lower() != "nan"
    graph.add_node(id, point["name"], x, y, math.radians(coordinate(angle)) if has_yaw else None)
    if point["type"].value == "PARK_POSITION":
        graph.parking.append(id)
    elif point["type"].value == "REPORT_POSITION":
        graph.ignored.add("that vehicles must not halt at report points")
    return id


def _add_path(path: Node, graph: Graph) -> list[str]:
    start, end = (
        graph.known(id.text(), id) for id in (path["sourcePoint"], path["destinationPoint"])
    )
    length = path["length"].number() / 1000 if path["length"] else 0.0
    with path["length"].blame():
        check_number(length)
    length = max(length, graph.nodes[start].line_to(graph.nodes[end]))
    if path["peripheralOperation"]:
        graph.ignored.add("peripheral operations")
    if path["locked"].is_true():
        graph.ignored.add("locked paths (no AGV takes them)")
        return [start, end]
    for ends, key in (((start, end), "maxVelocity"), ((end, start), "maxReverseVelocity")):
        if path[key] and path[key].number():
            graph.add_edge(*ends, length, graph.speed_limits(path[key], unit=_MILLIMETRE))
    return [start, end]


def _add_location(location: Node, kind: Node | None, graph: Graph) -> list[str]:
    links = location["link"].elements()
    points = [graph.known(link["point"].text(), link["point"]) for link in links]
    if not points:
        graph.ignored.add("locations with no link to a point")
        return []
    if len(points) > 1:
        graph.ignored.add("all but the first link of a location")
    if location["locked"].is_true():
        graph.ignored.add("locks on locations")
    graph.add_alias(location["name"].text(), location["name"], points[0])
    for link, point in zip(links, points, strict=True):
        allowed = (link if link["allowedOperation"] or not kind else kind)["allowedOperation"]
        if any(_CHARGES.search(str(operation["name"].value)) for operation in allowed.elements()):
            graph.chargers.append(point)
    return points
