"""Straight lines among the cells of a grid. Points are (row, column), whole at cell centres.

A line is clear if every cell centre around it is passable, so that it cuts no corner. Shortest
ways bend only at the corners of obstacles, so a graph of those corners stands in for the far
larger grid: the simple subgoal graph of Uras, Koenig and Hernández (ICAPS 2013).
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Numbers = NDArray[np.int32]
Point = tuple[float, float]


def is_clear(passable: Mask, start: Point, end: Point) -> bool:
    if abs(end[0] - start[0]) < abs(end[1] - start[1]):
        passable, start, end = passable.T, (start[1], start[0]), (end[1], end[0])
    (top, first), (bottom, last) = sorted((start, end))
    rows = np.arange(math.floor(top), math.ceil(bottom) + 1)
    crossings = np.interp(rows, (top, bottom), (first, last)).round(9)
    columns = np.array([np.floor(crossings), np.ceil(crossings)], dtype=np.intp)
    return bool(
        passable[rows, columns].all()
        and passable[rows[1:], columns[:, :-1]].all()
        and passable[rows[:-1], columns[:, 1:]].all()
    )


def corners(passable: Mask) -> Mask:
    """The cells that touch an obstacle's corner diagonally."""
    found = np.zeros_like(passable)
    sides = (slice(None, -1), slice(1, None))
    for row, other_row in (sides, sides[::-1]):
        for column, other_column in (sides, sides[::-1]):
            beside = passable[other_row, column] & passable[row, other_column]
            found[row, column] |= beside & ~passable[other_row, other_column]
    return found & passable


def links(passable: Mask, nodes: Numbers) -> Numbers:
    """Two rows of node numbers: pairs with a clear line between them and no other node near it.

    `nodes` numbers the corners and any other passable cells, and is -1 elsewhere. The outermost
    cells must be impassable. Links go both ways, so four of the eight octants find them all.
    """
    views = [(passable, nodes), (passable[::-1], nodes[::-1])]
    views += [(mask.T, numbers.T) for mask, numbers in views]
    pairs = [pair for mask, numbers in views for pair in _octant_links(mask, numbers)]
    return np.concatenate([np.empty((2, 0), np.int32), *pairs], axis=1)


def _octant_links(passable: Mask, nodes: Numbers) -> Iterator[Numbers]:
    """Walk diagonally from all nodes at once, and at each step look along the row."""
    width = passable.shape[1]
    free, node = passable.ravel(), nodes.ravel()
    stops = np.flatnonzero((node >= 0) | (~free & np.roll(free, 1)))
    here = np.flatnonzero(node >= 0)
    origin, reach = node[here], np.full(len(here), width)
    while len(here):
        stop = stops[np.searchsorted(stops, here, side="right")]
        seen = (node[stop] >= 0) & (stop - here <= reach)
        yield np.array([origin[seen], node[stop[seen]]])
        reach = np.minimum(
            reach, stop - here - 1
        )  # what lies behind a stop is reached by way of it
        moved = free[here + 1] & free[here + width] & free[here + width + 1]
        here = here + width + 1
        met = moved & (node[here] >= 0)
        yield np.array([origin[met], node[here[met]]])
        here, origin, reach = (values[moved & ~met] for values in (here, origin, reach))
