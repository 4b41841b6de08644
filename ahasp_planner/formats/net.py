"""Write a Petri net for other tools: PNML (ISO/IEC 15909-2) and Graphviz DOT."""

import re
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ahasp_planner.formats.files import FilePath, write_text
from ahasp_planner.model import InputError
from ahasp_planner.petri import PetriNet, Place, RoomWait, Wait
from ahasp_planner.petri.room import RoomPlace

_GRAMMAR = "http://www.pnml.org/version-2009/grammar"
_DEADLOCK_COLOUR = "#d55e00"
_SPACING = 70

_Node = Place | RoomPlace | str  # a transition is its task's id


def write_net(
    net: PetriNet,
    path: FilePath,
    cycle: Sequence[Wait | RoomWait] = (),
    rooms: Sequence[RoomPlace] = (),
) -> None:
    """Write PNML or DOT, by the suffix. The nodes and arcs of a deadlock's `cycle` are marked."""
    writer = {".pnml": _pnml, ".dot": _dot, ".gv": _dot}.get(Path(path).suffix.lower())
    if writer is None:
        raise InputError("must end in .pnml, .dot or .gv, which sets the format", file=str(path))
    write_text(path, writer(_Graph(net, cycle, rooms)))


class _Graph:
    """The net's nodes and arcs. Ids are numbered, so users' text appears in labels only."""

    def __init__(
        self, net: PetriNet, cycle: Sequence[Wait | RoomWait], rooms: Sequence[RoomPlace]
    ) -> None:
        self.net, self.rooms = net, rooms
        self.initial: dict[_Node, int] = dict.fromkeys(net.initial_marking, 1)
        self.final: dict[_Node, int] = {place: 1 for place in net.places if place.task is None}
        self.ids: dict[_Node, str] = {place: f"p{n}" for n, place in enumerate(net.places)}
        self.ids |= {task: f"t{n}" for n, task in enumerate(net.transitions)}
        self.arcs: list[tuple[_Node, _Node]] = []
        for task in net.transitions:
            self.arcs += [(place, task) for place in net.preset[task]]
            self.arcs += [(task, place) for place in net.postset[task]]
        for number, room in enumerate(rooms):
            self.ids[room], self.initial[room] = f"r{number}", room.tokens
            self.final[room] = room.tokens + len(room.givers) - len(room.takers)
            self.arcs += [(room, task) for task in room.takers]
            self.arcs += [(task, room) for task in room.givers]
        self.deadlocked: set[_Node | tuple[_Node, _Node]] = set()
        by_station = {room.station: room for room in rooms}
        for wait in cycle:
            empty = (
                by_station[wait.station]
                if isinstance(wait, RoomWait)
                else Place(wait.agv, wait.task)
            )
            self.deadlocked |= {wait.task, empty, (wait.waits_for or "", empty), (empty, wait.task)}


def _label(node: _Node) -> str:
    if isinstance(node, str):
        return node
    if isinstance(node, RoomPlace):
        return f"room in {node.station}"
    return f"{node.agv} depot" if node.task is None else f"{node.agv} before {node.task}"


def _pnml(graph: _Graph) -> str:
    root = Element("pnml", xmlns=f"{_GRAMMAR}/pnml")
    net = SubElement(root, "net", id="net", type=f"{_GRAMMAR}/ptnet")
    page = SubElement(net, "page", id="page")
    positions = _positions(graph)
    for node, name in graph.ids.items():
        element = SubElement(page, "transition" if isinstance(node, str) else "place", id=name)
        _add_text(SubElement(element, "name"), _label(node))
        x, y = positions[node]
        SubElement(SubElement(element, "graphics"), "position", x=str(x), y=str(y))
        if tokens := graph.initial.get(node):
            _add_text(SubElement(element, "initialMarking"), str(tokens))
        if node in graph.deadlocked:
            _mark(element)
    for number, arc in enumerate(graph.arcs):
        source, target = (graph.ids[end] for end in arc)
        element = SubElement(page, "arc", id=f"a{number}", source=source, target=target)
        if arc in graph.deadlocked:
            SubElement(element, "graphics")
            _mark(element)
    # The standard has no final marking. This is how ProM and pm4py state one.
    final = SubElement(SubElement(net, "finalmarkings"), "marking")
    for place, tokens in graph.final.items():
        if tokens > 0:
            _add_text(SubElement(final, "place", idref=graph.ids[place]), str(tokens))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _add_text(parent: Element, text: str) -> None:
    SubElement(parent, "text").text = re.sub("[\ufffe\uffff]", "\ufffd", text)  # not legal XML


def _mark(element: Element) -> None:
    for graphics in element.findall("graphics"):
        SubElement(graphics, "line", color=_DEADLOCK_COLOUR, width="3")
    SubElement(SubElement(element, "toolspecific", tool="ahasp_planner", version="1"), "deadlock")


def _positions(graph: _Graph) -> dict[_Node, tuple[int, int]]:
    """A row of places for each AGV and one for room, and each transition after its first input."""
    rows: dict[str, list[Place]] = {}
    for place in graph.net.places:
        rows.setdefault(place.agv, []).append(place)
    positions: dict[_Node, tuple[int, int]] = {}
    for row, places in enumerate(rows.values(), 1):
        for column, place in enumerate(places):
            x, y = (2 * column + 1) * _SPACING, row * _SPACING
            positions[place] = (x, y)
            if place.task is not None:
                positions.setdefault(place.task, (x + _SPACING, y))
    for column, room in enumerate(graph.rooms):
        positions[room] = ((2 * column + 1) * _SPACING, (len(rows) + 1) * _SPACING)
    return positions


def _dot(graph: _Graph) -> str:
    marked = f'class="deadlock", color="{_DEADLOCK_COLOUR}", penwidth=3'
    lines = ["rankdir=LR", "node [fontname=Helvetica, fontsize=11, height=0.3]"]
    for node, name in graph.ids.items():
        if isinstance(node, str):
            style = f"shape=box, label={_quoted(node)}"
        elif isinstance(node, RoomPlace):
            tokens = f"{node.tokens} ● " if node.tokens > 1 else "● " * node.tokens
            style = f"margin=0.02, style=dashed, label={_quoted(tokens + _label(node))}"
        else:
            token = "● " if node in graph.initial else ""
            rings = 2 if node.task is None else 1
            style = f"margin=0.02, peripheries={rings}, label={_quoted(token + node.agv)}"
        lines.append(
            f"{name} [{style}, {marked}]" if node in graph.deadlocked else f"{name} [{style}]"
        )
    for arc in graph.arcs:
        line = " -> ".join(graph.ids[end] for end in arc)
        lines.append(f"{line} [{marked}]" if arc in graph.deadlocked else line)
    return "digraph net {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _quoted(text: str) -> str:
    """Graphviz reads backslash codes and HTML entities even in a plain label."""
    return '"' + re.sub(r'["\\]', r"\\\g<0>", text).replace("&", "&amp;") + '"'
