"""Open-RMF building maps, as the traffic editor saves them.

Vertices get the places and numbers that they have in the navigation graph that Open-RMF generates.
"""

import cmath
from collections import defaultdict
from functools import cache
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

from ahasp_planner.formats.limits import MAX_EQUIPMENT
from ahasp_planner.formats.maps import geography, rmf
from ahasp_planner.formats.maps.graph import Graph, coordinate
from ahasp_planner.formats.node import Entry, Node
from ahasp_planner.model.checks import unknown

_PIXELS, _METRES = "reference_image", "cartesian_meters"
_SYSTEMS = (_PIXELS, _METRES, *geography.SYSTEMS)
_MAX_MARKS = 200  # fiducials of a level, or lifts
_SHAFT_GAP = 0.05  # metres around a lift's cabin that count as in it


class _Frame(NamedTuple):
    """From a level's drawing to metres. Places are complex, so one product scales and turns."""

    factor: complex = 1
    shift: complex = 0
    flipped: bool = False  # an image's y runs downwards
    projection: geography.Projection | None = None

    def place(self, x: Node, y: Node) -> complex:
        drawn = complex(coordinate(x), coordinate(y))
        if self.projection:
            if not cmath.isfinite(drawn := self.projection(drawn)):
                raise x.error("is no longitude and latitude that the projection covers")
            return drawn
        return (drawn.conjugate() if self.flipped else drawn) * self.factor + self.shift


_DRAWING = _Frame(flipped=True)


def is_building(document: Node) -> bool:
    """Its vertices have a height and a name where those of a navigation graph have options."""
    levels = document["levels"].named().values()
    return document.has("coordinate_system") or any(
        level.has("drawing") or level.has("walls") or isinstance(level["vertices"][0][2].value, str)
        for level in levels
    )


def parse_graph(document: Node, graph: Graph) -> None:
    levels, number = document["levels"].named(), _chosen_graph(document, graph)
    lanes = {
        name: [lane for lane in level["lanes"].elements() if _graph_of(lane) == number]
        for name, level in levels.items()
    }
    frames = _Frames(document, graph.doubts)
    cabins = _cabins(document, frames) if sum(map(bool, lanes.values())) > 1 else {}
    lifts: dict[str, list[str]] = defaultdict(list)
    for name, level in levels.items():
        graph.level = name
        vertices, ids = level["vertices"].elements(), dict[int, str]()
        for lane in lanes[name]:
            ends = [rmf.vertex_index(lane[end], len(vertices)) for end in (0, 1)]
            for index in (index for index in ends if index not in ids):
                vertex, id = vertices[index], str(len(graph.nodes))
                place, ids[index] = frames.of(name).place(vertex[0], vertex[1]), id
                with vertex.blame():
                    graph.add_node(id, vertex[3], place.real, place.imag)
                rmf.mark_vertex(id, _options(vertex[4]), graph)
                for lift in (lift for lift, cabin in cabins.items() if cabin.holds(place)):
                    lifts[lift].append(id)
            _add_lane(ids[ends[0]], ids[ends[1]], _options(lane[2]), graph)
        if lanes[name]:
            _add_doors(level, frames.of(name), lanes[name], ids, graph)
    for stops in lifts.values():
        rmf.join_lift(stops, graph)


def _add_doors(
    level: Node, frame: _Frame, lanes: list[Node], ids: dict[int, str], graph: Graph
) -> None:
    """A door is a line between two vertices, and guards the lanes that cross it."""
    vertices, doors = level["vertices"].elements(), level["doors"].elements(MAX_EQUIPMENT)

    def ends(line: Node) -> list[int]:
        return [rmf.vertex_index(line[end], len(vertices)) for end in (0, 1)]

    @cache
    def place(index: int) -> complex:
        return frame.place(vertices[index][0], vertices[index][1])

    pairs = [ends(lane) for lane in lanes] if doors else []
    for number, door in enumerate(doors):
        name, posts = door[2]["name"][1], [place(end) for end in ends(door)]
        for start, end in pairs:
            if _cross(place(start), place(end), *posts):
                lane = min(ids[start], ids[end]), max(ids[start], ids[end])
                graph.doors[lane] = name.text() if name.value else f"door_{graph.level}_{number}"


