"""The parts of a graph of streets, whose nodes are their places."""

from collections.abc import Container, Iterator
from itertools import pairwise
from typing import TypeVar

import networkx as nx
import numpy as np

from ahasp_planner.roadmap import plane
from ahasp_planner.roadmap.plane import Points, Segments

Node = TypeVar("Node")


def street_graph(lines: Segments, stations: Points) -> tuple["nx.Graph[complex]", list[complex]]:
    """The graph, and the node of each station."""
    mesh, nodes = plane.mesh(lines, stations)
    return nx.Graph(mesh.segments().tolist()), mesh.points[nodes].tolist()


def is_straight(before: complex, point: complex, after: complex) -> bool:
    return bool(plane.distances(point, np.array([before, after])) < plane.HAIR)


def chains(graph: "nx.Graph[Node]", fixed: Container[Node]) -> list[list[Node]]:
    """The nodes from each junction or `fixed` node to the next."""
    stops = {at: None for at in graph if len(graph[at]) != 2 or at in fixed}
    found, seen = [], set()
    for chain in ([stop, other] for stop in stops for other in graph[stop]):
        if tuple(chain) not in seen:
            while chain[-1] not in stops:
                chain += [other for other in graph[chain[-1]] if other != chain[-2]]
            seen.add((chain[-1], chain[-2]))
            found.append(chain)
    return found


def strokes(graph: "nx.Graph[complex]") -> Iterator[list[complex]]:
    """The nodes of each straight street, through all junctions."""
    left = graph.copy()
    for ends in graph.edges:
        if left.has_edge(*ends):
            stroke = list(ends)
            for _ in range(2):
                while ahead := [
                    at for at in left[stroke[-1]] if is_straight(stroke[-2], stroke[-1], at)
                ]:
                    stroke.append(ahead[0])
                stroke.reverse()
            left.remove_edges_from(pairwise(stroke))
            yield stroke
