"""Make two one-way lanes, which keep to the right, of each street that has the room.

A pair reaches half a pitch past its last junction if it can, so two that meet there form a small
roundabout. Far from a junction it narrows to a point. A two-way rung joins it to each single lane.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

import networkx as nx
import numpy as np

from ahasp_planner.roadmap import plane
from ahasp_planner.roadmap.plane import Flags, Floats, Points, Segments
from ahasp_planner.roadmap.room import Room
from ahasp_planner.roadmap.shapes import chains, street_graph, strokes
from ahasp_planner.roadmap.tidy import Tidy

# In pitches:
_SHORTEST = 5.0
_LONGEST_SPUR = 10.0  # a dead end that is shorter stays single, as does any to a parking place

Stroke = list[complex]  # the nodes of one straight street


def lanes(
    room: Room, streets: Segments, stations: Points, parked: Flags
) -> tuple["nx.DiGraph[complex]", list[complex]]:
    """The lanes, and the node of each station. No pair passes within reach of one."""
    graph, nodes = street_graph(streets, stations)
    spurs = []
    for chain in chains(graph, set(nodes)):
        ends = [parked[nodes.index(end)] for end in (chain[0], chain[-1]) if len(graph[end]) == 1]
        legs = list(pairwise(chain))
        if ends and (any(ends) or sum(abs(b - a) for a, b in legs) < _LONGEST_SPUR * room.pitch):
            spurs += legs
    graph.remove_edges_from(spurs)
    straight = sorted(strokes(graph), key=lambda stroke: -abs(stroke[-1] - stroke[0]))
    drawing = _Drawing(room, stations, straight, spurs)
    for stroke in straight:
        drawing.widen(stroke)
    return drawing.graph()


class _Drawing:
    def __init__(
        self,
        room: Room,
        stations: Points,
        strokes: list[Stroke],
        singles: list[tuple[complex, complex]],
    ) -> None:
        self._room, self._stations = room, stations
        self._waiting = [(stroke[0], stroke[-1]) for stroke in strokes]
        self._one_way: list[tuple[complex, complex]] = []
        self._two_way = singles
        # For each node, the heading of each pair there, and whether that reaches well past it.
        self._pairs: dict[complex, list[tuple[complex, bool]]] = defaultdict(list)

    def widen(self, stroke: Stroke) -> None:
        self._waiting.remove((stroke[0], stroke[-1]))
        start, length, pitch = stroke[0], abs(stroke[-1] - stroke[0]), self._room.pitch
        ahead = (stroke[-1] - start) / length
        nodes, side = np.abs(np.array(stroke) - start), -0.5j * pitch * ahead
        drawn = 0.0  # how far the street has been dealt with
        for room_from, room_to in self._stretches(start, ahead, length):
            (low, before), (high, after) = (
                _end(nodes, room_from, pitch),
                _end(-nodes[::-1], -room_to, pitch),
            )
            if (high := -high) - low < _SHORTEST * pitch:
                continue
            if low > drawn:
                self._two_way.append((start + ahead * drawn, start + ahead * low))
            drawn, first, last = high, start + ahead * low, start + ahead * high
            for way in (1, -1):
                lane = [first - ahead * before + side * way, last + ahead * after + side * way]
                lane = [first] * (before < 0) + lane + [last] * (after < 0)
                self._one_way += pairwise(lane[::way])
            for node, along in zip(stroke, nodes, strict=True):
                if (spare := min(along - low + before, high + after - along)) > -plane.HAIR:
                    self._pairs[node].append((ahead, spare > pitch / 2 - plane.HAIR))
        if drawn < length:
            self._two_way.append((start + ahead * drawn, stroke[-1]))

    def graph(self) -> tuple["nx.DiGraph[complex]", list[complex]]:
        two_way = plane.segments(self._two_way + list(self._rungs()))
        lines = [plane.segments(self._one_way), two_way, two_way[:, ::-1]]
        mesh, nodes = plane.mesh(np.concatenate(lines), self._stations)
        graph: nx.DiGraph[complex] = nx.DiGraph(mesh.segments().tolist())
        fixed = mesh.points[nodes].tolist()
        graph.add_nodes_from(fixed)
        tidy = Tidy(self._room, graph, fixed)
        tidy.trim()
        tidy.merge_close()
        tidy.trim()
        return graph, fixed

    def _stretches(self, start: complex, ahead: complex, length: float) -> list[list[float]]:
        """From where to where along a street there is room for two lanes."""
        room, half = self._room, self._room.pitch / 2
        if length < _SHORTEST * room.pitch:
            return []
        along = np.linspace(-half, length + half, int((length + 2 * half) / room.step) + 2)
        middles = start + ahead * along
        rungs = middles[:, None] + np.array([-1j, 1j]) * half * ahead
        fits = room.along(rungs) ** 2 >= room.need**2 + room.step**2 / 4
        near = self._stations[plane.distances(self._stations, middles[[0, -1]]) < 2 * room.pitch]
        fits &= plane.nearest(near, rungs) ** 2 >= room.touch**2 + room.step**2 / 4
        fits &= ~self._crowded(middles, ahead)
        found: list[list[float]] = along[plane.runs(fits)[:, 1:]].tolist()
        return found

    def _crowded(self, middles: Points, ahead: complex) -> Flags:
        """Where another lane runs alongside, too close to pass."""
        room = self._room
        others = plane.segments(self._waiting + self._one_way + self._two_way)
        others = (others - middles[0]) / ahead
        others = others[np.abs(plane.headings(others).imag) < plane.PARALLEL]
        along, crowded = np.abs(middles - middles[0]), np.zeros(len(middles), np.bool_)
        for line in others[np.abs(others.imag).min(1) < room.touch + room.pitch / 2]:
            low, high = sorted(line.real)
            beside = (along > low + 1.25 * room.pitch) & (along < high - 1.25 * room.pitch)
            crowded |= beside & (plane.distances(along + 0j, line) < room.touch + room.pitch / 2)
        return crowded

    def _rungs(self) -> Iterator[tuple[complex, complex]]:
        """From a junction to each lane of its pair, unless a street leads there already."""
        singles, half = plane.segments(self._two_way), self._room.pitch / 2
        for node, pairs in self._pairs.items():
            ends = singles[plane.distances(node, singles) < plane.HAIR].ravel() - node
            if len(pairs) > 1 and all(past for _, past in pairs):
                cosines = [abs((a / b).real) for (a, _), (b, _) in combinations(pairs, 2)]
                if min(cosines) < plane.PARALLEL or (len(pairs) == 2 and not len(ends)):
                    continue  # their own lanes meet
            for ahead, past in pairs:
                legs = ends / ahead  # those that cross a lane, with the pair along the real axis
                legs = legs[
                    (np.abs(legs.imag) > half)
                    & (np.abs(legs.real) < 0.7 * np.abs(legs.imag))
                    & past
                ]
                for side in (half, -half):
                    if not (legs.imag * side > 0).any():
                        onward = legs[0] * side / legs[0].imag if len(legs) else 1j * side
                        fits = self._room.fits(plane.segments([node, node + onward * ahead]))[0]
                        yield node, node + (onward if fits else 1j * side) * ahead


def _end(nodes: Floats, room_from: float, pitch: float) -> tuple[float, float]:
    """Where a pair leaves its street, and how far before that its lanes begin.

    That is negative where it begins in a point, as there is no junction near.
    """
    later = nodes[nodes >= room_from - 1e-9].tolist()
    if later and later[0] < room_from + 2.5 * pitch:
        return later[0], pitch / 2 if room_from <= later[0] - pitch / 2 + 1e-9 else 0.0
    return room_from, -pitch
