"""Straight lines that a lane could take: along the building's walls, and at right angles."""

import cmath
import math
from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from ahasp_planner.roadmap.plane import (
    Flags,
    Floats,
    Indexes,
    Points,
    Segments,
    runs,
    samples,
    segments,
)
from ahasp_planner.roadmap.room import Room

_MOST_WALL_POINTS = 8_000
_MOST_CELLS = 3_000_000
# In pitches:
_SHORTEST = 2.5
_OPEN_FLOOR = 3.0  # between the lines on one
_SPUR = 8.0


def main_direction(room: Room) -> complex:
    """The direction in which most of the walls line up, lengthwise or across."""
    walls = room.corners((room.field > room.step / 2) & (room.field < 1.2 * room.step))
    walls = walls[:: len(walls) // _MOST_WALL_POINTS + 1]
    # Without this, the cells' own rows would line up better than any wall.
    walls = walls + np.random.default_rng(0).uniform(0, room.step, (len(walls), 2)) @ (1, 1j)

    def sharpness(degrees: float, width: float) -> float:
        turned = walls / cmath.rect(width, math.radians(degrees))
        counts = (np.bincount((v - v.min()).astype(int)) for v in (turned.real, turned.imag))
        return sum(float(np.square(np.diff(c, prepend=0, append=0)).sum()) for c in counts)

    span = math.hypot(*room.field.shape) * room.step
    coarse, fine = max(span / 100, 2 * room.step), max(span / 2000, 2 * room.step)
    best = max(np.arange(-45, 45, 0.5).tolist(), key=lambda angle: sharpness(angle, coarse))
    best = max((best + np.arange(-12, 13) / 20).tolist(), key=lambda angle: sharpness(angle, fine))
    return cmath.rect(1, math.radians(best)) if abs(best) > 0.3 else 1


def aisle_lines(room: Room, direction: complex, stations: Points) -> tuple[Segments, Floats]:
    """The middles of the aisles, and what a metre of each costs more than one of the best.

    Those have room for two lanes past the stations. The next have it for one, and the last run
    wherever a robot fits.
    """
    frame = _Frame(room, direction)
    clearance = room.at(frame.places())
    slack = frame.step**2 / 4  # for what lies between two places
    easy, tight = (clearance**2 - slack >= (1.001 * r) ** 2 for r in (room.ease, room.need))
    easy &= ~frame.around(stations, room.touch)
    wide = ndimage.minimum_filter(easy, 2 * math.ceil(room.pitch / 2 / frame.step) + 1)
    pitch, lines, surcharges = room.pitch / frame.step, [], []
    for across in (False, True):
        chosen = np.zeros((0, 3), np.intp)
        for mask, near, surcharge in ((wide, 0, 0.0), (easy, pitch / 2, 0.3), (tight, pitch, 0.5)):
            new = list(_middles(mask.T if across else mask, pitch, chosen, near))
            chosen = np.concatenate([chosen, np.array(new, np.intp).reshape(-1, 3)])
            surcharges += [surcharge] * len(new)
        rows, ends = chosen[:, :1], chosen[:, 1:]
        lines.append(frame.place(rows + 1j * ends if across else ends + 1j * rows))
    return np.concatenate(lines), np.array(surcharges)


def spurs(room: Room, direction: complex, stations: Points) -> Segments:
    """From each station, as far as it gets in the four directions."""
    rays = [(at, at + direction * 1j**k * _SPUR * room.pitch) for at in stations for k in range(4)]
    found = []
    for ray in segments(rays):
        points, _ = samples(ray[None], room.step)
        fits = room.fits(np.column_stack((points[:-1], points[1:])))
        if reach := len(fits) if fits.all() else int(fits.argmin()):
            found.append((points[0], points[reach]))
    return segments(found)


class _Frame:
    """Rows and columns of places over the whole room, turned to a direction."""

    def __init__(self, room: Room, direction: complex) -> None:
        rows, columns = room.field.shape
        box = np.array([0, columns, 1j * rows, columns + 1j * rows]) * room.step / direction
        low, size = complex(box.real.min(), box.imag.min()), (np.ptp(box.imag), np.ptp(box.real))
        self.step = max(room.step, room.need / 8, math.sqrt(size[0] * size[1] / _MOST_CELLS))
        self._zero, self._unit = room.origin + low * direction, self.step * direction
        self._shape = math.ceil(size[0] / self.step), math.ceil(size[1] / self.step)

    def place(self, cells: Points) -> Points:
        return self._zero + cells * self._unit

    def places(self) -> Points:
        return self.place(np.arange(self._shape[1]) + 1j * np.arange(self._shape[0])[:, None])

    def around(self, points: Points, radius: float) -> Flags:
        cells, apart = (points - self._zero) / self._unit, np.ones(self._shape, np.bool_)
        rows, columns = np.round([cells.imag, cells.real]).astype(int)
        apart[rows.clip(0, self._shape[0] - 1), columns.clip(0, self._shape[1] - 1)] = False
        gaps: Floats = ndimage.distance_transform_edt(apart, self.step)
        return gaps < radius + 0.7 * self.step


def _middles(mask: Flags, pitch: float, known: Indexes, near: float) -> Iterator[Indexes]:
    """Runs of the mask that stand for all others, but for those `near` a `known` one.

    The longest run left is widened to a band, as far as the runs beside it are nearly as long.
    """
    every = runs(mask)
    every = every[every[:, 2] - every[:, 1] >= _SHORTEST * pitch]
    rows, firsts, lasts = every.T
    row_starts = np.searchsorted(rows, np.arange(len(mask) + 1))
    left = np.ones(len(every), np.bool_)

    def between(low: float, high: float) -> slice:
        return slice(*row_starts[np.clip([math.ceil(low), int(high) + 1], 0, len(mask))])

    def cover(low: float, high: float, first: int, last: int) -> None:
        some = between(low, high)
        left[some] &= (firsts[some] < first - pitch / 2) | (lasts[some] > last + pitch / 2)

    def beside(run: int, way: int) -> Iterator[int]:
        row, slack = rows[run] + way, min(pitch, (lasts[run] - firsts[run]) / 8)
        while True:
            some = between(row, row)
            long = (firsts[some] <= firsts[run] + slack) & (lasts[some] >= lasts[run] - slack)
            if not (long & left[some]).any():
                return
            yield some.start + int(long.argmax())
            row += way

    for row, first, last in known.tolist():
        cover(row - near, row + near, first, last)
    for run in np.argsort(firsts - lasts, kind="stable").tolist():
        if left[run]:
            band = [*reversed(list(beside(run, -1))), run, *beside(run, 1)]
            each_side = round(len(band) / 2 / (_OPEN_FLOOR * pitch))
            shares = np.linspace(0, 1, 2 * each_side + 1) if each_side else np.array([0.5])
            yield from every[[band[round(share * (len(band) - 1))] for share in shares]]
            cover(rows[band[0]] - pitch / 2, rows[band[-1]] + pitch / 2, firsts[run], lasts[run])
