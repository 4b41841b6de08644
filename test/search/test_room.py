"""The search on plants that brake, turn and have limited room."""

from dataclasses import replace
from itertools import permutations, product

import pytest
from hypothesis import given, settings, strategies

from ahasp_planner import DeadlockError, InputError, decode, solve
from ahasp_planner.model import OrderedRoutes
from ahasp_planner.search import AlnsParameters
from support.lanes import closest_approach, random_plant
from support.motion import hasty_stays, overfull, shuttles_met, with_motion, with_room
from support.optimum import optimum, without
from support.problems import random_problem, random_routes, seeds


def tight(seed, tasks):
    problem = random_problem(seed, tasks, 1 + seed % 3, 1 + seed % 5)
    return with_room(with_motion(problem, seed), seed)


@settings(max_examples=120)
@given(seeds, strategies.integers(1, 25), strategies.sampled_from(list(AlnsParameters().weights)))
def test_each_operator_keeps_the_room_and_knows_the_cost(seed, tasks, name):
    problem, costs = tight(seed, tasks), []
    plan = solve(
        problem,
        iterations=300,
        start=random_routes(problem, seed),
        parameters=AlnsParameters(hot=20, weights={name: 1}),
        progress=lambda share, cost: costs.append(cost),
    )
    assert not overfull(problem, plan)
    assert plan.cost <= costs[-2] + 1e-6  # of two free places, the older may turn out to be had
    if set(problem.room.values()) == {1}:
        assert plan.cost == pytest.approx(costs[-2], abs=1e-6)


@settings(max_examples=12)
@given(seeds)
def test_a_plan_longer_than_the_window_keeps_the_room(seed):
    problem = tight(seed, 300)
    start = without(random_routes(problem, seed), {f"T{n}" for n in range(1, 300, 2 + seed % 9)})
    for plan in (solve(problem, iterations=1500, start=start), solve(problem, method="edd")):
        assert len(plan.tasks) == 300 and not overfull(problem, plan)


def least_cost(problem):
    costs = []
    for order in permutations(problem.tasks_by_id):
        for crews in product(product(problem.fleet.carriers, problem.fleet.shuttles), repeat=3):
            routes = {agv: [] for agv in problem.starts}
            for task, agv in (
                (t, agv) for t, crew in zip(order, crews, strict=True) for agv in crew
            ):
                routes[agv].append(task)
            try:
                costs.append(decode(problem, OrderedRoutes(routes, order)).cost)
            except DeadlockError:
                continue
    return min(costs)


@pytest.mark.parametrize("seed", range(6))
def test_tiny_plans_are_the_best_that_have_room(seed):
    problem = with_room(random_problem(seed, 3, 2, 3), 1)
    assert solve(problem, iterations=3000).cost == pytest.approx(least_cost(problem))


@settings(max_examples=30)
@given(seeds)
def test_a_plan_on_the_floor_can_be_driven_and_follows_from_its_routes(seed):
    problem = with_room(with_motion(random_plant(seed, 10), seed), seed)
    plan = solve(problem, iterations=1500, seed=seed)
    assert not overfull(problem, plan) and not hasty_stays(problem, plan)
    assert closest_approach(plan.tracks) >= 2 * problem.traffic.radius - 1e-3
    assert decode(problem, plan.routes) == plan
    assert not shuttles_met(problem, plan)


@pytest.mark.parametrize("method", ["published", "cp-sat", "milp"])
def test_methods_that_cannot_plan_with_room_say_so(method):
    with pytest.raises(InputError, match=f"{method} cannot plan with site.room: use pn-alns"):
        solve(replace(random_problem(0), room=3), method=method)


def test_an_exact_method_counts_the_turns():
    problem = with_motion(random_problem(3, tasks=3), 1)
    assert solve(problem, method="milp", time_limit=120).cost == pytest.approx(optimum(problem))
