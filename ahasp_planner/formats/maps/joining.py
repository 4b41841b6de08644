"""Join a plant's own stations to a map's lanes, each at the nearest point."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ahasp_planner.model import Lane, Station
from ahasp_planner.model.checks import MAX_NAME_LENGTH

_SAME_PLACE = 0.01  # metres


class Joining:
    """A lane that a station joins is cut there, at a junction that is named after the station.

    A station on the lane is its own junction. `gaps` has each station's metres from the map.
    """

    def __init__(
        self,
        nodes: Sequence[Station],
        lanes: Sequence[Lane],
        added: Sequence[Station],
        taken: Container[str],
    ) -> None:
        self._nodes, self._lanes = {node.name: node for node in nodes}, lanes
        self._taken, self._own = taken, {station.name for station in added}
        self.junctions: list[Station] = []
        self.gaps: dict[str, float] = {}
        self._spurs: list[Lane] = []
        self._cuts: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)  # shares, by name
        if added:
            self._join_all(added)

    def lanes(self) -> list[Lane]:
        return [*(part for lane in self._lanes for part in self.parts(lane)), *self._spurs]

    def within(self, group: Sequence[str]) -> list[str]:
        """The new points on the lanes between these nodes."""
        members = set(group)
        return [name for ends, cuts in self._cuts.items() if members >= {*ends} for name in cuts]

    def _join_all(self, added: Sequence[Station]) -> None:
        places = {name: complex(node.x, node.y) for name, node in self._nodes.items()}
        pairs = dict.fromkeys((min(a.start, a.end), max(a.start, a.end)) for a in self._lanes)
        # Each node comes first as a lane of no length, so that it wins where a lane is no nearer.
        ends = [*((name, name) for name in places), *pairs]
        starts, goals = np.array([(places[a], places[b]) for a, b in ends]).T
        along = goals - starts
        inverse = np.divide(1, along, out=np.zeros_like(along), where=np.abs(along) > _SAME_PLACE)
        for station in added:
            offsets = complex(station.x, station.y) - starts
            shares = (offsets * inverse).real.clip(0, 1)
            gaps = np.abs(offsets - shares * along)
            best = int(np.argmax(gaps <= gaps.min() + 1e-9))
            self.gaps[station.name] = float(gaps[best])
            foot = complex(starts[best] + shares[best] * along[best])
            joint = self._joint(station, ends[best], float(shares[best]), foot)
            if joint != station.name:
                self._spurs += [Lane(station.name, joint), Lane(joint, station.name)]

    def _joint(self, station: Station, ends: tuple[str, str], share: float, foot: complex) -> str:
        length = self._nodes[ends[0]].line_to(self._nodes[ends[1]])
        for name, other in {ends[1]: 1.0, ends[0]: 0.0, **self._cuts.get(ends, {})}.items():
            if abs(other - share) * length <= _SAME_PLACE:
                return name
        name = station.name
        if self.gaps[name] > _SAME_PLACE:
            name = f"{name[: MAX_NAME_LENGTH - 16]}@lane"
            while name in self._taken or name in self._own:
                name += "'"
            self._own.add(name)
            self.junctions.append(Station(name, foot.real, foot.imag))
        self._cuts[ends][name] = share
        return name

    def parts(self, lane: Lane) -> Iterator[Lane]:
        ends = min(lane.start, lane.end), max(lane.start, lane.end)
        if ends not in self._cuts:
            yield lane
            return
        shares = {ends[0]: 0.0, **self._cuts[ends], ends[1]: 1.0}
        for start, end in pairwise(
            sorted(shares, key=shares.__getitem__, reverse=lane.start != ends[0])
        ):
            length = None if lane.length is None else lane.length * abs(shares[end] - shares[start])
            yield replace(lane, start=start, end=end, length=length)