def _cross(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Whether the line from a to b meets that from c to d, if only at its end."""

    def side(start: complex, end: complex, point: complex) -> float:
        return ((point - start) * (end - start).conjugate()).imag

    sides = side(c, d, a), side(c, d, b)
    return any(sides) and sides[0] * sides[1] <= 0 and side(a, b, c) * side(a, b, d) <= 0


def _add_lane(start: str, end: str, options: Node, graph: Graph) -> None:
    rmf.add_lane(start, end, options, graph)
    if options["bidirectional"].is_true():
        rmf.add_lane(end, start, options, graph)
    if options["orientation"].value:
        graph.ignored.add("orientation constraints")


def _options(node: Node) -> Node:
    """The editor writes each value as [type, value]."""
    pairs = ((key, entry[1]) for key, entry in node.named().items())
    values: dict[str, Entry] = {key: (value.value, value.line) for key, value in pairs}
    return Node(values, node.line, node.file, node.place)


def _graph_of(lane: Node) -> int:
    number = lane[2]["graph_idx"][1]
    return number.integer() if number else 0


def _chosen_graph(document: Node, graph: Graph) -> int:
    levels = document["levels"].named().values()
    numbers = sorted({_graph_of(lane) for level in levels for lane in level["lanes"].elements()})
    if not numbers:
        raise document["levels"].error("has no lanes: draw some in the traffic editor")
    listed = ", ".join(map(str, numbers[:20]))
    if not graph.choice:
        if len(numbers) > 1:
            graph.doubts.append(
                f"has the graphs {listed}, and {numbers[0]} was read: `graph` beside `map` in the "
                "plant's site chooses another"
            )
        return numbers[0]
    for number in numbers:
        if graph.choice.text() in (str(number), document["graphs"][str(number)]["name"].value):
            return number
    raise graph.choice.error(f"the map has no graph {graph.choice.text()[:60]!r}, only {listed}")


class _Frames:
    """Measurements scale the reference level, and fiducials lay the others over it."""

    def __init__(self, document: Node, doubts: list[str]) -> None:
        system, self._levels = document["coordinate_system"], document["levels"].named()
        if system and system.text() not in _SYSTEMS:
            raise system.error(unknown("coordinate system", system.text(), _SYSTEMS))
        self._common = _Frame() if system.value == _METRES else None  # to all levels
        if system.value in geography.SYSTEMS:
            vertices = (level["vertices"][0] for level in self._levels.values())
            first = next(filter(None, vertices), document["levels"])
            x, y = coordinate(first[0]), coordinate(first[1])
            self._common = _Frame(projection=geography.projection(document, complex(x, y), doubts))
        self.reference = self.level_name(document["reference_level_name"], next(iter(self._levels)))
        self._known: dict[str, _Frame] = {}

    def level_name(self, name: Node, default: str) -> str:
        if name.value and name.text() not in self._levels:
            raise name.error(f"there is no level {name.text()[:60]!r}")
        return name.text() if name.value else default

    def of(self, name: str) -> _Frame:
        if name not in self._known:
            self._known[name] = self._common or self._laid(name) or self._measured(name)
        return self._known[name]

    def _measured(self, name: str) -> _Frame:
        level, scales = self._levels[name], []
        vertices = level["vertices"].elements()
        for line in level["measurements"].elements():
            ends = [vertices[rmf.vertex_index(line[end], len(vertices))] for end in (0, 1)]
            a, b = (_DRAWING.place(end[0], end[1]) for end in ends)
            if a == b or (metres := coordinate(line[2]["distance"][1])) <= 0:
                raise line.error("has no length")
            scales.append(metres / abs(a - b))
        if not scales:
            raise level.error(
                "this building map is in pixels, and the level has no measurement to give their "
                "size: add one in the traffic editor"
            )
        return _DRAWING._replace(factor=fmean(scales))

    def _laid(self, name: str) -> _Frame | None:
        if name == self.reference:
            return None
        own, base = self._fiducials(name), self._fiducials(self.reference)
        pairs = [(own[mark], base[mark]) for mark in own if mark in base]
        ratios = [
            (a - b) / (c - d) for (a, c), (b, d) in combinations(pairs, 2) if a != b and c != d
        ]
        if not ratios:
            return None
        turn = cmath.phase(sum(ratio / abs(ratio) for ratio in ratios))
        factor, scale = (
            1 / cmath.rect(fmean(map(abs, ratios)), turn),
            self.of(self.reference).factor,
        )
        shift = sum(there - here * factor for here, there in pairs) / len(pairs)
        return _Frame(factor * scale, shift * scale, flipped=True)

    def _fiducials(self, name: str) -> dict[str, complex]:
        marks = self._levels[name]["fiducials"].elements(_MAX_MARKS)
        return {str(mark[2].value): _DRAWING.place(mark[0], mark[1]) for mark in marks}


class _Cabin(NamedTuple):
    centre: complex
    yaw: float
    width: float
    depth: float

    def holds(self, place: complex) -> bool:
        offset = (place - self.centre) / cmath.rect(1, self.yaw)
        beyond = abs(offset.real) - self.width / 2, abs(offset.imag) - self.depth / 2
        return max(beyond) <= _SHAFT_GAP


def _cabins(document: Node, frames: _Frames) -> dict[str, _Cabin]:
    cabins = {}
    for name, lift in document["lifts"].named(_MAX_MARKS).items():
        frame = frames.of(frames.level_name(lift["reference_floor_name"], frames.reference))
        sizes = (coordinate(lift[key]) for key in ("yaw", "width", "depth"))
        cabins[name] = _Cabin(frame.place(lift["x"], lift["y"]), *sizes)
    return cabins
