"""What the graph formats have in common: nodes with ids and perhaps names, and one-way edges."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

import numpy as np

from ahasp_planner.formats.limits import MAX_STATIONS
from ahasp_planner.formats.node import Node
from ahasp_planner.model import InputError, Lane, LaneSite, Station
from ahasp_planner.model.checks import MAX_NUMBER, check_name, check_number, check_speed
from ahasp_planner.model.site import Marks

_FLOORS = "floors (all lie in one plane, and changing floor takes no extra time)"
_SHARED_NAMES = "names that are not unique (ids stand in for them)"


class Graph:
    """Collects a map's content. `ignored` names what the planner cannot honour.

    `top_speed` is the fleet's on a plant with traffic. Only there do speed limits and groups count.
    """

    def __init__(self, document: Node, top_speed: float | None = None) -> None:
        self._document, self.top_speed = document, top_speed
        self.nodes: dict[str, Station] = {}  # by id, each with the name it asks for, if any
        self._edges: list[Lane] = []
        self._aliases: list[tuple[str, str, str]] = []
        self._groups: dict[str, list[str]] = defaultdict(list)
        self.parking: list[str] = []
        self.chargers: list[str] = []
        self.levels = 1
        self.ignored: set[str] = set()

    def add_node(self, id: str, name: Node, x: Node, y: Node, yaw: float | None = None) -> None:
        if len(self.nodes) + len(self._aliases) >= MAX_STATIONS:
            raise self._document.error(f"has more than the limit of {MAX_STATIONS:,} nodes")
        self.nodes[id] = Station(_label(name, id), coordinate(x), coordinate(y), yaw)

    def add_edge(
        self, start: str, end: str, length: float | None = None, speeds: Iterable[float] = ()
    ) -> None:
        """Add a one-way edge, on which the lowest of the speed limits holds."""
        self._edges.append(Lane(start, end, length, min(speeds, default=None)))

    def speed_limits(self, *limits: Node, unit: float = 1.0) -> list[float]:
        """Those of the limits that are given and count, in m/s. Zero stands for no limit."""
        if not self.top_speed:
            self.ignored.update("speed limits" for limit in limits if limit)
            return []
        given = [limit for limit in limits if limit.value and limit.number() > 0]
        for limit in given:
            with limit.blame():
                check_speed(limit.number() * unit)
        return [limit.number() * unit for limit in given]

    def add_to_group(self, group: str, *ids: str) -> None:
        """Add nodes to a group that holds one carrier at a time."""
        self._groups[group] += ids
        if not self.top_speed:
            self.ignored.add("mutex groups")

    def add_alias(self, id: str, name: Node, node: str) -> None:
        """Add a station that is a second name for a node."""
        self._aliases.append((id, _label(name, id), node))

    def known(self, id: str, where: Node) -> str:
        if id not in self.nodes:
            raise where.error(f"there is no node {id[:60]!r}")
        return id

    def site(self, added: Sequence[Station]) -> LaneSite:
        """The site, with each `added` station joined to the nearest node."""
        if not self.nodes:
            raise self._document.error("has no nodes")
        if self.levels > 1:
            self.ignored.add(_FLOORS)
        names = self._names()
        nodes = [replace(node, name=names[id]) for id, node in self.nodes.items()]
        stations = {node.name: node for node in nodes}
        lanes = [
            replace(edge, start=names[edge.start], end=names[edge.end]) for edge in self._edges
        ]
        aliases: dict[str, str] = {}
        for id, label, node in self._aliases:
            if (label or id) != names[node]:
                name = label if label and label not in stations else _unused(id, stations)
                if label and name != label:
                    self.ignored.add(_SHARED_NAMES)
                stations[name] = replace(stations[names[node]], name=name)
                aliases[name] = names[node]
        places = np.array([complex(node.x, node.y) for node in nodes])
        for station in added:
            if station.name in stations:
                raise InputError("the map has this name already", ("stations", station.name))
            nearest = nodes[np.abs(places - complex(station.x, station.y)).argmin()].name
            lanes += [Lane(station.name, nearest), Lane(nearest, station.name)]
        return LaneSite([*stations.values(), *added], lanes, aliases, self._marks(names))

    def _marks(self, names: dict[str, str]) -> Marks:
        def named(ids: list[str]) -> tuple[str, ...]:
            return tuple(names[id] for id in dict.fromkeys(ids))

        groups = tuple(map(named, self._groups.values()))
        return Marks(named(self.parking), named(self.chargers), groups, self.levels)

    def _names(self) -> dict[str, str]:
        """Each node's name if it alone has it, else its id."""
        counts = Counter(node.name for node in self.nodes.values() if node.name)
        if len(counts) < counts.total():
            self.ignored.add(_SHARED_NAMES)
        names = {id: node.name for id, node in self.nodes.items() if counts[node.name] == 1}
        taken = set(names.values())
        for id in self.nodes:
            if id not in names:
                names[id] = _unused(id, taken)
                taken.add(names[id])
        return names


def coordinate(node: Node) -> float:
    with node.blame():
        check_number(node.number(), low=-MAX_NUMBER)
    return node.number()


def _label(name: Node, id: str) -> str:
    label = name.text() if name else ""
    with name.blame():
        check_name(label or id)
    return label


def _unused(id: str, taken: Container[str]) -> str:
    """Mark an id that is another station's name."""
    while id in taken:
        id = f"#{id}"
    return id
