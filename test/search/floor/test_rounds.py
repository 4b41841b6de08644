import random
from dataclasses import replace

import numpy as np
from hypothesis import given, settings

from ahasp_planner import petri, solve
from ahasp_planner.model import Objective
from ahasp_planner.search.floor import rounds
from ahasp_planner.search.floor.backlog import dispatch
from support.problems import seeds
from support.warehouse import warehouse


def test_dispatching_a_backlog_beats_the_order_of_due_times():
    problem = replace(warehouse(0, carriers=4, tasks=120), traffic=None)
    few = dict(list(problem.fleet.shuttles.items())[:6])
    problem = replace(problem, fleet=replace(problem.fleet, shuttles=few, unload_time=5))
    by_due_times = solve(problem, method="edd").cost
    assert petri.decode(problem, dispatch(problem).routes).cost < 0.8 * by_due_times


@settings(max_examples=10)
@given(seeds)
def test_with_no_heat_no_exchange_raises_the_cost_in_the_plain_net(seed):
    rng, problem = random.Random(seed), warehouse(seed, carriers=2 + seed % 4, tasks=50)
    tasks = tuple(
        replace(
            task,
            due=rng.choice([None, 0, rng.uniform(0, 300)]),
            release=rng.choice([0, rng.uniform(0, 100)]),
            weight=rng.choice([1, 3]),
            unload_time=rng.choice([0, 9]),
        )
        for task in problem.tasks
    )
    free_at = {name: rng.uniform(0, 30) for name in problem.starts}
    fleet = replace(problem.fleet, attach_time=2, load_time=3, detach_time=1, free_at=free_at)
    problem = replace(problem, tasks=tasks, fleet=fleet, objective=Objective(rng.random()))
    routes = {name: [] for name in fleet.carriers}
    for task, shuttle in zip(tasks, rng.sample(list(fleet.shuttles), len(tasks)), strict=True):
        routes[shuttle] = [task.id]
        routes[rng.choice(list(fleet.carriers))].append(task.id)
    first = petri.decode(problem, routes)
    compiled, costs = rounds.compiled(problem, first), [first.cost]
    for leg in range(30):
        compiled.anneal(np.arange(len(fleet.carriers), dtype=np.intc), 0.0, 20 * leg, seed + leg)
        for name, route in zip(fleet.carriers, compiled.routes, strict=True):
            routes[name] = [tasks[number].id for number in route]
        costs.append(petri.decode(problem, routes).cost)
    assert np.diff(costs).max() <= 1e-6 and costs[-1] < costs[0]


def test_rounds_beat_the_nets_annealing_with_as_many_iterations():
    problem = warehouse(2, carriers=4, tasks=100)
    on_paper = petri.decode(problem, solve(problem, iterations=8000).routes).cost
    assert on_paper < solve(replace(problem, traffic=None), iterations=8000).cost


def test_shuttles_that_stand_far_from_the_tasks_are_used_again():
    problem = warehouse(0, carriers=3, tasks=50)
    shuttles = dict.fromkeys(problem.fleet.shuttles, problem.tasks[0].source)
    problem = replace(problem, fleet=replace(problem.fleet, shuttles=shuttles))
    first = petri.decode(problem, dispatch(problem).routes)
    assert rounds.with_own_shuttles(problem, first) is None
