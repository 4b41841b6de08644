from itertools import combinations

import numpy as np
from hypothesis import given

from ahasp_planner.traffic.geometry import close_pairs
from support.problems import seeds


def pairs(segments, apart, limit=10_000):
    found = close_pairs(*np.array(segments, dtype=complex).T, apart, limit)
    return found if found is None else {tuple(sorted(pair)) for pair in found.tolist()}


@given(seeds)
def test_close_pairs_are_those_that_dense_sampling_finds(seed):
    rng = np.random.default_rng(seed)
    segments = rng.uniform(0, 20, (8, 2)) + 1j * rng.uniform(0, 20, (8, 2))
    segments[0, 1] = segments[0, 0]  # a point
    found, samples = pairs(segments, 1.5), [np.linspace(a, b, 150) for a, b in segments]
    for one, other in combinations(range(8), 2):
        gap = np.abs(samples[one][:, None] - samples[other]).min()
        assert gap < 1.5 + 0.2 if (one, other) in found else gap >= 1.5


def test_long_segments_that_cross_are_close_though_their_ends_are_far():
    assert pairs([(-100, 100), (-100j, 100j)], 0.1) == {(0, 1)}


def test_segments_exactly_so_far_apart_are_not_close():
    assert pairs([(0, 10), (2j, 10 + 2j), (12, 20)], 2.0) == set()


def test_too_many_pairs_are_not_listed():
    assert pairs([(0, 1)] * 50, 1.0, limit=100) is None
