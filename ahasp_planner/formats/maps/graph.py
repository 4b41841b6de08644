"""What the graph formats have in common: nodes with ids and perhaps names, and one-way edges."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from ahasp_planner.formats.doubts import places_in_degrees
from ahasp_planner.formats.limits import MAX_STATIONS
from ahasp_planner.formats.maps.joining import Joining
from ahasp_planner.formats.node import Node
from ahasp_planner.model import InputError, Lane, LaneSite, Station
from ahasp_planner.model.checks import MAX_NUMBER, check_name, check_number, check_speed, listed
from ahasp_planner.model.site import Marks

_FLOORS = "floors (all lie in one plane, and changing floor takes no extra time)"
_SHARED_NAMES = "names that are not unique (ids stand in for them)"
_FAR = 5.0  # metres from the nearest lane


class Graph:
    """Collects a map's content. `ignored` names what the planner cannot honour, and `doubts` say
    what is probably a mistake.

    `top_speed` is the fleet's on a plant with traffic. Only there do speed limits and groups count.
    `choice` is the user's, where a file has several graphs. Each node is on the `level` that is
    set when it is added.
    """

    def __init__(
        self, document: Node, top_speed: float | None = None, choice: Node | None = None
    ) -> None:
        self._document, self.top_speed, self.choice = document, top_speed, choice
        self.nodes: dict[str, Station] = {}  # by id, each with the name it asks for, if any
        self._edges: list[Lane] = []
        self._aliases: list[tuple[str, str, str]] = []
        self._groups: dict[str, list[str]] = defaultdict(list)
        self.parking: list[str] = []
        self.chargers: list[str] = []
        self.doors: dict[tuple[str, str], str] = {}  # by the ids of a lane's ends
        self.level = ""
        self._levels: dict[str, str] = {}  # by id
        self.ignored: set[str] = set()
        self.doubts: list[str] = []

    def add_node(self, id: str, name: Node, x: float, y: float, yaw: float | None = None) -> None:
        if len(self.nodes) + len(self._aliases) >= MAX_STATIONS:
            raise self._document.error(f"has more than the limit of {MAX_STATIONS:,} nodes")
        self.nodes[id] = Station(_label(name, id), x, y, yaw)
        self._levels[id] = self.level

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

    @property
    def levels(self) -> tuple[str, ...]:
        return tuple(filter(None, dict.fromkeys(self._levels[id] for id in self.nodes)))

    def keep_level(self, level: Node) -> None:
        """Forget all that is on another level. The ids stay those of the whole building."""
        if not self.levels:
            raise level.error("applies to a map with levels only")
        if level.text() not in self.levels:
            raise level.error(
                f"the map has no level {level.text()[:60]!r}, only {listed(self.levels)}"
            )
        kept = {id: node for id, node in self.nodes.items() if self._levels[id] == level.text()}
        self.nodes = kept
        self._edges = [edge for edge in self._edges if edge.start in kept and edge.end in kept]
        self._aliases = [alias for alias in self._aliases if alias[2] in kept]
        for ids in (self.parking, self.chargers, *self._groups.values()):
            ids[:] = [id for id in ids if id in kept]

    def site(self, added: Sequence[Station]) -> LaneSite:
        """The site, with each `added` station joined to the nearest point of a lane."""
        if not self.nodes:
            raise self._document.error("has no nodes")
        if len(self.levels) > 1:
            self.ignored.add(_FLOORS)
        names = self._names()
        nodes = [replace(node, name=names[id]) for id, node in self.nodes.items()]
        stations = {node.name: node for node in nodes}
        lanes = [
            replace(edge, start=names[edge.start], end=names[edge.end]) for edge in self._edges
        ]
        aliases, ids = self._add_aliases(names, stations)
        for station in added:
            if station.name in stations:
                raise InputError("the map has this name already", ("stations", station.name))
        joining = Joining(nodes, lanes, added, stations)
        self.doubts += places_in_degrees(nodes)
        if far := [f"{name} ({gap:.1f} m)" for name, gap in joining.gaps.items() if gap > _FAR]:
            self.doubts.append(
                "far from every lane, and joined by a straight one whatever is in the way: "
                + listed(far)
            )
        stations |= {station.name: station for station in (*added, *joining.junctions)}
        ids = {id: name for id, name in ids.items() if id not in stations}
        return LaneSite(
            stations.values(), joining.lanes(), aliases, self._marks(names, joining), ids
        )

    def _add_aliases(
        self, names: dict[str, str], stations: dict[str, Station]
    ) -> tuple[dict[str, str], dict[str, str]]:
        """Add them to `stations`. Returns the node of each, and the name for each id of the map."""
        aliases: dict[str, str] = {}
        ids: dict[str, str] = {}
        for id, label, node in self._aliases:
            name = names[node]
            if (label or id) != name:
                name = label if label and label not in stations else _unused(id, stations)
                if label and name != label:
                    self.ignored.add(_SHARED_NAMES)
                stations[name] = replace(stations[names[node]], name=name)
                aliases[name] = names[node]
            ids.setdefault(id, name)
        twins = []
        for id, name in ids.items():
            other = id if id in stations else names.get(id, name)
            if aliases.get(other, other) != aliases.get(name, name):
                meant, hidden = ("node", name) if id in stations else ("station", other)
                twins.append(f"{id!r} means the {meant} (for the other, write {hidden!r})")
        if twins:
            self.doubts.append(f"a station's id is another node's too: {listed(twins)}")
        return aliases, names | ids

    def _marks(self, names: dict[str, str], joining: Joining) -> Marks:
        def named(ids: list[str]) -> tuple[str, ...]:
            return tuple(names[id] for id in dict.fromkeys(ids))

        members = filter(None, map(named, self._groups.values()))
        groups = tuple((*group, *joining.within(group)) for group in members)
        levels = self.levels if len(self.levels) > 1 else ()
        doors = tuple(
            (door, part.start, part.end)
            for (start, end), door in self.doors.items()
            if start in names and end in names
            for part in joining.parts(Lane(names[start], names[end]))
        )
        places = named(self.parking), named(self.chargers)
        return Marks(*places, groups, len(levels) or 1, levels, doors)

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
