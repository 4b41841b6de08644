"""Maps that other tools write, a module for each format. A format is told from the content."""

import logging
import re
from collections.abc import Sequence

from ahasp_planner.formats.decoding import decode
from ahasp_planner.formats.document import parse_document
from ahasp_planner.formats.files import FilePath, read_bytes
from ahasp_planner.formats.maps import building, lif, nav2, opentcs, rmf
from ahasp_planner.formats.maps.graph import Graph
from ahasp_planner.formats.markup import declared_encoding, parse_xml
from ahasp_planner.formats.node import Node
from ahasp_planner.model import InputError, Site, Station
from ahasp_planner.model.cells import Grid

_logger = logging.getLogger(__name__)

_OCCUPANCY, _BUILDING = "ROS occupancy map", "Open-RMF building map"
_FORMATS = {  # by a key that only this format has, or it and the building map
    "features": "Nav2 route graph",
    "levels": "Open-RMF navigation graph",
    "layouts": "VDMA LIF",
    "origins": "VDMA LIF",
    "image": _OCCUPANCY,
    "model": "openTCS plant model",
}
_GRAPH_READERS = {
    "Nav2 route graph": nav2.parse_graph,
    "Open-RMF navigation graph": rmf.parse_graph,
    _BUILDING: building.parse_graph,
    "VDMA LIF": lif.parse_graph,
    "openTCS plant model": opentcs.parse_graph,
}
_IMAGE = re.compile(
    rb"P[1-6]\s+[#\d]|\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*|BM.{4}\0{4}", re.DOTALL
)


def read_map(path: FilePath) -> Node:
    """Read YAML, JSON or XML."""
    data, file = read_bytes(path), str(path)
    if _IMAGE.match(data):
        raise InputError("is an image: give the map's YAML file, which names it", file=file)
    text = decode(data, file, declared_encoding(data, file))
    return (parse_xml if re.match(r"\s*<[^<]", text) else parse_document)(text, file)


def map_format(document: Node) -> str:
    for key, name in _FORMATS.items():
        if document.has(key):
            return _BUILDING if key == "levels" and building.is_building(document) else name
    raise document.error(f"is not a {', '.join(_GRAPH_READERS)} or {_OCCUPANCY}")


def needs_radius(document: Node) -> bool:
    return map_format(document) == _OCCUPANCY


def parse_map(
    document: Node,
    added: Sequence[Station] = (),
    robot_radius: float = 0.0,
    top_speed: float | None = None,
    choice: Node | None = None,
    level: Node | None = None,
) -> Site:
    """The map's site with `added` stations. `choice` names one of a building map's graphs, and
    `level` one of a map's levels.

    All that the planner ignores gets one warning, and each likely mistake its own.
    """
    if choice and map_format(document) != _BUILDING:
        raise choice.error(f"applies to an {_BUILDING} only")
    if needs_radius(document):
        from ahasp_planner.model.grid import GridSite  # SciPy takes long to import

        if level:
            raise level.error("applies to a map with levels only")
        return GridSite(added, parse_occupancy(document), robot_radius)
    graph = Graph(document, top_speed, choice)
    _GRAPH_READERS[map_format(document)](document, graph)
    if level:
        graph.keep_level(level)
    site = graph.site(added)
    _warn(document, graph.doubts, graph.ignored)
    return site


def parse_occupancy(document: Node, quiet: bool = False) -> Grid:
    """To be `quiet` is for a map that nothing drives by."""
    from ahasp_planner.formats.maps.occupancy import parse_grid  # Pillow takes long to import

    if not needs_radius(document):
        raise document.error(f"is a {map_format(document)}, not a {_OCCUPANCY}")
    grid, ignored = parse_grid(document, quiet)
    if not quiet:
        _warn(document, (), ignored)
    return grid


def _warn(document: Node, doubts: Sequence[str], ignored: set[str]) -> None:
    for doubt in doubts:
        _logger.warning("%s: %s", document.file, doubt)
    if ignored:
        _logger.warning("%s: the planner ignores %s", document.file, "; ".join(sorted(ignored)))
