"""The judge must be able to find fault, so here it is shown bad driving."""

import pytest

from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.gazebo.body import Sighting
from ahasp_planner.gazebo.link import Frame
from ahasp_planner.gazebo.record import Record
from ahasp_planner.model import Fleet, OpenSite, Problem, Station

A, B, C, D = Station("A"), Station("B", 4, 0), Station("C", 4, 3), Station("D", 6, 0)


def judge(path, points, touches=()):
    plant = Problem(OpenSite([A, B, C, D]), Fleet({"c1": "A", "c2": "D"}, {"s": "A"}), ())
    record = Record(plant, "8")
    record.zero = 0.0
    move = Command(1, CommandType.MOVE, "", "", "A", path[-1].name, 0.0, 0.0, path=path)
    record.began("c1", move, 0.0)
    for time, (x, y) in enumerate(points, 1):
        agvs = {"c1": Sighting(time, x, y, 0), "c2": Sighting(time, 6, 0, 0)}
        record.see(Frame(time, agvs, touches))
    record.close({})
    return record


def test_it_measures_an_overshoot_though_the_carrier_comes_back():
    figures = judge((A, B), [(2, 0.1), (4.3, 0), (4, 0)]).figures()
    assert (figures["worst_overshoot"], figures["least_gap"]) == pytest.approx((0.3, 0.3))


def test_a_corner_is_a_stop_and_a_straight_way_on_is_none():
    corner = judge((A, B, C), [(3, 0), (4.2, 0), (4.2, 0), (4, 1), (4, 3)]).figures()
    assert corner["worst_overshoot"] == pytest.approx(0.2)
    straight = judge((A, B, D), [(3, 0.07), (4.2, 0), (4.5, 0)]).figures()
    assert (straight["worst_overshoot"], straight["worst_stray"]) == pytest.approx((0, 0.07))


def test_a_lasting_contact_is_one_touch_and_an_overlap_needs_no_sensor():
    wall = judge((A, B), [(1, 0), (1, 0)], [["c1", "plant-floor"]])
    assert wall.touches == ["c1 and a wall touch at 1.0 s"]
    assert judge((A, B), [(4, 0), (4.7, 0)]).touches == ["c1 and c2 touch at 2.0 s"]
