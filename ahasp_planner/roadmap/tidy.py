"""Take the kinks out of streets: tiny edges, jogs and staircases."""

from itertools import pairwise, permutations

import networkx as nx
import numpy as np

from ahasp_planner.roadmap import plane
from ahasp_planner.roadmap.plane import Points, Segments
from ahasp_planner.roadmap.room import Room
from ahasp_planner.roadmap.shapes import chains, is_straight, street_graph

_MOST_BENDS = 40  # that one line replaces


def tidied(room: Room, lines: Segments, stations: Points) -> Segments:
    graph, nodes = street_graph(lines, stations)
    tidy = Tidy(room, graph, nodes)
    for step in (tidy.trim, tidy.straighten, tidy.merge_close, tidy.trim, tidy.straighten):
        step()
    return plane.segments(list(graph.edges))


class Tidy:
    """Changes a graph. Stations stay put, and no edge comes near one that it was clear of."""

    def __init__(self, room: Room, graph: "nx.Graph[complex]", stations: list[complex]) -> None:
        self._room, self._graph = room, graph
        self._stations, self._fixed = np.array(stations), set(stations)

    def trim(self) -> None:
        """Remove loose ends, and the nodes at which nothing happens."""
        graph, waiting = self._graph, list(self._graph)
        while waiting:
            if (at := waiting.pop()) in self._fixed or at not in graph:
                continue
            around = self._around(at)
            through = [
                (a, b)
                for a, b in permutations(around, 2)
                if graph.has_edge(a, at) and graph.has_edge(at, b)
            ]
            if not through or (len(around) == 2 and is_straight(around[0], at, around[1])):
                graph.remove_node(at)
                graph.add_edges_from(through)
                waiting += around

    def straighten(self) -> None:
        """For a graph without directions."""
        for chain in chains(self._graph, self._fixed):
            kept = [0]
            while (here := kept[-1]) < len(chain) - 1:
                further = range(min(len(chain) - 1, here + _MOST_BENDS), here + 1, -1)
                kept.append(
                    next((to for to in further if self._is_kink(chain[here : to + 1])), here + 1)
                )
            self._graph.remove_edges_from(pairwise(chain))
            self._graph.remove_nodes_from(chain[1:-1])
            nx.add_path(self._graph, [chain[index] for index in kept])

    def merge_close(self) -> None:
        """Make one node of two that nearly meet, by the move that skews least."""
        graph = self._graph
        for ends in sorted(graph.edges, key=lambda ends: abs(ends[0] - ends[1])):
            if abs(ends[0] - ends[1]) < self._room.pitch / 4 and graph.has_edge(*ends):
                for gone, kept in sorted((ends, ends[::-1]), key=lambda move: self._skew(*move)):
                    others = [other for other in self._around(gone) if other != kept]
                    if gone not in self._fixed and all(
                        self._may_replace([gone, other], kept, other) for other in others
                    ):
                        graph.add_edges_from(
                            [(kept, at) for at in others if graph.has_edge(gone, at)]
                        )
                        graph.add_edges_from(
                            [(at, kept) for at in others if graph.has_edge(at, gone)]
                        )
                        graph.remove_node(gone)
                        break

    def _around(self, node: complex) -> list[complex]:
        return list(dict.fromkeys(nx.all_neighbors(self._graph, node)))

    def _skew(self, gone: complex, kept: complex) -> float:
        """A spur minds it less than a street between junctions."""
        return sum(
            abs(((kept - gone) * (other - gone).conjugate()).imag) ** 0.5 * len(self._around(other))
            for other in self._around(gone)
        )

    def _is_kink(self, points: list[complex]) -> bool:
        """Whether the straight line had better replace these. A plain right angle stays."""
        first, second, last = points[0], points[1], points[-1]
        if len(points) == 3 and abs(((last - second) / (second - first)).real) < 1e-3:
            return False
        gap = plane.distances(np.array(points), np.array([first, last])).max()
        near = gap < self._room.pitch * (0.5 if len(points) == 4 else 1.0)  # a wide jog stays too
        return bool(near) and first != last and self._may_replace(points, first, last)

    def _may_replace(self, points: list[complex], start: complex, end: complex) -> bool:
        room, old, new = (
            self._room,
            plane.segments(list(pairwise(points))),
            plane.segments([start, end]),
        )
        was, now = (
            (plane.distances(self._stations[:, None], lines) < room.touch).any(1)
            for lines in (old, new)
        )
        wanted = np.clip(room.along(old).min() - room.step, room.need, (room.need + room.ease) / 2)
        return not (now & ~was).any() and bool(room.along(new)[0] >= wanted)
