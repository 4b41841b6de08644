"""Maps that other tools write, a module for each format. A format is told from the content."""

import logging
from collections.abc import Sequence

from ahasp_planner.formats.maps import lif, nav2, rmf
from ahasp_planner.formats.maps.graph import Graph
from ahasp_planner.formats.node import Node
from ahasp_planner.model import Site, Station

_logger = logging.getLogger(__name__)

_OCCUPANCY = "ROS occupancy map"
_FORMATS = {  # by a key that only this format has
    "features": "Nav2 route graph",
    "levels": "Open-RMF navigation graph",
    "layouts": "VDMA LIF",
    "origins": "VDMA LIF",
    "image": _OCCUPANCY,
}
_GRAPH_READERS = {
    "Nav2 route graph": nav2.parse_graph,
    "Open-RMF navigation graph": rmf.parse_graph,
    "VDMA LIF": lif.parse_graph,
}


def map_format(document: Node) -> str:
    for key, name in _FORMATS.items():
        if document.has(key):
            return name
    *others, last = dict.fromkeys(_FORMATS.values())
    raise document.error(f"is not a {', '.join(others)} or {last}")


def needs_radius(document: Node) -> bool:
    return map_format(document) == _OCCUPANCY


def parse_map(
    document: Node,
    added: Sequence[Station] = (),
    robot_radius: float = 0.0,
    top_speed: float | None = None,
) -> Site:
    """The map's site with `added` stations. All that the planner ignores gets one warning."""
    site: Site
    if needs_radius(document):
        # SciPy and Pillow take long to import, and only grids need them.
        from ahasp_planner.formats.maps.occupancy import parse_grid
        from ahasp_planner.model.grid import GridSite

        grid, ignored = parse_grid(document)
        site = GridSite(added, grid, robot_radius)
    else:
        graph = Graph(document, top_speed)
        _GRAPH_READERS[map_format(document)](document, graph)
        site, ignored = graph.site(added), graph.ignored
    if ignored:
        _logger.warning("%s: the planner ignores %s", document.file, "; ".join(sorted(ignored)))
    return site
