"""From an Open-RMF building's places on the globe to metres east and north."""

import math
from collections.abc import Callable

from ahasp_planner.formats.node import Node

SYSTEMS = ("wgs84", "web_mercator")
Projection = Callable[[complex], complex]


def projection(document: Node, first: complex, doubts: list[str]) -> Projection:
    """Into the building's `generate_crs`, or else into a plane around its `first` vertex."""
    system, named = document["coordinate_system"], document["parameters"]["generate_crs"][1]
    try:
        import pyproj
    except ImportError:
        cause = f"{system.text()} needs pyproj: install the extra [geo], or python3-pyproj"
        raise system.error(cause) from None

    def degrees(place: complex) -> tuple[float, float]:
        if system.text() == "wgs84":
            return place.real, place.imag
        north = math.pi * max(-2.0, min(2.0, 1 + place.imag / 128))  # on a tile 256 units wide
        return (place.real / 128 - 1) * 180, math.degrees(math.atan(math.sinh(north)))

    if not named.value:
        doubts.append("has no parameter generate_crs, so metres count from its first vertex")
    local = "+proj=tmerc +datum=WGS84 +lon_0={} +lat_0={}".format(*degrees(first))
    try:
        plane = pyproj.CRS(named.text() if named.value else local)
        transformer = pyproj.Transformer.from_crs("EPSG:4326", plane, always_xy=True)
    except pyproj.exceptions.ProjError:
        if named.value:
            raise named.error(f"{named.text()[:60]!r} is no known projection") from None
        raise system.error("the first vertex is no longitude and latitude") from None
    if not plane.is_projected:
        raise named.error(f"{named.text()[:60]!r} is no projection onto a plane")
    metres = plane.axis_info[0].unit_conversion_factor
    return lambda place: complex(*transformer.transform(*degrees(place))) * metres
