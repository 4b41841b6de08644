"""Open-RMF navigation graphs: for each level, vertices and one-way lanes between their indexes."""

from collections import defaultdict
from itertools import pairwise

from ahasp_planner.formats.maps.graph import Graph
from ahasp_planner.formats.node import Node

_LIFT_TOLERANCE = 0.1  # metres between a lift's vertices, as in Open-RMF
_IGNORED_OPTIONS = {
    "door_name": "doors",
    "dock_name": "docking manoeuvres",
    "orientation_constraint": "orientation constraints",
    "demo_mock_floor_name": "mock lifts",
}


def parse_graph(document: Node, graph: Graph) -> None:
    levels = document["levels"].named().values()
    if any(level.has("drawing") or level.has("walls") for level in levels):
        raise document.error(
            "is a building map, whose coordinates are pixels: make a navigation graph from it "
            "with `building_map_generator nav`"
        )
    graph.levels = len(levels)
    lifts: dict[str, dict[str, Node]] = defaultdict(dict)
    names: set[str] = set()
    for level in levels:
        ids = []
        for vertex in level["vertices"].elements():
            id, options = str(len(graph.nodes)), _options(vertex, graph)
            graph.add_node(id, options["name"], vertex[0], vertex[1])
            ids.append(id)
            _mark_vertex(id, options, graph)
            if name := graph.nodes[id].name:
                if name in names:
                    raise options["name"].error(f"the name {name!r} is repeated")
                names.add(name)
            if options["lift"].value:
                lifts[options["lift"].text()][id] = options["lift"]
        for lane in level["lanes"].elements():
            _add_lane(_vertex(lane[0], ids), _vertex(lane[1], ids), _options(lane, graph), graph)
    for stops in lifts.values():
        _join_lift(stops, graph)


def _mark_vertex(id: str, options: Node, graph: Graph) -> None:
    if options["is_parking_spot"].is_true():
        graph.parking.append(id)
    if options["is_charger"].is_true():
        graph.chargers.append(id)
    if options["mutex"].value:
        graph.add_to_group(str(options["mutex"].value), id)


def _add_lane(start: str, end: str, options: Node, graph: Graph) -> None:
    limit = options["speed_limit"]
    speeds = graph.speed_limits(limit) if limit and limit.number() > 0 else ()
    graph.add_edge(start, end, speeds=speeds)
    if options["mutex"].value:
        graph.add_to_group(str(options["mutex"].value), start, end)


def _options(entry: Node, graph: Graph) -> Node:
    """The mapping that is the third element of a vertex or lane."""
    entry.elements(limit=3)
    options = entry[2]
    options.named()
    graph.ignored.update(what for key, what in _IGNORED_OPTIONS.items() if options[key].value)
    return options


def _vertex(index: Node, ids: list[str]) -> str:
    if not 0 <= index.integer() < len(ids):
        raise index.error(f"there is no vertex {index.integer()} among the level's {len(ids)}")
    return ids[index.integer()]


def _join_lift(stops: dict[str, Node], graph: Graph) -> None:
    for one, other in pairwise(stops):
        if (gap := graph.nodes[one].line_to(graph.nodes[other])) > _LIFT_TOLERANCE:
            raise stops[other].error(f"is {gap:.2f} m beside the same lift's vertex before it")
        graph.add_edge(one, other)
        graph.add_edge(other, one)
