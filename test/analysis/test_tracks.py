"""The figures of plans and runs that have tracks."""

from dataclasses import replace

import pytest

from ahasp_planner import petri, read_problem, traffic
from ahasp_planner.analysis.stops import PARTNER, RELEASE, TRAFFIC
from ahasp_planner.analysis.timeline import losses, timeline
from ahasp_planner.analysis.utilisation import Usage, utilisation
from ahasp_planner.model.plan import Hold
from ahasp_planner.resources import EXAMPLE_FLOOR
from support.problems import random_routes
from support.schedules import crossing


def example_without_turns():
    problem = read_problem(EXAMPLE_FLOOR)
    fleet = replace(problem.fleet, acceleration=None, turn_rate=None)
    return replace(problem, fleet=fleet, room=None)


def stops(problem, plan, agv):
    return [stop[:3] for stop in timeline(problem, plan)[agv][0].stops]


def test_a_stand_is_for_traffic_only_once_it_holds_up_the_task():
    """From X it is 10 s to the shuttle, which is free at 34."""
    problem, plan = crossing()
    in_traffic = (TRAFFIC, 55, 62)
    assert stops(problem, plan, "c1") == [
        (PARTNER, 0, 5),
        (PARTNER, 15, 24),
        (TRAFFIC, 24, 30),
        in_traffic,
    ]
    assert stops(problem, plan, "s1") == [(PARTNER, 34, 40), in_traffic]


def test_standing_is_no_work():
    kinds = utilisation(*crossing()).kinds
    assert kinds["carrier"] == Usage(2, 1, 50 / 2, 14 / 2, 50 / 77 / 2, 14 / 77, 13 / 2, 13 / 77)
    assert kinds["shuttle"] == Usage(1, 1, 60, 6, 60 / 73, 6 / 73, 7, 7 / 73)


def test_a_hold_is_neither_traffic_nor_wait_nor_work():

    problem, plan = crossing()
    holds = [Hold(20, 26, "fault"), Hold(45, 47, "permit"), Hold(57, 62, "fault")]
    plan = replace(plan, holds={"c1": [*holds, Hold(200, 300, "fault")]})
    assert stops(problem, plan, "c1") == [
        (PARTNER, 0, 5),
        (PARTNER, 15, 20),
        ("fault", 20, 26),
        (TRAFFIC, 26, 30),
        ("permit", 45, 47),
        (TRAFFIC, 55, 57),
        ("fault", 57, 62),
    ]
    usage = utilisation(problem, plan).kinds["carrier"]
    assert [2 * it for it in (usage.work, usage.wait, usage.traffic, usage.held)] == [48, 10, 6, 13]


def test_a_wait_for_the_release_is_lost_to_nobody():
    problem, plan = crossing()
    problem = replace(problem, tasks=(replace(problem.tasks[0], release=42),))
    assert stops(problem, plan, "c1") == [(RELEASE, 0, 5), (RELEASE, 15, 30), (TRAFFIC, 55, 62)]
    assert stops(problem, plan, "s1") == [(TRAFFIC, 55, 62)]


def test_a_parked_carrier_is_in_no_traffic():
    problem, plan = crossing()
    problem = replace(problem, fleet=replace(problem.fleet, free_at={}))
    found = losses(problem, timeline(problem, plan))
    assert [(loss.spot.words, loss.seconds) for loss in found] == [
        ("at X", 15),
        ("between E and X", 7),
    ]


@pytest.mark.parametrize("seed", range(3))
def test_a_carriers_work_is_its_driving_and_handling(seed):
    problem = example_without_turns()
    problem = replace(problem, tasks=problem.tasks[:12])
    plan = traffic.decode(problem, random_routes(problem, seed))
    fleet, usage = problem.fleet, utilisation(problem, plan).kinds["carrier"]
    handling = len(plan.tasks) * (fleet.attach_time + fleet.load_time + fleet.detach_time)
    assert usage.work * usage.count == pytest.approx(plan.distance / fleet.speed + handling)
    assert usage.traffic > 0


def test_a_lone_carrier_has_the_figures_of_free_flow():
    problem = example_without_turns()
    fleet = replace(problem.fleet, carriers={"carrier_1": "K1"})
    tasks = tuple(replace(task, release=200 * n) for n, task in enumerate(problem.tasks[:10]))
    problem = replace(
        problem, fleet=fleet, tasks=tasks, traffic=replace(problem.traffic, drive_through=())
    )
    routes = random_routes(problem, 1)
    laid, free = (utilisation(problem, way.decode(problem, routes)) for way in (traffic, petri))
    for kind, usage in laid.kinds.items():
        assert vars(usage) == pytest.approx(vars(free.kinds[kind]), abs=1e-6)
