"""Weigh streets against the metres that they save: add short cuts, and take away the idle ones."""

import heapq
from itertools import pairwise

import networkx as nx
import numpy as np

from ahasp_planner.roadmap import plane
from ahasp_planner.roadmap.network import DIRECT, DRIVEN, NEAT, Network
from ahasp_planner.roadmap.plane import Flags, Floats, Indexes
from ahasp_planner.roadmap.shapes import chains

_WORTH = 0.25  # a street with a tenth of all the metres must save this many tenths of a mean trip
_TRIALS = 60  # of short cuts
_FAR = 1e12


class Worth:
    """Laid out like `Network.costs` are how often each trip is driven, its `metres`, and whether
    it is `resting`: to or from a parking place.

    A street counts `fee` metres more, for its junctions. Whatever one saves on the whole, it is
    wanted if without it a trip has too much of a detour. A short or resting one bears more.
    """

    def __init__(
        self, network: Network, trips: Floats, metres: Floats, resting: Flags, fee: float
    ) -> None:
        self._weights, self._fee = trips / trips.sum(), fee
        self._best = network.costs(DRIVEN)
        self._metres = metres
        mean = float((self._weights * self._metres).sum())
        self._price = _WORTH * mean / max(network.metres[network.built].sum(), fee)
        detours = self._metres / 3 + max(0.3 * mean, 2 * fee)
        self._bearable = self._best + detours * np.where(resting | (metres < mean), 3, 1)

    def add_short_cuts(self, network: Network) -> None:
        """Between the stations that are joined so far."""
        costs = network.costs(DRIVEN, network.built)
        tried, costs = np.isinf(costs), costs.clip(0, _FAR)
        for _ in range(_TRIALS):
            losses = np.where(tried, 0.0, self._weights * (costs - self._best - self._metres / 10))
            trip = hub, other = divmod(int(losses.argmax()), losses.shape[1])
            if losses[trip] <= 0:
                return
            tried[trip] = tried[network.hubs == other, network.hubs[hub]] = True
            ends = network.stations[[network.hubs[hub], other]]
            way, more = network.way(ends[:1], ends[1:], DIRECT), network.built.copy()
            if len(new := way[~more[way]]):
                more[new] = True
                then = np.where(costs < _FAR, network.costs(DRIVEN, more), _FAR)
                mended = then[trip] <= self._bearable[trip] < costs[trip]
                if mended or self._value(costs - then, network.metres[new].sum()) >= 1:
                    network.build(new)
                    costs = then

    def redo_spurs(self, network: Network) -> None:
        """Join each station at a dead end afresh, as the streets around it have changed."""
        costs = network.costs(DRIVEN, network.built)
        for station in network.stations.tolist():
            own = np.flatnonzero(network.built & (network.edges == station).any(1))
            if len(own) == 1:
                spur = next(
                    street for street in _streets(network, network.built) if own[0] in street
                )
                rest = _less(network.built, spur)
                starts = np.unique(network.edges[rest & network.through])
                if len(starts):
                    rest[network.way(starts, np.array([station]), NEAT._replace(building=0))] = True
                    then = network.costs(DRIVEN, rest)
                    saved = network.metres[network.built].sum() - network.metres[rest].sum()
                    if (self._weights * (then - costs)).sum() < self._price * saved:
                        network.built, costs = rest, then

    def needed(self, network: Network) -> Flags:
        """The edges to keep of a network that is all built. No station loses its way round."""
        kept = network.built.copy()
        costs, blockades = network.costs(DRIVEN, kept), network.blockades()
        bearable = np.maximum(self._bearable, costs + self._fee)
        parts = [_parts(network, usable, doors) for usable, doors in blockades]

        def value(street: Indexes) -> tuple[float, Floats]:
            without = network.costs(DRIVEN, _less(kept, street))
            if (without > bearable).any():
                return np.inf, without
            # A gap in a straight street saves little clutter.
            share = 0.4 if _is_inner(network, kept, street) else 1.0
            return self._value(without - costs, network.metres[street].sum()) / share, without

        while True:
            before, streets = kept.sum(), _streets(network, kept)
            queue = sorted((value(street)[0], number) for number, street in enumerate(streets))
            while queue and queue[0][0] < 1:
                number = heapq.heappop(queue)[1]
                (now, without), rest = value(streets[number]), _less(kept, streets[number])
                if now >= 1 or (queue and now > queue[0][0]):
                    heapq.heappush(queue, (now, number))
                elif all(
                    _parts(network, usable & rest, doors) <= count
                    for (usable, doors), count in zip(blockades, parts, strict=True)
                ):
                    kept, costs = rest, without
            if kept.sum() == before:
                return kept

    def _value(self, savings: Floats, metres: float) -> float:
        """What a street saves, as a share of what it must."""
        return float((self._weights * savings).sum() / (self._price * (metres + self._fee) + 1e-9))


def _less(kept: Flags, street: Indexes) -> Flags:
    rest = kept.copy()
    rest[street] = False
    return rest


def _is_inner(network: Network, kept: Flags, street: Indexes) -> bool:
    """Whether it is straight, and other streets carry its line on at both ends."""
    nodes, counts = np.unique(network.edges[street], return_counts=True)
    ends = nodes[counts == 1]
    onward = network.lines[_less(kept, street) & np.isin(network.edges, ends).any(1)]
    if len(ends) != 2:
        return False
    first, last = network.points[ends]
    off = np.abs(((np.concatenate([onward, network.lines[street]]) - first) / (last - first)).imag)
    return int((off.max(1) < 1e-4).sum()) == len(street) + 2


def _parts(network: Network, usable: Flags, doors: Indexes) -> int:
    return len(set(plane.groups(network.edges[usable], len(network.points))[doors].tolist()))


def _streets(network: Network, kept: Flags) -> list[Indexes]:
    """The edges from each junction or station to the next."""
    graph: nx.Graph[int] = nx.Graph()
    for edge in np.flatnonzero(kept).tolist():
        graph.add_edge(*network.edges[edge].tolist(), number=edge)
    return [
        np.array([graph.edges[ends]["number"] for ends in pairwise(chain)])
        for chain in chains(graph, set(network.stations.tolist()))
    ]
