"""VDMA LIF 1.0: layouts of nodes, one-way edges, and stations that are served from nodes."""

import math

import numpy as np

from ahasp_planner.formats.maps.graph import Graph, coordinate
from ahasp_planner.formats.node import Node
from ahasp_planner.model.checks import MAX_NUMBER

_MAX_DEGREE = 20
_SAMPLES_PER_POINT = 32


def parse_graph(document: Node, graph: Graph) -> None:
    if not document.has("layouts"):
        raise document["origins"].error("belongs to LIF 2, and only LIF 1 can be read")
    layouts = document["layouts"].elements()
    nodes, edges, stations = (
        [entry for layout in layouts for entry in layout[key].elements()]
        for key in ("nodes", "edges", "stations")
    )
    levels = [layout["layoutLevelId"] for layout in layouts for _ in layout["nodes"].elements()]
    node_rules = [node["vehicleTypeNodeProperties"].elements() for node in nodes]
    edge_rules = [edge["vehicleTypeEdgeProperties"].elements() for edge in edges]
    _note_rules(node_rules + edge_rules, graph)
    for node, rules, level in zip(nodes, node_rules, levels, strict=True):
        graph.level = level.text() if level.value else ""
        id, position = node["nodeId"].text(), node["nodePosition"]
        if id in graph.nodes:
            raise node["nodeId"].error(f"node id {id!r} is repeated")
        x, y = coordinate(position["x"]), coordinate(position["y"])
        graph.add_node(id, node["nodeName"], x, y, _yaw(rules, graph))
        if any(map(_charges, rules)):
            graph.chargers.append(id)
    for edge, rules in zip(edges, edge_rules, strict=True):
        ends = (edge["startNodeId"], edge["endNodeId"])
        start, end = (graph.known(id.text(), id) for id in ends)
        curves = [_curve_length(rule["trajectory"]) for rule in rules if rule["trajectory"].value]
        if None in curves:
            graph.ignored.add("trajectories that are not valid NURBS")
        line = graph.nodes[start].line_to(graph.nodes[end])
        speeds = graph.speed_limits(*(rule["maxSpeed"] for rule in rules))
        graph.add_edge(start, end, max([line, *filter(None, curves)]), speeds)
    for station in stations:
        served_from = station["interactionNodeIds"]
        ids = [graph.known(id.text(), id) for id in served_from.elements()]
        if not ids:
            raise served_from.error("must name at least one node")
        if len(ids) > 1:
            graph.ignored.add("all but the first interaction node of a station")
        graph.add_alias(station["stationId"].text(), station["stationName"], ids[0])


def _charges(rule: Node) -> bool:
    """Whether a node offers VDA 5050's action for charging."""
    actions = rule["actions"].elements() if isinstance(rule["actions"].value, list) else ()
    return any(action["actionType"].value == "startCharging" for action in actions)


def _note_rules(rule_lists: list[list[Node]], graph: Graph) -> None:
    """Each node and edge has a list of rules, one for each vehicle type that may use it."""
    types = {frozenset(rule["vehicleTypeId"].text() for rule in rules) for rules in rule_lists}
    if len(types) > 1 or frozenset() in types:
        graph.ignored.add("vehicle types (every AGV may use every node and edge)")
    for rule in (rule for rules in rule_lists for rule in rules):
        load = rule["loadRestriction"]
        barred = any(load[key] and not load[key].flag() for key in ("loaded", "unloaded"))
        if barred or load["loadSetNames"].value:
            graph.ignored.add("load restrictions")
        if rule["actions"].value:
            graph.ignored.add("actions")
        if rule["vehicleOrientation"].value and rule["vehicleOrientation"].number():
            graph.ignored.add("orientations on edges")


def _yaw(rules: list[Node], graph: Graph) -> float | None:
    angles = {rule["theta"].number() for rule in rules if rule["theta"].value}
    if any(abs(angle) > math.tau for angle in angles):
        graph.ignored.add("headings that are not in radians")
    elif len(angles) > 1:
        graph.ignored.add("headings that differ by vehicle type")
    elif angles:
        return angles.pop()
    return None


def _curve_length(trajectory: Node) -> float | None:
    """The length of a NURBS curve, or None if it is not a valid one."""
    from scipy.interpolate import BSpline  # slow to import, and few layouts have curves

    points = trajectory["controlPoints"].elements()
    places = np.array([complex(coordinate(point["x"]), coordinate(point["y"])) for point in points])
    weights = np.array([point.numbers("weight").get("weight", 1.0) for point in points])
    knots = [knot.number() for knot in trajectory["knotVector"].elements()]
    degree = trajectory["degree"].integer() if trajectory["degree"] else 1
    if not 1 <= degree <= _MAX_DEGREE or len(knots) != len(points) + degree + 1:
        return None
    with np.errstate(all="ignore"):
        try:
            spline = BSpline(knots, np.array([places * weights, weights]).T, degree)
        except ValueError:
            return None
        samples = np.linspace(knots[degree], knots[-degree - 1], _SAMPLES_PER_POINT * len(points))
        weighted, weight = spline(np.union1d(samples, knots[degree:-degree])).T
        length = float(np.abs(np.diff(weighted / weight)).sum())
    return length if length <= MAX_NUMBER else None
