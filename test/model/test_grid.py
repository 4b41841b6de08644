import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, pairwise, permutations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from ahasp_planner.model import InputError, Station
from ahasp_planner.model.cells import Grid
from ahasp_planner.model.grid import GridSite
from ahasp_planner.model.sight import corners, is_clear, links
from support.problems import seeds


def drawn(*rows, radius=0.0):
    """A site of 1 m cells, the first row at the bottom. Letters are stations, and # is a wall."""
    cells = np.array([list(row) for row in rows])
    places = np.argwhere(np.char.isalpha(cells))
    stations = [Station(str(cells[row, column]), column + 0.5, row + 0.5) for row, column in places]
    return GridSite(stations, Grid(cells != "#", 1.0), radius)


def random_free(rng, size=16):
    free = rng.random((size, size + 5)) > rng.choice([0.01, 0.05, 0.25])
    for row, column in rng.integers(0, size, (2, 2)):
        free[row : row + rng.integers(1, 4), column : column + rng.integers(1, 9)] = False
    return free


def clearance(free, x, y):
    """The distance from a point to the nearest part of a blocked 1 m cell."""
    gaps = np.maximum(np.abs(np.argwhere(~free) + 0.5 - (y, x)) - 0.5, 0)
    return np.hypot(*gaps.T).min()


def cell_graph(fits):
    """Steps to the eight neighbours, none past a corner."""
    graph = nx.Graph()
    graph.add_nodes_from(fits)
    for (row, column), (up, across) in product(fits, [(0, 1), (1, 0), (1, 1), (1, -1)]):
        if {(row + up, column), (row, column + across), (row + up, column + across)} <= fits:
            graph.add_edge(
                (row, column), (row + up, column + across), weight=math.hypot(up, across)
            )
    return graph


@given(seeds)
def test_ways_keep_the_radius_and_are_no_longer_than_cell_by_cell(seed):
    rng = np.random.default_rng(seed)
    free, radius = random_free(rng), rng.choice([0.3, 0.6, 1.2, 1.6])
    cells = map(tuple, np.argwhere(free).tolist())
    fits = [(row, col) for row, col in cells if clearance(free, col + 0.5, row + 0.5) >= radius]
    chosen = {f"S{index}": fits[index] for index in rng.permutation(len(fits))[:4]}
    stations = [Station(name, col + 0.5, row + 0.5) for name, (row, col) in chosen.items()]
    site, reference = GridSite(stations, Grid(free, 1.0), radius), cell_graph(set(fits))
    for start, end in combinations(chosen, 2):
        if not nx.has_path(reference, chosen[start], chosen[end]):
            assert site.distance(start, end) == math.inf
            continue
        path = site.path(start, end)
        assert site.path(end, start) == path[::-1]
        assert (path[0].name, path[-1].name) == (start, end)
        length = sum(a.line_to(b) for a, b in pairwise(path))
        assert site.distance(end, start) == pytest.approx(length)
        assert length <= nx.dijkstra_path_length(reference, chosen[start], chosen[end]) + 1e-9
        for a, b in pairwise(path):
            for x, y in np.linspace((a.x, a.y), (b.x, b.y), 12):
                assert clearance(free, x, y) >= radius - 1e-9


@given(seeds)
def test_every_link_is_a_clear_line(seed):
    passable = np.pad(random_free(np.random.default_rng(seed), 9), 1)
    cells = np.argwhere(corners(passable))
    nodes = np.full(passable.shape, -1, np.int32)
    nodes[tuple(cells.T)] = range(len(cells))
    for pair in links(passable, nodes).T:
        assert is_clear(passable, *map(tuple, cells[pair]))


def test_open_floor_is_crossed_in_one_straight_line():
    site = drawn("A......", ".......", "......B")
    assert [point.name for point in site.path("A", "B")] == ["A", "B"]
    assert site.distance("A", "B") == pytest.approx(math.hypot(6, 2))
    assert site.distance("A", "A") == 0


def test_a_station_on_the_way_is_no_waypoint():
    assert len(drawn("A.B.C.D").path("A", "D")) == 2


def test_no_corner_is_cut():
    assert drawn("A#", ".B").distance("A", "B") == 2
    assert drawn("A#", "#B").distance("A", "B") == math.inf


@pytest.mark.parametrize(("radius", "passes"), [(1.5, True), (1.51, False)])
def test_a_door_must_be_twice_the_radius_wide(radius, passes):
    site = drawn("...A...", *["......."] * 2, "##...##", *["......."] * 2, "...B...", radius=radius)
    assert (site.distance("A", "B") == 6) is passes
    assert (site.group("A") == site.group("B")) is passes


def test_stations_keep_their_exact_places():
    stations = [Station("A", 0.1, 0.2, yaw=1.0), Station("B", 0.4, 0.6), Station("C", 2.9, 0.2)]
    site = GridSite(stations, Grid(np.ones((3, 3), bool), 1.0), 0.0)
    assert site.path("B", "A")[-1] == stations[0]
    for start, end in permutations("ABC", 2):
        length = sum(a.line_to(b) for a, b in pairwise(site.path(start, end)))
        assert site.distance(start, end) == pytest.approx(length)


def test_origin_and_its_yaw_place_the_grid():
    grid = Grid(np.array([[True, True], [False, True]]), 0.5, (10.0, 20.0, math.pi / 2))
    site = GridSite([Station("A", 9.75, 20.25), Station("B", 9.25, 20.75)], grid, 0.0)
    _, bend, _ = site.path("A", "B")
    assert (bend.x, bend.y, site.distance("A", "B")) == pytest.approx((9.75, 20.75, 1.0))


@pytest.mark.parametrize(
    ("x", "cause"),
    [(-0.1, "outside the map"), (4.0, "outside"), (0.5, "in an obstacle"), (1.5, "robot_radius")],
)
def test_a_misplaced_station_is_told_where_it_would_fit(x, cause):
    grid = Grid(np.array([[False, True, True, True]]), 1.0)
    with pytest.raises(InputError, match=rf"stations.A: .*{cause}.*x: [23].500, y: 0.500"):
        GridSite([Station("A", x, 0.5)], grid, 1.0)


def test_a_copy_read_from_two_threads_gives_the_same_ways():
    site = drawn("A..#..B", "...#...", ".C...#D")
    copy, pairs = pickle.loads(pickle.dumps(site)), list(permutations("ABCD", 2))
    with ThreadPoolExecutor(2) as pool:
        paths = list(pool.map(lambda pair: copy.path(*pair), pairs[::-1]))
    assert paths[::-1] == [site.path(*pair) for pair in pairs]


def test_a_bend_that_a_later_one_makes_needless_is_left_out():
    assert len(drawn("A...#...", "........", "........", "#......B").path("A", "B")) == 2
