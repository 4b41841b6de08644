"""Open-RMF navigation graphs: for each level, vertices and one-way lanes between their indexes."""

from collections import defaultdict
from itertools import pairwise

from ahasp_planner.formats.maps.graph import FLOORS, SPEED_LIMITS, Graph
from ahasp_planner.formats.node import Node

_LIFT_TOLERANCE = 0.1  # metres between a lift's vertices, as in Open-RMF
_IGNORED_OPTIONS = {
    "door_name": "doors",
    "dock_name": "docking manoeuvres",
    "mutex": "mutex groups",
    "orientation_constraint": "orientation constraints",
    "demo_mock_floor_name": "mock lifts",
}


def parse_graph(document: Node) -> Graph:
    graph = Graph(document)
    levels = document["levels"].named().values()
    if any(level.has("drawing") or level.has("walls") for level in levels):
        raise document.error(
            "is a building map, whose coordinates are pixels: make a navigation graph from it "
            "with `building_map_generator nav`"
        )
    if len(levels) > 1:
        graph.ignored.add(FLOORS)
    lifts: dict[str, dict[str, Node]] = defaultdict(dict)
    names: set[str] = set()
    for level in levels:
        ids = []
        for vertex in level["vertices"].elements():
            id, options = str(len(graph.nodes)), _options(vertex, graph)
            graph.add_node(id, options["name"], vertex[0], vertex[1])
            ids.append(id)
            if name := graph.nodes[id].name:
                if name in names:
                    raise options["name"].error(f"the name {name!r} is repeated")
                names.add(name)
            if options["lift"].value:
                lifts[options["lift"].text()][id] = options["lift"]
        for lane in level["lanes"].elements():
            graph.add_edge(_vertex(lane[0], ids), _vertex(lane[1], ids))
            limit = _options(lane, graph)["speed_limit"]
            if limit and limit.number() > 0:
                graph.ignored.add(SPEED_LIMITS)
    for stops in lifts.values():
        _join_lift(stops, graph)
    return graph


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
