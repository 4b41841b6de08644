"""Nav2's costmap filters: where robots must or should keep out, and where they drive slowly."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ahasp_planner.model.cells import Grid
from ahasp_planner.roadmap.plane import Floats, Points, Segments, samples, segments

LETHAL = 100


@dataclass(frozen=True, eq=False)
class Layer:
    """A number for each cell, laid out like a `Grid`. Beyond its edge it is 0."""

    values: Floats
    resolution: float
    origin: complex

    def at(self, points: Points) -> Floats:
        place = (points - self.origin) / self.resolution
        rows, columns = np.floor([place.imag, place.real]).astype(np.intp)
        height, width = self.values.shape
        inside = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
        return np.where(inside, self.values[rows * inside, columns * inside], 0.0)


@dataclass(frozen=True)
class Zones:
    """`keepout` has costs up to `LETHAL`. `speeds` has limits in m/s, and 0 where there is none."""

    keepout: Layer | None = None
    speeds: Layer | None = None
    top_speed: float = 1.0

    def closed(self, grid: Grid) -> Grid:
        """The map, less each cell that any part of a lethal one lies on."""
        if not (layer := self.keepout):
            return grid
        lethal, shift = layer.values >= LETHAL, complex(*grid.origin[:2]) - layer.origin
        for axis, start in enumerate((shift.imag, shift.real)):
            borders = start + np.arange(grid.free.shape[axis] + 1) * grid.resolution
            borders = (borders / layer.resolution).round(4).clip(0, lethal.shape[axis])
            low, high = np.floor(borders[:-1]).astype(int), np.ceil(borders[1:]).astype(int)
            counts = np.insert(lethal.cumsum(axis, np.int32), 0, 0, axis)
            lethal = counts.take(high, axis) > counts.take(low, axis)
        return replace(grid, free=grid.free & ~lethal)

    def limits(self, points: Points) -> Floats:
        """The speed to keep to at each point."""
        given = self.speeds.at(points) if self.speeds else np.zeros(len(points))
        return np.where(given > 0, given.clip(0, self.top_speed), self.top_speed)

    def tolls(self, lines: Segments, step: float) -> Floats:
        """How many plain metres a metre of each segment is worth. Half of that is for its time."""
        points, firsts = samples(lines, step)
        tolls = (1 + self.top_speed / self.limits(points)) / 2
        if self.keepout:
            tolls += 10 * self.keepout.at(points) / LETHAL
        return np.asarray(np.add.reduceat(tolls, firsts) / np.diff(firsts, append=len(points)))

    def parts(
        self, start: complex, end: complex, shortest: float
    ) -> list[tuple[complex, complex, float | None]]:
        """A lane, cut where its speed limit changes. A part that is too short joins the more
        similar of its neighbours, at the lower of their limits."""
        if not self.speeds:
            return [(start, end, None)]
        if (start.real, start.imag) > (end.real, end.imag):  # the same cuts both ways
            return [(b, a, speed) for a, b, speed in self.parts(end, start, shortest)]
        points, _ = samples(segments([start, end]), step := self.speeds.resolution / 4)
        limits = np.minimum(self.limits(points[:-1]), self.limits(points[1:]))
        firsts = np.flatnonzero(np.diff(limits, prepend=0))
        while True:
            speeds, sizes = np.minimum.reduceat(limits, firsts), np.diff(firsts, append=len(limits))
            part, jumps = (
                int(sizes.argmin()),
                np.abs(np.diff(speeds, prepend=np.inf, append=np.inf)),
            )
            if not jumps.all():
                firsts = firsts[jumps[:-1] > 0]
            elif len(firsts) > 1 and sizes[part] * step < shortest:
                firsts = np.delete(firsts, part + int(jumps[part + 1] < jumps[part]))
            else:
                break
        cuts = [start, *points[firsts[1:]].tolist(), end]
        return [
            (
                a,
                b,
                max(math.floor(speed * 1000 + 1e-6), 1) / 1000 if speed < self.top_speed else None,
            )
            for (a, b), speed in zip(pairwise(cuts), speeds.tolist(), strict=True)
        ]
