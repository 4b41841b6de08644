"""Choose the few streets that the stations need. A street is the middle of one lane or of two."""

from functools import partial

import numpy as np

from ahasp_planner.roadmap import plane
from ahasp_planner.roadmap.aisles import aisle_lines, main_direction, spurs
from ahasp_planner.roadmap.network import NEAT, OFF_AISLE, Network
from ahasp_planner.roadmap.plane import Flags, Floats, Indexes, Points, Segments
from ahasp_planner.roadmap.room import Room
from ahasp_planner.roadmap.shapes import street_graph, strokes
from ahasp_planner.roadmap.skeleton import Skeleton
from ahasp_planner.roadmap.worth import Worth
from ahasp_planner.roadmap.zones import Zones

_DETOUR = 0.25  # a share of the way that is worth no trunk of its own
_SLACK = 12.0  # pitches, likewise


class Streets:
    """Streets between stations that the skeleton joins. Carriers stay on the `parked` ones."""

    def __init__(
        self, room: Room, zones: Zones, skeleton: Skeleton, stations: Points, parked: Flags
    ) -> None:
        self._room, self._skeleton, self.direction = room, skeleton, main_direction(room)
        self.stations, self.parked = stations, parked  # with the parking places that are added
        self._network_of = partial(Network, room, zones, stations, parked)
        lines, surcharges = aisle_lines(room, self.direction, stations)

        def with_lines(*others: Segments) -> Network:
            every = np.concatenate([lines, *others])
            extra = np.full(len(every) - len(lines), OFF_AISLE)
            return self._network_of(every, np.concatenate([surcharges, extra]))

        self._network = with_lines(rays := spurs(room, self.direction, stations))
        if bridges := self._bridges():
            self._network = with_lines(rays, *bridges)

    def lines(self) -> Segments:
        return self._network.lines[self._network.built]

    def build(self, trips: Floats) -> None:
        """`trips` says how often the way between each two stations is driven."""
        network, room = self._network, self._room
        best = network.costs(NEAT)
        metres = np.minimum(best, self._skeleton.metres[network.hubs])
        resting = self.parked[network.hubs, None] | self.parked
        slack = _DETOUR * metres + _SLACK * room.pitch
        self._join(best + slack, metres, ~resting)
        worth = Worth(network, trips[network.hubs], metres, resting, 3 * room.pitch)
        worth.add_short_cuts(network)
        self._join(best + 3 * slack, metres, resting)  # last, so that parking shapes no trunk
        if not network.built.any():
            return
        for usable, doors in network.blockades():
            self._go_round(usable, doors)
        # On a network of the streets alone, each trial takes far less time.
        graph, _ = street_graph(self.lines(), self.stations)
        straight = plane.segments([(stroke[0], stroke[-1]) for stroke in strokes(graph)])
        small = self._network_of(straight, np.zeros(len(straight)))
        small.built[:] = True
        kept = small.lines[worth.needed(small)]
        network.built[network.built] = plane.gaps(self.lines().mean(1), kept) < 10 * plane.HAIR
        worth.redo_spurs(network)

    def add_parking(self) -> bool:
        """Build a spur to one more place: by a wall, off the streets, and near the stations."""
        network, room = self._network, self._room
        ends = np.flatnonzero(np.bincount(network.edges.ravel()) == 1)
        places, wide = network.points[ends], network.lines[network.built & network.wide]
        spare = np.minimum(
            plane.gaps(places, self.lines()), plane.gaps(places, wide) - room.pitch / 2
        )
        gaps, clearances = np.abs(places[:, None] - self.stations), room.at(places)
        work = gaps if self.parked.all() else gaps[:, ~self.parked]
        awkward = (clearances < room.ease) | (work.min(1) < 2 * room.pitch)
        dues = np.full(len(network.points), np.inf)
        dues[ends] = work.mean(1) / 2 + 20 * room.pitch * awkward + 5 * clearances
        ends = ends[np.minimum(spare, gaps.min(1)) >= room.pitch]
        streets = np.unique(network.edges[network.built & network.clear])
        passing = np.abs(network.points[streets, None] - self.stations).min(1) >= room.touch
        for starts in (streets[passing], streets if len(streets) else network.stations):
            if len(starts) and len(ends):
                way = network.way(starts, ends, usable=network.clear, dues=dues)
                if len(way):
                    place = network.points[np.intersect1d(network.edges[way[0]], ends)[0]]
                    network.build(way)
                    network.clear &= plane.distances(place, network.lines) >= room.touch
                    self.stations = np.append(self.stations, place)
                    self.parked = np.append(self.parked, True)
                    return True
        return False

    def _bridges(self) -> list[Segments]:
        """The skeleton's ways, where the straight lines have none, or only a far longer one."""
        costs, skeleton, found = self._network.plain_costs(), self._skeleton, []
        bearable = 1.5 * skeleton.metres + _SLACK * self._room.pitch
        while (wanting := costs > bearable).any():
            metres = np.where(wanting, skeleton.metres, np.inf)
            one, other = divmod(int(metres.argmin()), len(metres))
            found.append(skeleton.way(one, other))
            through = costs[:, [one]] + metres[one, other] + costs[other]
            costs = np.minimum(costs, np.minimum(through, through.T))
        return found

    def _join(self, bearable: Floats, metres: Floats, wanted: Flags) -> None:
        """Build for the wanted trip that is worst off, until none costs more than is bearable.

        At first that is the longest trip, so long trunks come first, and the rest join them.
        """
        network, untried = self._network, wanted & np.isfinite(bearable)
        now = network.costs(NEAT, network.built)
        while True:
            excess = np.where(np.isinf(now), 1e6 + metres, now - np.where(untried, bearable, 0.0))
            hub, other = divmod(int(np.where(untried, excess, 0.0).argmax()), excess.shape[1])
            if not untried[hub, other] or excess[hub, other] <= 0:
                return
            untried[hub, other] = untried[network.hubs == other, network.hubs[hub]] = False
            ends = network.stations[[network.hubs[hub], other]]
            if not network.built[way := network.way(ends[:1], ends[1:])].all():
                network.build(way)
                now = network.costs(NEAT, network.built)

    def _go_round(self, usable: Flags, doors: Indexes) -> None:
        """Join the doors again by usable edges, as far as there are any."""
        network = self._network
        regions = plane.groups(network.edges[usable], len(network.points))
        while True:
            parts = plane.groups(network.edges[usable & network.built], len(network.points))
            nodes = np.unique(network.edges[usable & network.built])
            nodes = nodes[np.isin(parts[nodes], parts[doors])]
            firsts = nodes[np.unique(parts[nodes], return_index=True)[1]]
            split = [node for node in firsts if (regions[firsts] == regions[node]).sum() > 1]
            if not split:
                return
            inside = parts[nodes] == parts[split[0]]
            network.build(network.way(nodes[inside], nodes[~inside], usable=usable))
