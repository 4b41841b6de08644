"""Travel times with braking and turning, against sums done by hand."""

import math
from dataclasses import replace

import pytest

from ahasp_planner.model import Fleet, MatrixSite, OpenSite, Problem, Station, Traffic
from support.lanes import site_of

HALT, QUARTER = 2.0, math.pi  # seconds, and for a quarter turn
CORNER = HALT + QUARTER
SPURS = {"A": (0, -2), "J": (0, 0), "M": (5, 0.1), "K": (10, 0), "B": (10, 2)}
LANES = ["A-J", "J-M", "M-K", "K-B"]


def plant(site, **keys):
    home = next(iter(site.stations))
    keys = {"speed": 1.0, "acceleration": 0.5, "turn_rate": 0.5, **keys}
    return Problem(site, Fleet({"c": home}, {"s": home}, **keys))


def lost(problem, start, end):
    assert problem.travel.times([start, end])[0, 1] == problem.travel.time(start, end)
    return problem.travel.time(start, end) - problem.travel.distance(start, end)


def test_a_way_has_the_turn_out_of_a_dead_end_its_corners_and_the_halt_at_its_end():
    site, corners = site_of(SPURS, LANES), 2 * CORNER  # the bend at M is driven through
    assert lost(plant(site), "A", "B") == pytest.approx(2 * QUARTER + corners + HALT, abs=0.1)
    assert lost(plant(site, reverses=True), "A", "B") == pytest.approx(corners + HALT, abs=0.2)
    assert lost(plant(site), "A", "A") == 0


def test_a_bend_above_the_limit_is_a_corner():
    site = site_of(SPURS, LANES)
    more = lost(plant(site, max_bend=0.01), "A", "B") - lost(plant(site), "A", "B")
    assert more == pytest.approx(HALT + 0.04 / 0.5, abs=0.001)


def test_the_turns_to_and_from_a_yaw_count():
    problem = plant(site_of({"A": (0, 0, math.pi / 2), "B": (10, 0, math.pi)}, ["A-B"]))
    assert lost(problem, "A", "B") == pytest.approx(QUARTER + HALT + 2 * QUARTER)
    assert lost(problem, "B", "A") == pytest.approx(HALT + QUARTER)


def test_the_quickest_way_is_no_longer_the_shortest():
    points = {"A": (0, 0), "z": (2, 1), "y": (4, -1), "x": (6, 1), "B": (8, 0), "far": (4, 5)}
    site = site_of(points, one_way=["A-z", "z-y", "y-x", "x-B", "A-far", "far-B", "B-A"])
    problem = plant(site, reverses=True)
    assert [at.name for at in problem.travel.path("A", "B")] == ["A", "far", "B"]
    assert problem.travel.distance("A", "B") > site.distance("A", "B")


def test_a_lane_of_no_length_hides_no_corner():
    joined = site_of({**SPURS, "L": SPURS["K"]}, ["A-J", "J-M", "M-K", "K-L", "L-B"])
    expected = lost(plant(site_of(SPURS, LANES)), "A", "B")
    assert lost(plant(joined), "A", "B") == pytest.approx(expected)


def test_off_lanes_the_longest_turn_counts_unless_a_yaw_says_how_a_carrier_stands():
    stations = [Station("A", 0, 0), Station("B", 10, 0, math.pi / 2)]
    assert lost(plant(OpenSite(stations)), "A", "B") == pytest.approx(3 * QUARTER + HALT)
    assert lost(plant(OpenSite(stations)), "B", "A") == pytest.approx(QUARTER + HALT)
    matrix = MatrixSite(map(Station, "AB"), [[0, 7], [7, 0]])
    assert lost(plant(matrix, reverses=True), "A", "B") == pytest.approx(QUARTER + HALT)


def test_carriers_that_do_not_drive_through_halt_every_ten_seconds():
    problem = plant(site_of({"A": (0, 0), "B": (100, 0)}, ["A-B"]), reverses=True)
    through, stopping = Traffic(0.5, drive_through=("c",)), Traffic(0.5)
    assert lost(replace(problem, traffic=through), "A", "B") == pytest.approx(HALT)
    assert lost(replace(problem, traffic=stopping), "A", "B") == pytest.approx(11 * HALT)
