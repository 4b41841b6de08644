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


@given(seeds)
def test_travel_times_are_those_along_the_path_within_its_limits(seed):
    rng = random.Random(seed)
    names = [str(index) for index in range(7)]
    lanes = {
        ends: Lane(*ends, rng.choice([0, 1, 2, 40]), rng.choice([None, 0.5, 1.0, 3.0]))
        for ends in rng.sample(list(product(names, repeat=2)), 14)
    }
    site = LaneSite(map(Station, names), lanes.values())
    times = site.travel_times(names, 2.0)
    for start, end in product(names, repeat=2):
        expected = math.inf if start != end else 0.0
        if start != end and site.distance(start, end) < math.inf:
            taken = [lanes[a.name, b.name] for a, b in pairwise(site.path(start, end))]
            expected = sum(lane.length / min(lane.speed or 2.0, 2.0) for lane in taken)
        assert site.travel_time(start, end, 2.0) == times[int(start), int(end)] == expected


@pytest.mark.parametrize(("slow", "quick"), ["BC", "CB"])
def test_of_two_ways_of_one_length_the_quicker_is_taken(slow, quick):
    lanes = [Lane("A", slow, 5, 0.5), Lane(slow, "D", 5), Lane("A", quick, 5), Lane(quick, "D", 5)]
    site = LaneSite(map(Station, "ABCD"), lanes)
    assert [point.name for point in site.path("A", "D")] == ["A", quick, "D"]
    assert site.travel_time("A", "D", 1.0) == 10
