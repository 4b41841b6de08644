"""Nav2 route graphs: GeoJSON whose points are nodes, and whose lines are one-way edges."""

from ahasp_planner.formats.maps.graph import SPEED_LIMITS, Graph
from ahasp_planner.formats.node import Node


def parse_graph(document: Node) -> Graph:
    graph = Graph(document)
    edges, frames = [], set()
    for feature in document["features"].elements():
        properties, geometry = feature["properties"], feature["geometry"]
        if geometry["type"].value == "Point":
            id = _id(properties["id"])
            if id in graph.nodes:  # as in Nav2, where no edge can reach the earlier one
                graph.ignored.add("nodes whose id a later node has too")
            x, y = geometry["coordinates"][0], geometry["coordinates"][1]
            graph.add_node(id, properties["name"], x, y)
            frames.add(properties["frame"].text() if properties["frame"] else "map")
        elif geometry["type"].value in ("LineString", "MultiLineString"):
            edges.append(properties)
        else:
            graph.ignored.add("features that are neither points nor lines")
        if properties["operations"].value:
            graph.ignored.add("operations")
    if not edges:
        raise document["features"].error("has no edges")
    if len(frames) > 1:
        graph.ignored.add("frames (all coordinates count as being in one)")
    for edge in edges:  # an edge's own coordinates are only for drawing
        start, end = (graph.known(_id(edge[key]), edge[key]) for key in ("startid", "endid"))
        graph.add_edge(start, end)
        metadata = edge["metadata"]
        if metadata["speed_limit"] or metadata["abs_speed_limit"]:
            graph.ignored.add(SPEED_LIMITS)
        if (edge["cost"] and edge["cost"].number()) or metadata["penalty"]:
            graph.ignored.add("edge costs")
    return graph


def _id(node: Node) -> str:
    """Ids are numbers, so 7.0 is 7."""
    return str(node.integer())
