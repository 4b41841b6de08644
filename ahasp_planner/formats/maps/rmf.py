"""Open-RMF navigation graphs: for each level, vertices and one-way lanes between their indexes."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from ahasp_planner.formats.maps.graph import Graph, coordinate
from ahasp_planner.formats.node import Node
from ahasp_planner.model.checks import listed

_LIFT_TOLERANCE = 0.1  # metres between a lift's vertices, as in Open-RMF
_IGNORED_OPTIONS = {
    "dock_name": "docking manoeuvres",
    "orientation_constraint": "orientation constraints",
    "demo_mock_floor_name": "mock lifts",
}


def parse_graph(document: Node, graph: Graph) -> None:
    lifts: dict[str, dict[str, Node]] = defaultdict(dict)
    names: set[str] = set()
    two_way, listed_lanes = [], set()
    for level_name, level in document["levels"].named().items():
        graph.level, ids = level_name, []
        for vertex in level["vertices"].elements():
            id, options = str(len(graph.nodes)), _options(vertex)
            graph.add_node(id, options["name"], coordinate(vertex[0]), coordinate(vertex[1]))
            ids.append(id)
            mark_vertex(id, options, graph)
            if name := graph.nodes[id].name:
                if name in names:
                    raise options["name"].error(f"the name {name!r} is repeated")
                names.add(name)
            if options["lift"].value:
                lifts[options["lift"].text()][id] = options["lift"]
        for lane in level["lanes"].elements():
            start, end = (ids[vertex_index(lane[end], len(ids))] for end in (0, 1))
            add_lane(start, end, _options(lane), graph)
            if _options(lane)["bidirectional"].is_true():
                two_way.append((start, end))
            listed_lanes.add((start, end))
    if halves := [ends for ends in two_way if ends[::-1] not in listed_lanes]:
        named = [" to ".join(graph.nodes[id].name or id for id in ends) for ends in halves]
        graph.doubts.append(
            "`bidirectional` has no effect in a navigation graph, here or in Open-RMF: add a lane "
            f"for the way back of {listed(named)}"
        )
    for stops in lifts.values():
        _check_lift(stops, graph)
        join_lift(stops, graph)


def mark_vertex(id: str, options: Node, graph: Graph) -> None:
    _note_ignored(options, graph)
    if options["is_parking_spot"].is_true():
        graph.parking.append(id)
    if options["is_charger"].is_true():
        graph.chargers.append(id)
    if options["mutex"].value:
        graph.add_to_group(str(options["mutex"].value), id)


def add_lane(start: str, end: str, options: Node, graph: Graph) -> None:
    _note_ignored(options, graph)
    limit = options["speed_limit"]
    speeds = graph.speed_limits(limit) if limit and limit.number() > 0 else ()
    graph.add_edge(start, end, speeds=speeds)
    if options["door_name"].value:
        graph.doors[min(start, end), max(start, end)] = options["door_name"].text()
    if options["mutex"].value:
        graph.add_to_group(str(options["mutex"].value), start, end)


def join_lift(stops: Iterable[str], graph: Graph) -> None:
    for one, other in pairwise(stops):
        graph.add_edge(one, other)
        graph.add_edge(other, one)


def vertex_index(index: Node, count: int) -> int:
    if not 0 <= index.integer() < count:
        raise index.error(f"there is no vertex {index.integer()} among the level's {count}")
    return index.integer()


def _options(entry: Node) -> Node:
    """The mapping that is the third element of a vertex or lane."""
    entry.elements(limit=3)
    entry[2].named()
    return entry[2]


def _note_ignored(options: Node, graph: Graph) -> None:
    graph.ignored.update(what for key, what in _IGNORED_OPTIONS.items() if options[key].value)


def _check_lift(stops: dict[str, Node], graph: Graph) -> None:
    for one, other in pairwise(stops):
        if (gap := graph.nodes[one].line_to(graph.nodes[other])) > _LIFT_TOLERANCE:
            raise stops[other].error(f"is {gap:.2f} m beside the same lift's vertex before it")
