import math
import pickle
import random
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from ahasp_planner.model import InputError, Lane, LaneSite, Station
from support.problems import seeds


@given(seeds)
def test_paths_are_shortest_whatever_lengths_the_lanes_state(seed):
    rng = random.Random(seed)
    stations = [Station(str(index), rng.uniform(0, 50), rng.uniform(0, 50)) for index in range(7)]
    lengths, lanes = np.full((7, 7), math.inf), []
    for _ in range(14):
        start, end, length = rng.randrange(7), rng.randrange(7), rng.choice([0, 1, 2, 40, 90])
        lanes.append(Lane(str(start), str(end), length))
        lengths[start, end] = min(lengths[start, end], length)
    site = pickle.loads(pickle.dumps(LaneSite(stations, lanes)))
    expected = floyd_warshall(csgraph_from_dense(lengths, null_value=math.inf))
    assert site.distances(list(site.stations)).tolist() == expected.tolist()
    for start, end in product(range(7), repeat=2):
        both_ways = expected[start, end] + expected[end, start] < math.inf
        assert (site.group(str(start)) == site.group(str(end))) == both_ways
        if start != end and expected[start, end] < math.inf:
            path = [int(point.name) for point in site.path(str(start), str(end))]
            assert sum(lengths[leg] for leg in pairwise(path)) == expected[start, end]


def test_the_direction_with_no_way_is_named():
    site = LaneSite([Station("A"), Station("B", 1)], [Lane("A", "B")])
    for name, home in ("AB", "BA"):
        with pytest.raises(InputError, match="no way from 'B' to 'A'"):
            site.check_usable(name, home)
