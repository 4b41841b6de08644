"""The speed limit on a straight part of a path."""

import math

import numpy as np

from ahasp_planner.model.leg import Leg
from ahasp_planner.model.site import Site

ON_LANE = 0.001  # metres


class SpeedLimits:
    """A path does not name its lanes, so those with a limit are found by where they lie."""

    def __init__(self, site: Site) -> None:
        places = {name: complex(at.x, at.y) for name, at in site.stations.items()}
        lanes = [
            lane for lane in site.lanes if lane.speed and places[lane.start] != places[lane.end]
        ]
        self._starts = np.array([places[lane.start] for lane in lanes], dtype=complex)
        spans = np.array([places[lane.end] for lane in lanes], dtype=complex) - self._starts
        self._lengths = np.abs(spans)
        self._directions = spans / self._lengths
        self._speeds = np.array([lane.speed for lane in lanes], dtype=float)

    def on(self, leg: Leg) -> float:
        """Of the lane that it follows, or infinity."""
        # In each lane's own frame: the real part runs along it.
        first, last = ((complex(*at) - self._starts) / self._directions for at in leg[:2])
        is_beside = np.maximum(abs(first.imag), abs(last.imag)) >= ON_LANE
        is_along = (first.real > -ON_LANE) & (last.real < self._lengths + ON_LANE)
        speeds = self._speeds[is_along & ~is_beside & (first.real < last.real)]
        return float(speeds.min(initial=math.inf))
