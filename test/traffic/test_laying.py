import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from ahasp_planner import decode, petri, solve
from ahasp_planner.model import InputError, OrderedRoutes
from ahasp_planner.petri.fdd import mended
from ahasp_planner.traffic._core import Untangler
from ahasp_planner.traffic.laying import Layout, checked
from support.lanes import closest_approach, position, random_plant
from support.motion import hasty_stays, overfull, shuttles_met, with_motion, with_room
from support.problems import random_routes, seeds
from support.warehouse import warehouse


def assert_can_be_driven(problem, plan):
    assert closest_approach(plan.tracks) >= 2 * problem.traffic.radius - 1e-3
    for track in plan.tracks.values():
        assert track[-1].station in problem.traffic.parking and track[-1].depart is None
        times = np.arange(0, track[-1].arrive + 1, 0.5)
        assert np.abs(np.diff(position(track, times))).max() <= 0.5 * problem.fleet.speed + 1e-6
    free = dict(problem.starts)
    for id, timing in plan.tasks.items():
        task, track = problem.tasks_by_id[id], plan.tracks[timing.carrier]
        assert timing.attach >= max(free[agv].time for agv in timing.agvs) - 1e-9
        assert timing.load >= max(task.release, timing.retrieve) - 1e-9
        for name, *span in (
            (free[timing.shuttle].station, timing.attach, timing.retrieve),
            (task.source, timing.load, timing.deliver),
            (task.destination, timing.detach, timing.detached),
        ):
            at = problem.site.stations[name]
            assert position(track, np.linspace(*span, 5)) == pytest.approx(at.x + 1j * at.y)
        for agv, time in zip(timing.agvs, (timing.detached, timing.done), strict=True):
            free[agv] = free[agv]._replace(station=task.destination, time=time)


@settings(max_examples=40)
@given(seeds)
def test_any_routes_can_be_laid_and_nobody_touches(seed):
    problem = random_plant(seed, carriers=2 + seed % 4)
    plan = decode(problem, random_routes(problem, seed))
    assert plan.tasks.keys() == problem.tasks_by_id.keys()
    assert_can_be_driven(problem, plan)


@settings(max_examples=25)
@given(seeds)
def test_carriers_that_become_free_anywhere_at_any_time_find_their_way(seed):
    rng, problem = random.Random(seed), random_plant(seed)
    carriers = {name: rng.choice(["C0", "B1", "K0", "A2"]) for name in problem.fleet.carriers}
    free_at = {name: rng.choice([0, rng.uniform(0, 40)]) for name in problem.starts}
    problem = replace(problem, fleet=replace(problem.fleet, carriers=carriers, free_at=free_at))
    assert_can_be_driven(problem, decode(problem, random_routes(problem, seed)))


@settings(max_examples=15)
@given(seeds)
def test_a_lone_carrier_is_no_later_than_on_paper(seed):
    problem = random_plant(seed, carriers=1)
    site = type(problem.site)(
        problem.site.stations.values(), [replace(lane, speed=None) for lane in problem.site.lanes]
    )
    problem = replace(problem, site=site)
    routes = random_routes(problem, seed)
    assert decode(problem, routes).cost == pytest.approx(petri.decode(problem, routes).cost)


@settings(max_examples=25)
@given(seeds)
def test_a_plan_laid_after_others_costs_what_it_does_alone(seed):
    rng, problem = random.Random(seed), random_plant(seed, tasks=14)
    layout = Layout(problem)
    layer = layout.layer()
    sequence, crews = layout.numbered(petri.decode(problem, random_routes(problem, seed)))
    for _ in range(12):
        crews[2 * rng.choice(sequence)] = rng.randrange(3)
        cost = layer.judge(sequence, crews)
        assert cost == layout.layer().judge(sequence, crews)
        if rng.random() < 0.5:
            layer.keep()
        assert layer.judge(sequence, crews, cost + 1e-6) == cost
        assert layer.judge(sequence, crews, -1.0) in (cost, math.inf)
    plan = petri.decode(problem, random_routes(problem, seed + 1))
    laid = layout.lay(layout.numbered(plan), layer)
    assert laid == decode(problem, plan.routes)
    assert laid.cost == pytest.approx(layer.judge(*layout.numbered(plan)))


def untangled(problem, routes, attempts=8):
    """The cost after so many attempts for each trip, and the routes with those that gained."""
    layout = Layout(problem)
    plan = layout.numbered(petri.decode(problem, routes))
    untangler, gaining = Untangler(layout.layer(), *plan, layout.prices(plan)), {}
    for _ in problem.tasks:
        task = layout.ids[untangler.lay_next()]
        gaining[task] = untangler.attempt(range(attempts))
    return untangler.finish(), OrderedRoutes(routes, getattr(routes, "order", ()), gaining)


@settings(max_examples=40)
@given(seeds)
def test_untangled_ways_can_be_driven_and_follow_from_the_attempts_that_gained(seed):
    problem = random_plant(seed, tasks=14, carriers=2 + seed % 5, slack=0.5)
    if seed % 3 == 0:
        free_at = {name: random.Random(name).uniform(0, 40) for name in problem.starts}
        problem = replace(problem, fleet=replace(problem.fleet, free_at=free_at))
    cost, routes = untangled(problem, random_routes(problem, seed))
    plan = decode(problem, routes)
    assert plan.cost == pytest.approx(cost, rel=1e-12)
    assert_can_be_driven(problem, plan)


@settings(max_examples=30)
@given(seeds)
def test_untangling_keeps_the_turns_and_the_room(seed):
    problem = with_room(with_motion(random_plant(seed, tasks=14, carriers=4), seed), seed)
    cost, routes = untangled(problem, mended(problem, random_routes(problem, seed)))
    plan = decode(problem, routes)
    assert plan.cost == pytest.approx(cost, rel=1e-12)
    assert_can_be_driven(problem, plan)
    assert not overfull(problem, plan) and not hasty_stays(problem, plan)
    assert not shuttles_met(problem, plan)


def test_untangling_saves_much_of_what_traffic_costs_and_with_no_attempts_nothing():
    problem = warehouse(0, carriers=8, tasks=40)
    routes = solve(replace(problem, traffic=None), iterations=3000).routes
    paper, plain = petri.decode(problem, routes).cost, decode(problem, routes).cost
    assert untangled(problem, routes, 0)[0] == pytest.approx(plain)
    assert untangled(problem, routes, 30)[0] - paper < 0.7 * (plain - paper)


def test_with_no_tasks_everyone_parks():
    problem = random_plant(0, tasks=0)
    fleet = replace(problem.fleet, carriers={"one": "C0", "other": "C3"})
    plan = decode(replace(problem, fleet=fleet), {})
    assert plan.cost == 0
    assert_can_be_driven(replace(problem, fleet=fleet), plan)


def test_carriers_that_start_on_each_other_are_refused():
    problem = random_plant(0)
    fleet = replace(problem.fleet, carriers={"one": "C0", "other": "C0"})
    with pytest.raises(InputError, match="starts too close to one"):
        checked(replace(problem, fleet=fleet))
