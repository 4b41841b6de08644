"""The masks of Nav2's costmap filters. Each is stored like an occupancy map."""

import numpy as np

from ahasp_planner.formats.maps import parse_occupancy
from ahasp_planner.formats.maps.occupancy import parse_values
from ahasp_planner.formats.node import Node
from ahasp_planner.roadmap.plane import Floats
from ahasp_planner.roadmap.zones import Layer


def parse_keepout(document: Node) -> Layer:
    """Unknown cells have no effect."""
    grid = parse_occupancy(document, quiet=True)
    values: Floats = parse_values(document).clip(0).astype(np.float64)
    return Layer(values, grid.resolution, complex(*grid.origin[:2]))


def parse_speeds(document: Node, base: float, multiplier: float, unit: float) -> Layer:
    """A cell's limit is `base + multiplier * value`, in `unit` m/s.

    As in Nav2, a value of 0 is no limit, and neither is a result of 0 or less.
    """
    mask = parse_keepout(document)
    limits = np.where(mask.values > 0, base + multiplier * mask.values, 0.0).clip(0) * unit
    return Layer(limits, mask.resolution, mask.origin)
