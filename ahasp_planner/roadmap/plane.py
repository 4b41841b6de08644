"""Points and segments. An array of segments has a row for each: its start and its end."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ahasp_planner.model import InputError
from ahasp_planner.traffic.geometry import close_pairs

Points = NDArray[np.complex128]
Segments = NDArray[np.complex128]
Floats = NDArray[np.float64]
Indexes = NDArray[np.intp]
Flags = NDArray[np.bool_]

HAIR = 1e-4  # metres between two points that are one
PARALLEL = 0.3  # the sine of the angle up to which two segments run side by side
MAX_CROSSINGS = 5_000_000


class Mesh(NamedTuple):
    """Segments cut wherever they meet. Each edge points the way of its owner."""

    points: Points
    edges: Indexes
    owners: Indexes

    def segments(self) -> Segments:
        return self.points[self.edges]


def segments(pairs: ArrayLike) -> Segments:
    return np.array(pairs, np.complex128).reshape(-1, 2)


def xy(points: Points) -> Floats:
    return np.column_stack((points.real, points.imag))


def lengths(lines: Segments) -> Floats:
    return np.asarray(np.abs(lines[:, 1] - lines[:, 0]), np.float64)


def headings(lines: Segments) -> Points:
    return (lines[:, 1] - lines[:, 0]) / np.maximum(lengths(lines), 1e-12)


def distances(points: Points | complex, lines: Segments) -> Floats:
    """From points to segments, which NumPy broadcasts against each other."""
    start, along = lines[..., 0], lines[..., 1] - lines[..., 0]
    share = ((points - start) * along.conj()).real / np.maximum(np.abs(along) ** 2, 1e-18)
    return np.asarray(np.abs(start + along * share.clip(0, 1) - points), np.float64)


def nearest(points: Points, lines: Segments) -> Floats:
    """For each segment, the distance to the nearest of the points."""
    found = np.full(len(lines), np.inf)
    for point in points:
        np.minimum(found, distances(point, lines), out=found)
    return found


def gaps(points: Points, lines: Segments) -> Floats:
    """For each point, the distance to the nearest of the segments."""
    found = np.full(len(points), np.inf)
    for line in lines:
        np.minimum(found, distances(points, line), out=found)
    return found


def samples(lines: Segments, step: float) -> tuple[Points, Indexes]:
    """Points at most `step` apart from end to end of each, and where each one's points begin."""
    counts = np.ceil(lengths(lines) / step).astype(np.intp).clip(1) + 1
    firsts = np.cumsum(counts) - counts
    ranks = np.arange(counts.sum()) - np.repeat(firsts, counts)
    steps = (lines[:, 1] - lines[:, 0]) / (counts - 1)
    return np.repeat(lines[:, 0], counts) + np.repeat(steps, counts) * ranks, firsts


def runs(flags: Flags) -> Indexes:
    """Each run of true values along the rows, as its row, its first column and its last."""
    rows, columns = np.nonzero(np.diff(np.atleast_2d(flags), prepend=False, append=False))
    return np.column_stack((rows[::2], columns[::2], columns[1::2] - 1))


def matrix(edges: Indexes, weights: Floats | float, size: int) -> csr_matrix:
    values = np.broadcast_to(weights, len(edges))
    return csr_matrix((values, (edges[:, 0], edges[:, 1])), (size, size))


def groups(edges: Indexes, size: int, connection: str = "weak") -> Indexes:
    """A number that nodes share if the edges join them."""
    labels = connected_components(matrix(edges, 1.0, size), connection=connection)[1]
    return np.asarray(labels, np.intp)


def mesh(lines: Segments, stops: Points) -> tuple[Mesh, Indexes]:
    """Cut also at the stops, and give the node of each. Segments on each other keep their edges."""
    lines = np.concatenate([stops.repeat(2).reshape(-1, 2), lines])
    near = np.clip(lengths(lines).mean() / 8, HAIR, 1.0)  # those that touch are found faster so
    pairs = close_pairs(lines[:, 0], lines[:, 1], near, MAX_CROSSINGS)
    if pairs is None:
        raise InputError("the map is too intricate: crop it, or clean it of specks")
    one, other = np.concatenate([pairs, pairs[:, ::-1]]).T
    ahead = headings(lines)
    sines = (ahead[one] * ahead[other].conj()).imag
    owners, cuts = [np.arange(len(lines)).repeat(2)], [lines.ravel()]
    touched = np.abs(sines) < 1e-9
    for own, end in zip(lines[one].T, lines[other].T, strict=True):
        on_it = distances(end, lines[one]) < HAIR
        touched |= on_it | (distances(own, lines[other]) < HAIR)
        owners.append(one[on_it])
        cuts.append(end[on_it])
    one, other, sines = one[~touched], other[~touched], sines[~touched]
    reach = ((lines[other, 0] - lines[one, 0]) * ahead[other].conj()).imag / sines
    crossings = lines[one, 0] + ahead[one] * reach
    real = np.maximum(distances(crossings, lines[one]), distances(crossings, lines[other])) < HAIR
    owner, cut = np.concatenate([*owners, one[real]]), np.concatenate([*cuts, crossings[real]])

    node = groups(cKDTree(xy(cut)).query_pairs(HAIR, output_type="ndarray"), len(cut))
    points, own = cut[np.unique(node, return_index=True)[1]], node[: 2 * len(stops) : 2]
    order = np.lexsort(((cut * ahead[owner].conj()).real, owner))
    owner, node = owner[order], node[order]
    kept = (owner[1:] == owner[:-1]) & (node[1:] != node[:-1])
    return Mesh(
        points, np.column_stack((node[:-1], node[1:]))[kept], owner[1:][kept] - len(stops)
    ), own
