"""All the lines that a street could take, what each costs, and which are built."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from ahasp_planner.roadmap import plane
from ahasp_planner.roadmap.plane import Flags, Floats, Indexes, Points, Segments
from ahasp_planner.roadmap.room import Room
from ahasp_planner.roadmap.zones import Zones

# What a metre costs more, in metres:
OFF_AISLE = 1.0  # on a line that follows no aisle
_SINGLE = 0.15  # with no room for two lanes, and so with waits
_TIGHT = 0.5  # close to an obstacle
_OFF_CENTRE = 0.2  # at most, for being nearer to a wall than need be
_UNBUILT = 0.6
_SAME_AISLE = 1.5  # unbuilt, and near a street
_CROWDED = 8.0  # unbuilt, and right beside a street
_AT_STATION = 20.0  # unbuilt, at a station that has a street
_AT_PARKING = 1000.0  # likewise
# In pitches:
_STAGGER = 1.5  # how far past its end an aisle's street still has others beside it
_PAST_PARKING = 1000.0

_HUBS = 48  # the most stations whose trips to all others are looked at


class Taste(NamedTuple):
    """What counts besides the metres: pitches for a `turn` and for driving `past` a station, and
    the share of the surcharges for poor `lines` and for `building`."""

    turn: float
    past: float
    lines: float = 0.0
    building: float = 0.0


NEAT = Taste(turn=3, past=16, lines=1, building=1)  # for laying out the floor
DIRECT = Taste(turn=2, past=14, lines=0.7, building=0.3)  # for a short cut
DRIVEN = Taste(turn=1, past=5)  # for judging one


class Network:
    """`stations` has the node of each. Carriers stay on those that are `parked` on.

    Ways are searched over states: a node, and the direction of a line through it.
    """

    def __init__(
        self,
        room: Room,
        zones: Zones,
        stations: Points,
        parked: Flags,
        lines: Segments,
        surcharges: Floats,
    ) -> None:
        self._room = room
        mesh, self.stations = plane.mesh(lines, stations)
        cheapest_first = np.argsort(surcharges[mesh.owners], kind="stable")
        self.edges, firsts = np.unique(np.sort(mesh.edges)[cheapest_first], True, axis=0)
        self.points, self.lines = mesh.points, mesh.points[self.edges]
        self.hubs = np.arange(0, len(stations), len(stations) // (_HUBS + 1) + 1)
        self.built = np.zeros(len(self.edges), np.bool_)
        self.clear = ~self.built  # of the parked carriers
        self.metres, self._ahead = plane.lengths(self.lines), plane.headings(self.lines)
        self._middles = cKDTree(plane.xy(self.lines.mean(1)))
        clearance, gaps = room.along(self.lines), plane.nearest(stations, self.lines)
        self.through = gaps >= room.touch  # whatever station is taken
        self.wide = np.minimum(clearance - room.need, gaps - room.touch) >= room.pitch / 2

        self._driving = self.metres * (zones.tolls(self.lines, room.need) + _SINGLE * ~self.wide)
        self._surcharges = (
            surcharges[mesh.owners[cheapest_first[firsts]]]
            + _TIGHT * (clearance < room.ease)
            + _OFF_CENTRE * (1 - clearance / (3 * room.pitch)).clip(0)
        )
        self._building = np.full(len(self.edges), _UNBUILT)
        self._passes = np.zeros(len(self.edges))  # half for coming near a station, half for leaving
        self._near = []
        for at, stays in zip(stations, parked, strict=True):
            near = np.flatnonzero(plane.distances(at, self.lines) < room.touch)
            passes = (np.abs(self.lines[near] - at) >= room.touch).sum(1) / 2
            self._passes[near] += passes
            self._driving[near] += passes * stays * _PAST_PARKING * room.pitch
            self.clear[near] &= not stays
            self._near.append(near)
        self._make_states()

    def blockades(self) -> list[tuple[Flags, Indexes]]:
        """For a carrier on each station, with the parking places taken: the edges that are left,
        and the nodes to keep joined. Those are the stations, and where a parking place is left."""
        found = []
        for near in self._near:
            usable, leading_out = self.clear.copy(), self.built & ~self.clear
            usable[near] = leading_out[near] = False
            found.append((usable, np.union1d(self.stations, self.edges[leading_out])))
        return found

    def costs(self, taste: Taste, usable: Flags | None = None) -> Floats:
        """From each of the `hubs` to each station. Building does not count."""
        graph, used = self._graph(self._prices(taste), taste, usable), np.arange(len(self._nodes))
        if usable is not None and usable.mean() < 0.5:  # for speed alone
            used = np.union1d(self._arcs[: len(usable)][usable], self._states_of(self.stations))
            graph = graph[used][:, used]
        return self._between(graph, used, self.hubs)

    def plain_costs(self) -> Floats:
        """Between each two stations, for only the metres and the turns."""
        states, stations = np.arange(len(self._nodes)), np.arange(len(self.stations))
        return self._between(self._graph(self.metres, NEAT, None), states, stations)

    def way(
        self,
        starts: Indexes,
        goals: Indexes,
        taste: Taste = NEAT,
        usable: Flags | None = None,
        dues: Floats | None = None,
    ) -> Indexes:
        """The edges of the cheapest way from any start to any goal, the last first.

        `dues` has a price for ending at each node.
        """
        building = taste.building * self._building * self.metres * ~self.built
        graph, ends = (
            self._graph(self._prices(taste) + building, taste, usable),
            self._states_of(goals),
        )
        costs, before, _ = dijkstra(graph, True, self._states_of(starts), True, min_only=True)
        totals = costs[ends] if dues is None else costs[ends] + dues[self._nodes[ends]]
        states = [ends[totals.argmin()]]
        while before[states[-1]] >= 0:
            states.append(before[states[-1]])
        if len(states) == 1:
            return np.zeros(0, np.intp)
        arcs = np.asarray(self._numbers[states[:-1], states[1:]], np.intp).ravel() - 1
        return np.asarray(arcs[arcs < len(self.edges)])

    def build(self, edges: Indexes) -> None:
        new, pitch = edges[~self.built[edges]], self._room.pitch
        self.built[new] = True
        for near in self._near:
            if self.built[near].any():
                self._building[near] = np.where(self.clear[near], _AT_STATION, _AT_PARKING)
        middles, reach = self._middles.data @ (1, 1j), self.metres[new] / 2 + 4 * pitch
        around = self._middles.query_ball_point(self._middles.data[new], reach)
        for edge, others in zip(new.tolist(), map(np.array, around), strict=True):
            offsets = (middles[others] - middles[edge]) / self._ahead[edge]
            beyond = _STAGGER * pitch * (self._surcharges[edge] < OFF_AISLE)
            beside = np.abs(offsets.real) <= self.metres[edge] / 2 + beyond
            beside &= np.abs(offsets.imag) > plane.HAIR
            beside &= np.abs((self._ahead[others] / self._ahead[edge]).imag) < plane.PARALLEL
            close = np.abs(offsets.imag[beside]) < pitch * (1.9 if self.wide[edge] else 1.0)
            np.maximum.at(self._building, others[beside], np.where(close, _CROWDED, _SAME_AISLE))

    def _prices(self, taste: Taste) -> Floats:
        passing = taste.past * self._room.pitch * self._passes
        return np.asarray(self._driving + passing + taste.lines * self._surcharges * self.metres)

    def _make_states(self) -> None:
        angles = np.round(np.angle(self._ahead**2) / np.pi * 180).astype(np.intp) % 360 + 1
        # A station's first state has no direction: trips start and end there.
        keys = np.concatenate([(self.edges * 361 + angles[:, None]).ravel(), self.stations * 361])
        keys, states = np.unique(keys, return_inverse=True)
        self._nodes = keys // 361
        arcs = [states[: self.edges.size].reshape(-1, 2)]  # the edges, and then the turns
        for shift in range(1, int(np.bincount(self._nodes).max())):
            firsts = np.flatnonzero(self._nodes[shift:] == self._nodes[:-shift])
            arcs.append(np.column_stack((firsts, firsts + shift)))
        self._arcs = np.concatenate(arcs)
        both_ways = np.concatenate([self._arcs, self._arcs[:, ::-1]])
        numbers = np.tile(np.arange(1, len(self._arcs) + 1, dtype=np.float64), 2)
        self._numbers = plane.matrix(both_ways, numbers, len(keys))

    def _between(self, graph: csr_matrix, states: Indexes, starts: Indexes) -> Floats:
        ends = np.searchsorted(self._nodes[states], self.stations)
        batches = np.array_split(ends[starts], len(starts) // (_HUBS + 1) + 1)
        return np.concatenate([dijkstra(graph, True, batch)[:, ends] for batch in batches])

    def _states_of(self, nodes: Indexes) -> Indexes:
        return np.flatnonzero(np.isin(self._nodes, nodes))

    def _graph(self, prices: Floats, taste: Taste, usable: Flags | None) -> csr_matrix:
        weights = prices if usable is None else np.where(usable, prices, np.inf)
        turns = np.full(len(self._arcs) - len(weights), taste.turn * self._room.pitch)
        graph = self._numbers.copy()
        graph.data = np.concatenate([weights, turns])[graph.data.astype(np.intp) - 1]
        return graph
