import cmath
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ahasp_planner.model import Station
from ahasp_planner.model.cells import Grid
from ahasp_planner.model.grid import GridSite
from support.halls import Drawn, gap, hall, random_hall, turned

RACKS = hall(30, 16, (5, 4, 25, 6), (5, 10, 25, 12))
BY_THE_RACKS = {"A": 0.6 + 0.6j, "B": 29.4 + 15.4j, "C": 15 + 6.5j, "D": 20 + 12.5j, "E": 8 + 3.5j}


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_lanes_keep_their_clearance_and_join_all_that_a_robot_can(seed):
    grid, places, radius = random_hall(seed)
    drawn = Drawn(grid, places, radius, carriers=2)
    assert drawn.clearance() >= radius
    assert not drawn.graph or nx.is_strongly_connected(drawn.graph)
    assert all(
        gap(drawn.place[name], *lane) >= 2 * radius
        for name in drawn.parking
        for lane in drawn.lanes()
        if abs(drawn.place[name] - lane[0]) > 4 * radius < abs(drawn.place[name] - lane[1])
    )
    parted = [name for name, cause in drawn.roadmap.unserved.items() if "no way" in cause]
    walled = Grid(
        np.pad(grid.free, 1), grid.resolution, (*np.subtract(grid.origin[:2], grid.resolution), 0)
    )
    for name in parted:
        ends = [
            Station(end, places[end].real, places[end].imag)
            for end in (name, next(iter(drawn.graph)))
        ]
        try:
            site = GridSite(ends, walled, radius + grid.resolution)
        except ValueError:  # they are too near a wall to tell
            continue
        assert site.distance(*site.stations) == math.inf


@pytest.mark.parametrize(("width", "side_by_side"), [(1.5, False), (2.2, True), (5, True)])
def test_an_aisle_has_a_lane_each_way_if_there_is_room(width, side_by_side):
    middle = 1j * width / 2
    drawn = Drawn(hall(30, width), {"A": 1 + middle, "B": 29 + middle})
    crossing = sorted(
        (a.imag, b.real > a.real) for a, b in drawn.lanes() if (a.real < 15) != (b.real < 15)
    )
    (low, eastwards), (high, _) = crossing
    assert (high - low >= 0.8 and eastwards) if side_by_side else high == low
    assert len(drawn.roadmap.junctions) <= 6


@pytest.mark.parametrize("degrees", [0, 20, -37])
def test_few_lanes_follow_the_aisles_of_a_turned_map(degrees):
    drawn = Drawn(*turned(RACKS, BY_THE_RACKS, degrees))
    legs = np.array([end - start for start, end in drawn.lanes()]) / cmath.rect(
        1, math.radians(degrees)
    )
    square = np.abs(np.angle(legs**4)) < 4 * math.radians(1)
    assert np.abs(legs[square]).sum() > 0.9 * np.abs(legs).sum()
    assert len(drawn.roadmap.junctions) < 40 and drawn.clearance() >= 0.4
    assert nx.shortest_path_length(drawn.graph, "A", "B", "weight") < 1.1 * (28.8 + 14.8)


def test_a_winding_passage_is_followed():
    rows, columns = np.indices((120, 120)) * 0.1
    ring = np.abs(np.hypot(rows, columns) - 10) < 0.6
    drawn = Drawn(Grid(ring, 0.1), {"A": 10 + 0.6j, "B": 0.6 + 10j})
    assert drawn.all_reach_each_other() and drawn.clearance() >= 0.4
    assert len(drawn.roadmap.junctions) < 12


@pytest.mark.parametrize(
    ("grid", "places"),
    [
        (hall(24, 3), {f"S{x}": x + 1.5j for x in range(2, 24, 5)}),
        (hall(20, 8, (2, 1.2, 18, 6.8)), {"A": 4 + 0.6j, "B": 10 + 0.6j, "C": 16 + 0.6j}),
        (hall(12, 12, (0, 1.7, 10.3, 12)), {"A": 1 + 0.8j, "B": 11.2 + 11j, "corner": 11.5 + 0.5j}),
        random_hall(158)[:2],
    ],
    ids=["in the middle of an aisle", "round a block", "in a corner", "close behind another"],
)
def test_there_is_a_way_round_each_station(grid, places):
    drawn = Drawn(grid, places)
    assert all(drawn.all_reach_each_other([name]) for name in places)


def test_parking_is_added_until_there_is_enough_and_is_in_nobodys_way():
    drawn = Drawn(RACKS, BY_THE_RACKS | {"park_1": 15 + 1.9j}, carriers=5, parking=["park_1"])
    assert drawn.parking == [f"park_{number}" for number in range(1, 6)]
    assert drawn.all_reach_each_other(drawn.parking)
    assert all(drawn.graph.degree(name) == 2 for name in drawn.parking)


def test_stations_that_cannot_be_served_have_a_cause():
    grid = hall(20, 6, (14, 0, 15, 2.7), (14, 3.3, 15, 6))
    places = {
        "A": 1 + 3j,
        "B": 12 + 3j,
        "out": -1 + 3j,
        "in": 14.5 + 1j,
        "near": 5 + 0.2j,
        "shut": 18 + 3j,
    }
    drawn = Drawn(grid, places)
    assert {name: cause.split(";")[0] for name, cause in drawn.roadmap.unserved.items()} == {
        "out": "is outside the map",
        "in": "is in an obstacle or in unknown space",
        "near": "is within robot_radius of an obstacle",
        "shut": "no way to A is wide enough for robot_radius",
    }
    assert drawn.roadmap.unserved["near"].endswith("x: 5.000, y: 0.450")
    assert nx.has_path(drawn.graph, "A", "B")


@pytest.mark.parametrize(
    "places", [{"A": 2 + 2j}, {"A": 2 + 2j, "B": 2 + 2j}, {"A": 2 + 2j, "B": 2.01 + 2j}]
)
def test_stations_at_one_place(places):
    drawn = Drawn(hall(8, 6), places, carriers=1)
    assert nx.is_strongly_connected(drawn.graph) and len(drawn.parking) == 1


def test_a_map_with_no_room():
    drawn = Drawn(Grid(np.zeros((9, 9), bool), 0.1), {"A": 0.5 + 0.5j})
    assert "fits nowhere" in drawn.roadmap.unserved["A"]
