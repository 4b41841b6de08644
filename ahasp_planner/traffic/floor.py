"""The lanes as pieces, and which pieces cannot hold two carriers at once.

A piece is a point or the block between two. Pieces are numbered, the points first, and of those
the stations first. A carrier holds the piece that it stands or drives on.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import pairwise
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ahasp_planner.model import InputError, LaneSite, Problem, Site, Station, Traffic
from ahasp_planner.model.checks import listed
from ahasp_planner.traffic.doorways import join_doorways
from ahasp_planner.traffic.geometry import close_pairs

MAX_BLOCKS = 200_000
MAX_CONFLICTS = 10_000_000

Doors = tuple[tuple[tuple[str, str], str], ...]


class Arc(NamedTuple):
    """A block in one direction in which it may be driven, from point to point."""

    start: int
    end: int
    block: int
    metres: float
    limit: float  # on the speed


class Floor:
    """Two pieces conflict if they come within two radii, or share an exclusive group.

    Each piece conflicts with itself, and a block with all that its ends do. `doors` names the door
    of each guarded lane. Such a lane is one block, so that nobody can wait in it.
    """

    def __init__(self, site: LaneSite, traffic: Traffic, doors: Doors = ()) -> None:
        self.radius, self._guarded = traffic.radius, dict(doors)
        self.points = list(site.stations.values())  # those between stations have no name
        self.point = {name: index for index, name in enumerate(site.stations)}
        self.arcs: list[Arc] = []
        self.lanes: list[tuple[str, str]] = []  # for each arc, the stations behind and ahead
        chains = self._cut(site, math.inf if traffic.block == "lane" else traffic.block)
        self.exits: list[list[int]] = [[] for _ in self.points]  # the arcs from each point
        for index, arc in enumerate(self.arcs):
            self.exits[arc.start].append(index)
        self.dead_ends = [point for point in self.point.values() if len(self.exits[point]) == 1]
        blocks = [ends for chain in chains for ends in pairwise(chain)]
        groups = [self._group(names, chains) for names in site.marks.exclusive + traffic.exclusive]
        self.conflicts = self._conflicts(blocks, groups)
        guarded = ((arc, self._guarded.get(lane)) for arc, lane in enumerate(self.lanes))
        self.doors = {arc: door for arc, door in guarded if door}
        self.doorways = join_doorways(self.arcs, self.doors, self.conflicts)
        table = np.array(self.arcs, dtype=np.float64).reshape(-1, len(Arc._fields))
        self.starts, self.ends, self.blocks = table[:, :3].T.astype(np.intp)
        self.metres, self.limits = table[:, 3:].T

    def near(self, pieces: Iterable[int]) -> set[int]:
        """All that another carrier cannot hold while these pieces are held."""
        return {other for piece in pieces for other in self.conflicts[piece]}

    def graph(self, weights: NDArray[np.float64], usable: NDArray[np.bool_] | None = None) -> Any:
        """The usable arcs as a sparse matrix."""
        from scipy.sparse import csr_matrix

        kept, size = slice(None) if usable is None else usable, len(self.points)
        return csr_matrix((weights[kept], (self.starts[kept], self.ends[kept])), (size, size))

    def regions(self, blocked: Collection[int], closed: Collection[int] = ()) -> NDArray[np.intp]:
        """A number that points share if they reach each other around these pieces and arcs."""
        from scipy.sparse.csgraph import connected_components

        free = np.ones(len(self.conflicts), dtype=np.bool_)
        free[list(blocked)] = False
        usable = free[self.blocks]
        usable[list(closed)] = False
        graph = self.graph(np.ones(len(self.arcs)), usable)
        return np.asarray(connected_components(graph, connection="strong")[1], dtype=np.intp)

    def where(self, point: int) -> str:
        """The point in words, with its preposition."""
        if name := self.points[point].name:
            return f"at {name}"
        return "between {} and {}".format(*self.lanes[self.exits[point][0]])

    def door_at(self, station: str) -> str:
        """The door that it lies within, if any."""
        point = self.point[station]
        return self.doors[self.exits[point][0]] if point in self.doorways else ""

    def nearest_station(self, point: int) -> str:
        """The point's name, or the nearer end of its lane."""
        here = self.points[point]
        ends = (here.name,) if here.name else self.lanes[self.exits[point][0]]
        return min(ends, key=lambda name: here.line_to(self.points[self.point[name]]))

    def _cut(self, site: LaneSite, block: float) -> list[list[int]]:
        """Make the points and arcs. Returns the points along each lane, both ways counted once."""
        ways = site.arcs()
        counts = {
            (min(a, b), max(a, b)): max(1, round(self.points[a].line_to(self.points[b]) / block))
            for a, b in ways
        }
        guarded = (tuple(self.point[name] for name in lane) for lane in self._guarded)
        counts |= {(a, b): 1 for a, b in guarded if a < b}
        if sum(counts.values()) > MAX_BLOCKS:
            cause = f"cuts the lanes into more than {MAX_BLOCKS:,} blocks: make it longer"
            raise InputError(cause, ("traffic", "block"))
        chains = [[a, *self._between(a, b, count), b] for (a, b), count in counts.items()]
        first = len(self.points)
        for chain in chains:
            blocks = list(range(first, first + len(chain) - 1))
            first += len(blocks)
            for points, pieces in ((chain, blocks), (chain[::-1], blocks[::-1])):
                if found := ways.get((points[0], points[-1])):
                    names = self.points[points[0]].name, self.points[points[-1]].name
                    for (start, end), piece in zip(pairwise(points), pieces, strict=True):
                        self.arcs.append(Arc(start, end, piece, found[0] / len(blocks), found[1]))
                        self.lanes.append(names)
        return chains

    def _between(self, start: int, end: int, blocks: int) -> range:
        a, b, first = self.points[start], self.points[end], len(self.points)
        for share in (index / blocks for index in range(1, blocks)):
            self.points.append(Station("", a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share))
        return range(first, len(self.points))

    def _group(self, names: Iterable[str], chains: list[list[int]]) -> set[int]:
        """A group's points: its stations, and the lanes between them."""
        stations = {self.point[name] for name in names}
        inside = (chain for chain in chains if chain[0] in stations and chain[-1] in stations)
        return stations.union(*inside)

    def _conflicts(self, blocks: list[tuple[int, int]], groups: list[set[int]]) -> list[list[int]]:
        pieces = [(point, point) for point in range(len(self.points))] + blocks
        places = np.array([complex(point.x, point.y) for point in self.points])
        starts, ends = places[np.array(pieces).T]
        pairs = close_pairs(starts, ends, 2 * self.radius, MAX_CONFLICTS)
        if pairs is None or sum(len(group) ** 2 for group in groups) * 4 > MAX_CONFLICTS:
            cause = "too many pieces conflict: give a longer block, or smaller groups or radius"
            raise InputError(cause, ("traffic",))
        conflicts = [[piece] for piece in range(len(pieces))]
        for one, other in pairs.tolist():
            conflicts[one].append(other)
            conflicts[other].append(one)
        touching = defaultdict(list)
        for piece, its_ends in enumerate(pieces if groups else ()):
            for point in its_ends:
                touching[point].append(piece)
        for group in groups:
            members = {piece for point in group for piece in touching[point]}
            for piece in members:
                conflicts[piece] = sorted(members.union(conflicts[piece]))
        return conflicts


_floors: WeakKeyDictionary[Site, dict[object, Floor]] = WeakKeyDictionary()


def floor_of(problem: Problem) -> Floor:
    """The floor of a problem with traffic, made once for a site. Raises `InputError`."""
    site, traffic = problem.site, problem.traffic
    assert traffic
    if not isinstance(site, LaneSite):
        remedy = ": `ahasp lanes PLANT --output FILE` draws them on the map" * bool(site.grid)
        cause = f"needs a site of lanes between stations with coordinates{remedy}"
        raise InputError(cause, ("traffic",))
    if site.marks.levels > 1:
        cause = f"needs one level, and the map has {site.marks.levels}"
        if names := site.marks.level_names:
            cause += f" ({listed(names)}): choose with `site.level`, as in `level: {names[0]}`"
        raise InputError(cause, ("traffic",))
    doors = tuple((lane, door.name) for lane, door in problem.guards.doors.items())
    known = _floors.setdefault(site, {})
    key = traffic.radius, traffic.block, traffic.exclusive, doors
    if key not in known:
        for number, group in enumerate(traffic.exclusive):
            for index, name in enumerate(group):
                site.check_known(name, "traffic", "exclusive", number, index)
        known[key] = Floor(site, traffic, doors)
    return known[key]
