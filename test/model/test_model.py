import math
import random
from itertools import pairwise

import pytest
from hypothesis import given

from ahasp_planner.model import (
    Fleet,
    InputError,
    Lane,
    LaneSite,
    Objective,
    OpenSite,
    Problem,
    Robot,
    Station,
    Task,
    TeamProblem,
    TeamTask,
)
from ahasp_planner.petri import decode
from support.problems import seeds

LINE = OpenSite(Station(name, x) for name, x in {"A": 0, "B": 10, "C": 30, "D": 70}.items())
PAIR = Fleet({"c": "A"}, {"s": "B"}, speed=2, attach_time=3, detach_time=4, load_time=6)


def times(timing):
    return timing[4:12]


def test_a_task_is_timed_step_by_step():
    task = Task("T", "C", "D", due=50, unload_time=9, weight=2)
    plan = decode(Problem(LINE, PAIR, (task,)), {"c": ["T"], "s": ["T"]})
    assert times(plan.tasks["T"]) == (0, 5, 8, 18, 24, 44, 48, 57)
    assert (plan.distance, plan.tardiness) == (70, 14)
    assert plan.cost == pytest.approx(0.4 * 70 + 0.6 * 14)


def test_the_carrier_dwells_for_a_release_and_for_its_shuttle():
    tasks = (Task("T", "C", "D", release=100, unload_time=50), Task("U", "D", "D"))
    plan = decode(Problem(LINE, PAIR, tasks), {"c": ["T", "U"], "s": ["T", "U"]})
    assert times(plan.tasks["T"])[:4] == (82, 87, 90, 100)
    assert plan.tasks["U"].depart == plan.tasks["U"].attach == plan.tasks["T"].done == 180


def test_a_team_starts_when_its_last_robot_arrives():
    robots = {"x": Robot("crane", "A", 1), "y": Robot("truck", "D", 4), "z": Robot("truck", "A")}
    task = TeamTask("T", "C", {"crane": 1, "truck": 1}, duration=5, due=20)
    problem = TeamProblem(LINE, robots, (task,), Objective(0.5, return_to_start=True))
    plan = decode(problem, {"x": ["T"], "y": ["T"]})
    assert (plan.tasks["T"].start, plan.distance, plan.tardiness) == (30, 140, 15)


@given(seeds)
def test_paths_are_shortest_even_where_lanes_beat_the_straight_line(seed):
    rng = random.Random(seed)
    stations = [Station(str(i), rng.uniform(0, 50), rng.uniform(0, 50)) for i in range(8)]
    ends = [(i, (i + 1) % 8) for i in range(8)] + [rng.sample(range(8), 2) for _ in range(14)]
    lanes = [Lane(str(a), str(b), rng.uniform(0, 60)) for a, b in ends]
    site = LaneSite(stations, lanes)
    length = sum(
        min(lane.length for lane in lanes if (lane.start, lane.end) == (a.name, b.name))
        for a, b in pairwise(site.path("0", "5"))
    )
    assert length == pytest.approx(site.distance("0", "5"))


def test_a_station_with_no_way_back_is_refused():
    site = LaneSite(LINE.stations.values(), [Lane("A", "B"), Lane("B", "A"), Lane("B", "C")])
    with pytest.raises(InputError, match=r"tasks\[0\].destination: .*from 'C' to 'A'"):
        Problem(site, PAIR, (Task("T", "A", "C"),))


@pytest.mark.parametrize("value", [-1, math.nan, math.inf])
@pytest.mark.parametrize("key", ["due", "release", "weight", "unload_time"])
def test_bad_numbers_are_refused(key, value):
    with pytest.raises(InputError, match=f"^{key}: must be a finite number"):
        Task("T", "A", "B", **{key: value})


@pytest.mark.parametrize("name", ["1st", "a-b", "a b", "a/b", "a__b", "é", ""])
def test_an_agv_name_must_fit_a_topic(name):
    with pytest.raises(InputError):
        Fleet({name: "A"}, {"s": "A"})
