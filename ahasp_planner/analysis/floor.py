"""The floor plan as the report's script draws it: points, and lanes and paths between them."""

import base64
import cmath
import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

from ahasp_planner.model import Site, Station
from ahasp_planner.model.cells import Grid
from ahasp_planner.model.travel import Travel


class Floor:
    """Numbers the points and paths that are asked for, so that the page holds each once.

    The stations in `use` are drawn, each as a "station", a "parking" place or a "charger". On a
    site without coordinates, they stand on a ring.
    """

    def __init__(
        self,
        site: Site,
        use: Mapping[str, str],
        radius: float | None = None,
        travel: Travel | None = None,
    ) -> None:
        self._site, self._ways = site, travel or site
        self._use, self._radius = use, radius
        self._stations = site.stations if site.has_coordinates else _ring(list(use))
        self._points: dict[tuple[float, float], int] = {}
        self._paths: dict[tuple[str, str], int] = {}
        self.doors: list[tuple[str, str]] = []  # the lanes that they guard

    def path(self, origin: str, target: str) -> int:
        """The number of the way between two stations."""
        return self._paths.setdefault((origin, target), len(self._paths))

    def document(self) -> dict[str, Any]:
        stations = [
            [name, self._point(self._stations[name]), use] for name, use in self._use.items()
        ]
        paths = [list(map(self._point, self._waypoints(*ends))) for ends in self._paths]
        lanes = {
            (self._point(self._stations[lane.start]), self._point(self._stations[lane.end])): None
            for lane in self._site.lanes
        }
        return {
            "backdrop": self._backdrop(self._site.grid) if self._site.grid else None,
            "stations": stations,
            "doors": [[self._point(self._stations[end]) for end in lane] for lane in self.doors],
            "paths": paths,
            "lanes": [
                [a, b, (b, a) not in lanes] for a, b in lanes if a < b or (b, a) not in lanes
            ],
            "points": list(self._points),
            "radius": self._radius,
            "toScale": self._site.has_coordinates,
        }

    def _backdrop(self, grid: Grid) -> dict[str, Any]:
        """The grid as a picture, and its corners: first cell, end of row, end of column, last."""
        from PIL import Image

        picture = io.BytesIO()
        Image.fromarray(grid.free).save(picture, "PNG", optimize=True)
        rows, columns = grid.free.shape
        origin, step = complex(*grid.origin[:2]), cmath.rect(grid.resolution, grid.origin[2])
        corners = (origin + step * complex(x, y) for y in (0, rows) for x in (0, columns))
        return {
            "picture": f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}",
            "corners": [self._point(Station("", at.real, at.imag)) for at in corners],
        }

    def _point(self, station: Station) -> int:
        point = (round(station.x, 2), round(station.y, 2))
        return self._points.setdefault(point, len(self._points))

    def _waypoints(self, origin: str, target: str) -> Sequence[Station]:
        if origin == target or not self._site.has_coordinates:
            return (self._stations[origin], self._stations[target])
        return self._ways.path(origin, target)


def _ring(names: Sequence[str]) -> dict[str, Station]:
    angles = {name: math.tau * index / len(names) for index, name in enumerate(names)}
    return {
        name: Station(name, 200 * math.sin(angle), 100 * math.cos(angle))
        for name, angle in angles.items()
    }
