"""A picture of lanes on their occupancy map."""

import io
from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from ahasp_planner.model import Site
from ahasp_planner.model.cells import Grid
from ahasp_planner.roadmap.zones import Zones

COLOURS = {
    "station": "#c2410c",
    "parking": "#15803d",
    "unserved": "#e00000",
    "junction": "#64748b",
    "one way": "#1d6fd6",
    "two ways": "#1e293b",
}
_FREE, _BLOCKED = (255, 255, 255), (165, 170, 178)
_KEEP_OUT, _SLOW = (250, 205, 205), (255, 244, 200)
_SIDE, _LONGEST = 1500, 3000  # pixels
_METRE = 25  # the pixels that it should have at least
_MARGIN, _LEGEND = 40, 750
_FINE = 2  # it is drawn this much larger, and then reduced, for smooth lines


def picture(site: Site, zones: Zones, kinds: Mapping[str, str]) -> bytes:
    """A PNG. `kinds` has a key of `COLOURS` for each station that is no mere junction."""
    assert site.grid
    canvas = _Canvas(site.grid, zones, [complex(at.x, at.y) for at in site.stations.values()])
    spots = {name: canvas.spot(complex(at.x, at.y)) for name, at in site.stations.items()}
    ways = {(lane.start, lane.end): None for lane in site.lanes}
    for start, end in ways:
        canvas.lane(spots[start], spots[end], (end, start) not in ways)
    for name, spot in spots.items():
        canvas.mark(spot, kinds.get(name, "junction"))
    for name in sorted(spots, key=lambda name: name not in kinds):
        canvas.label(spots[name], name, kinds.get(name, "junction"))
    return canvas.finish()


def _floor(grid: Grid, zones: Zones) -> NDArray[np.uint8]:
    """The colour of each cell."""
    colours = np.array([_BLOCKED, _FREE], np.uint8)[grid.free.astype(np.uint8)]
    if zones.speeds:
        rows, columns = np.nonzero(grid.free)
        middles = complex(*grid.origin[:2]) + (columns + 0.5 + 1j * (rows + 0.5)) * grid.resolution
        slow = zones.limits(middles) < zones.top_speed
        colours[rows[slow], columns[slow]] = _SLOW
    colours[grid.free & ~zones.closed(grid).free] = _KEEP_OUT
    return np.asarray(colours)


def _span(free: NDArray[np.bool_], stations: NDArray[np.float64]) -> tuple[int, int]:
    """The rows or columns to show, of which some are `free`."""
    used = np.append(np.flatnonzero(free), stations.clip(0, len(free) - 1))
    return max(int(used.min()) - 4, 0), min(int(used.max()) + 5, len(free))


class _Canvas:
    """A spot is a pixel, as a complex number. It shows the free part of the map."""

    def __init__(self, grid: Grid, zones: Zones, places: Collection[complex]) -> None:
        origin, size, margin = complex(*grid.origin[:2]), grid.resolution, _MARGIN * _FINE
        cells = (np.array(list(places)) - origin) / size
        left, right = _span(np.any(grid.free, 0), cells.real)
        bottom, top = _span(np.any(grid.free, 1), cells.imag)
        longest = max(right - left, top - bottom) * size
        self._scale = _FINE * min(max(_SIDE / longest, _METRE), _LONGEST / longest)
        self._corner = origin + complex(left, top) * size
        wide, high = (max(1, round(n * size * self._scale)) for n in (right - left, top - bottom))
        floor = Image.fromarray(_floor(grid, zones)[bottom:top, left:right][::-1])
        whole = max(wide, _LEGEND * _FINE) + 2 * margin, high + 2 * margin
        self._image = Image.new("RGB", whole, _FREE)
        self._image.paste(floor.resize((wide, high)), (margin, margin))
        self._pen = ImageDraw.Draw(self._image)
        self._taken: list[list[float]] = []
        self._fonts = {False: _font(13), True: _font(9)}

    def spot(self, place: complex) -> complex:
        return (place - self._corner).conjugate() * self._scale + _MARGIN * _FINE * (1 + 1j)

    def lane(self, start: complex, end: complex, one_way: bool) -> None:
        colour = COLOURS["one way" if one_way else "two ways"]
        self._pen.line(_flat(start, end), colour, 2 * _FINE)
        if one_way and abs(end - start) > 18 * _FINE:
            middle, ahead = (start + end) / 2, (end - start) / abs(end - start) * _FINE
            self._pen.polygon(
                _flat(*(middle + ahead * at for at in (6, -5 + 4.5j, -5 - 4.5j))), colour
            )

    def mark(self, spot: complex, kind: str) -> None:
        half = (2.5 if kind == "junction" else 6) * _FINE * (1 + 1j)
        box = _flat(spot - half, spot + half)
        if kind == "unserved":
            for arm in (half, half * 1j):
                self._pen.line(_flat(spot - arm, spot + arm), COLOURS[kind], 3 * _FINE)
        else:
            (self._pen.rectangle if kind == "parking" else self._pen.ellipse)(box, COLOURS[kind])
        self._taken.append(box)

    def label(self, spot: complex, text: str, kind: str) -> None:
        """In the first free corner. A junction's is left out if there is none."""
        small = kind == "junction"
        font, gap = self._fonts[small], (3 if small else 6.5) * _FINE
        if not isinstance(font, ImageFont.FreeTypeFont):
            text = text.encode("latin-1", "replace").decode("latin-1")
        wide, high = font.getmask(text).size[0], (11 if small else 15) * _FINE
        boxes = [
            [x, y, x + wide, y + high]
            for y in (spot.imag - gap - high, spot.imag + gap)
            for x in (spot.real + gap, spot.real - gap - wide)
        ]
        free = [
            box
            for box in boxes
            if not any(
                box[0] < c and a < box[2] and box[1] < d and b < box[3]
                for a, b, c, d in self._taken
            )
        ]
        if free or not small:
            self._taken.append(box := (free or boxes)[0])
            self._pen.text((box[0], box[1]), text, COLOURS[kind], font)

    def finish(self) -> bytes:
        """Add the legend and a scale."""
        spot = complex(_MARGIN * _FINE, self._image.height - _MARGIN * _FINE / 2)
        metres = 10 ** np.floor(np.log10(200 * _FINE / self._scale))
        for text in ("station", "parking", "one way", "two ways", f"{metres:g} m"):
            wide = {"station": 0, "parking": 0, "one way": 30 * _FINE, "two ways": 30 * _FINE}
            end = spot + wide.get(text, metres * self._scale)
            if end == spot:
                self.mark(spot, text)
            else:
                self.lane(spot, end, text == "one way")
            self._pen.text(
                (end.real + 10 * _FINE, end.imag - 8 * _FINE), text, "black", self._fonts[False]
            )
            spot = end + 90 * _FINE
        data = io.BytesIO()
        self._image.reduce(_FINE).save(data, "PNG")
        return data.getvalue()


def _flat(*spots: complex) -> list[float]:
    return [value for spot in spots for value in (spot.real, spot.imag)]


def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    try:
        return ImageFont.truetype("DejaVuSans.ttf", size * _FINE)
    except OSError:
        try:
            return ImageFont.load_default(size * _FINE)
        except TypeError:  # before Pillow 10.1 it has one size
            return ImageFont.load_default()
