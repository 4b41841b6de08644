"""Nav2 route graphs: GeoJSON whose points are nodes, and whose lines are one-way edges."""

import json

from ahasp_planner.formats.maps.graph import Graph, coordinate
from ahasp_planner.formats.node import Node
from ahasp_planner.model import Site
from ahasp_planner.model.checks import listed


def parse_graph(document: Node, graph: Graph) -> None:
    edges, frames, others = [], set(), {}
    for feature in document["features"].elements():
        properties, geometry = feature["properties"], feature["geometry"]
        if geometry["type"].value == "Point":
            id = _id(properties["id"])
            if id in graph.nodes:  # as in Nav2, where no edge can reach the earlier one
                graph.ignored.add("nodes whose id a later node has too")
            x, y = (coordinate(geometry["coordinates"][axis]) for axis in (0, 1))
            graph.add_node(id, properties["name"], x, y)
            frames.add(properties["frame"].text() if properties["frame"] else "map")
        elif geometry["type"].value in ("LineString", "MultiLineString"):
            edges.append(properties)
        else:
            graph.ignored.add("features that are neither points nor lines")
            others[str(properties["id"].value)] = geometry["type"]
        if properties["operations"].value:
            graph.ignored.add("operations")
    if not edges:
        raise document["features"].error("has no edges")
    if strange := sorted(frame for frame in frames if frame.lstrip("/") != "map"):
        graph.ignored.add(f"frames (coordinates in {listed(strange)} count as being in map)")
    for edge in edges:  # an edge's own coordinates are only for drawing
        for id in (_id(edge[key]) for key in ("startid", "endid")):
            if id in others and id not in graph.nodes:
                raise others[id].error(f"node {id} must be a Point, not {others[id].value}")
        start, end = (graph.known(_id(edge[key]), edge[key]) for key in ("startid", "endid"))
        metadata = edge["metadata"]
        graph.add_edge(start, end, speeds=_speed_limits(metadata, graph))
        if (edge["cost"] and edge["cost"].number()) or metadata["penalty"]:
            graph.ignored.add("edge costs")


def graph_text(site: Site, name: str) -> str:
    """A site's lanes as a route graph, with a line for each node and edge."""
    ids = {station: id for id, station in enumerate(site.stations)}
    places = {station.name: [station.x, station.y] for station in site.stations.values()}
    features: list[tuple[dict[str, object], str, object]] = [
        ({"id": id, "frame": "map", "name": station}, "Point", places[station])
        for station, id in ids.items()
    ]
    for id, lane in enumerate(site.lanes, len(ids)):
        edge: dict[str, object] = {"id": id, "startid": ids[lane.start], "endid": ids[lane.end]}
        if lane.speed:
            edge["metadata"] = {"abs_speed_limit": lane.speed}
        features.append((edge, "LineString", [places[lane.start], places[lane.end]]))
    rows = ",\n".join(
        json.dumps(
            {"type": "Feature", "properties": own, "geometry": {"type": kind, "coordinates": at}}
        )
        for own, kind, at in features
    )
    return (
        f'{{"type": "FeatureCollection", "name": {json.dumps(name)}, "features": [\n{rows}\n]}}\n'
    )


def _speed_limits(metadata: Node, graph: Graph) -> list[float]:
    """`speed_limit` is a percentage of the top speed, but Nav2's own sample writes it as 0.85."""
    share, unit = metadata["speed_limit"], 1.0
    if graph.top_speed and share.value:
        unit = graph.top_speed / (100 if share.number() > 1 else 1)
    return graph.speed_limits(metadata["abs_speed_limit"]) + graph.speed_limits(share, unit=unit)


def _id(node: Node) -> str:
    """Ids are numbers, so 7.0 is 7."""
    return str(node.integer())
