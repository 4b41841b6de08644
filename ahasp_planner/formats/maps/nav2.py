"""Nav2 route graphs: GeoJSON whose points are nodes, and whose lines are one-way edges."""

from ahasp_planner.formats.maps.graph import Graph
from ahasp_planner.formats.node import Node


def parse_graph(document: Node, graph: Graph) -> None:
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
        metadata = edge["metadata"]
        graph.add_edge(start, end, speeds=_speed_limits(metadata, graph))
        if (edge["cost"] and edge["cost"].number()) or metadata["penalty"]:
            graph.ignored.add("edge costs")


def _speed_limits(metadata: Node, graph: Graph) -> list[float]:
    """`speed_limit` is a percentage of the top speed, but Nav2's own sample writes it as 0.85."""
    share, unit = metadata["speed_limit"], 1.0
    if graph.top_speed and share.value:
        unit = graph.top_speed / (100 if share.number() > 1 else 1)
    return graph.speed_limits(metadata["abs_speed_limit"]) + graph.speed_limits(share, unit=unit)


def _id(node: Node) -> str:
    """Ids are numbers, so 7.0 is 7."""
    return str(node.integer())
