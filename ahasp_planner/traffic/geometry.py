"""Which of many line segments come close to each other. Points are complex numbers."""

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]

MAX_SAMPLES = 200_000


def close_pairs(starts: Points, ends: Points, apart: float, limit: int) -> NDArray[np.intp] | None:
    """The pairs of segments less than `apart` from each other, or None if over `limit` may be."""
    from scipy.spatial import cKDTree

    # Two segments can be close only if two of the points that sample them are.
    lengths = np.abs(ends - starts)
    step = max(apart, lengths.sum() / MAX_SAMPLES)
    counts = np.maximum(1, np.ceil(lengths / step)).astype(np.intp)
    owners = np.repeat(np.arange(len(starts)), counts)
    ranks = np.arange(len(owners)) - np.repeat(np.cumsum(counts) - counts, counts)
    samples = starts[owners] + (ends - starts)[owners] * (ranks + 0.5) / counts[owners]
    tree = cKDTree(np.column_stack((samples.real, samples.imag)))
    if tree.count_neighbors(tree, apart + step) > 2 * limit:
        return None
    near = owners[tree.query_pairs(apart + step, output_type="ndarray")]
    one, other = np.divmod(np.unique(near[:, 0] * len(starts) + near[:, 1]), len(starts))
    gaps = _between(starts[one], ends[one], starts[other], ends[other])
    close = (gaps < apart - 1e-9) & (one != other)
    return np.column_stack((one[close], other[close]))


def _between(a: Points, b: Points, c: Points, d: Points) -> NDArray[np.float64]:
    """The distance from the segment a-b to the segment c-d."""
    cross = (_side(a, b, c) * _side(a, b, d) < 0) & (_side(c, d, a) * _side(c, d, b) < 0)
    ends = [_to_point(a, b, c), _to_point(a, b, d), _to_point(c, d, a), _to_point(c, d, b)]
    return np.where(cross, 0.0, np.min(ends, axis=0))


def _side(a: Points, b: Points, point: Points) -> NDArray[np.float64]:
    """1 to the left of a-b, -1 to its right, and 0 on its line, give or take rounding."""
    area = ((b - a).conj() * (point - a)).imag
    return np.where(np.abs(area) < 1e-9, 0.0, np.sign(area))


def _to_point(a: Points, b: Points, point: Points) -> NDArray[np.float64]:
    along = ((b - a).conj() * (point - a)).real / np.maximum(np.abs(b - a) ** 2, 1e-18)
    return np.asarray(np.abs(a + (b - a) * np.clip(along, 0.0, 1.0) - point), dtype=np.float64)
