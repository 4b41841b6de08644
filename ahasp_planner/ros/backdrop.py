"""A site's occupancy map on the wire, for the console and RViz to draw behind the lanes."""

import array

import numpy as np
from nav_msgs.msg import OccupancyGrid

from ahasp_planner.model import Site
from ahasp_planner.model.cells import Grid
from ahasp_planner.ros import topics

TOPIC = topics.Topic("backdrop", OccupancyGrid, topics.latched(1))
MOST_CELLS = 1_000_000  # more than a screen shows


def message(site: Site) -> OccupancyGrid:
    """It has no cells if the site has no map."""
    sent = OccupancyGrid()
    if site.grid:
        grid = site.grid.coarser(MOST_CELLS)
        sent.info.height, sent.info.width = grid.free.shape
        sent.info.resolution = float(grid.resolution)
        place = sent.info.origin.position
        place.x, place.y = map(float, grid.origin[:2])
        sent.data = array.array("b", np.where(grid.free, 0, 100).astype(np.int8).tobytes())
    return sent


def grid(heard: OccupancyGrid) -> Grid | None:
    """None unless the message holds a map."""
    info, cells = heard.info, np.array(heard.data, np.int8)
    if not 0 < len(cells) == info.height * info.width:
        return None
    origin = info.origin.position.x, info.origin.position.y, 0.0
    try:
        return Grid(cells.reshape(info.height, info.width) == 0, info.resolution, origin)
    except ValueError:
        return None
