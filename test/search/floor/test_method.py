import json
import threading
from dataclasses import replace

import pytest
from hypothesis import given, settings

from ahasp_planner import InputError, decode, solve, write_plan
from ahasp_planner.formats.plan import read_routes
from ahasp_planner.model import Fleet, Problem, Task, Traffic
from support.lanes import closest_approach, random_plant, site_of
from support.problems import random_routes, seeds
from support.warehouse import warehouse


@settings(max_examples=20)
@given(seeds)
def test_the_plan_is_what_its_routes_give_on_the_floor(seed):
    problem = random_plant(seed, tasks=1 + seed % 9, carriers=1 + seed % 4)
    plan = solve(problem, iterations=2000, seed=seed, threads=1 + seed % 2)
    assert plan == decode(problem, plan.routes)
    assert closest_approach(plan.tracks) >= 2 * problem.traffic.radius - 1e-3
    assert plan.cost <= solve(problem, iterations=0).cost + 1e-6
    assert plan.statistics.iterations == 2000


def test_knowing_the_floor_beats_the_best_plan_on_paper():
    knowing = blind = 0.0
    for seed in range(4):
        problem = random_plant(seed, tasks=16, carriers=4, slack=0.9)
        problem = replace(problem, objective=replace(problem.objective, distance_weight=0.4))
        knowing += solve(problem, iterations=15_000).cost
        on_paper = solve(replace(problem, traffic=None), iterations=15_000)
        blind += decode(problem, on_paper.routes).cost
    assert knowing < 0.85 * blind


def test_carriers_are_not_sent_to_queue_at_one_source():
    """On paper all do their nearest task first, which is at the same station."""
    points = {"A": (0, 0), "B": (6, 0), "C": (12, 0), "P": (6, 3), "Q": (12, 3)}
    points |= {"K1": (0, -3), "K2": (12, -3), "D1": (0, 3), "D2": (6, -3)}
    site = site_of(points, ["A-B", "B-C", "B-P", "C-Q", "A-K1", "C-K2", "A-D1", "B-D2"])
    fleet = Fleet({"c1": "K1", "c2": "K2"}, {"s1": "D1", "s2": "D2"}, load_time=200)
    sources = {"T1": ("P", "D1"), "T2": ("P", "D2"), "T3": ("Q", "D1"), "T4": ("Q", "D2")}
    tasks = tuple(Task(id, *ends, due=0) for id, ends in sources.items())
    plan = solve(Problem(site, fleet, tasks, traffic=Traffic(0.5)), iterations=5000)
    assert {sources[plan.routes[carrier][0]][0] for carrier in fleet.carriers} == {"P", "Q"}


@pytest.mark.parametrize("threads", [1, 2])
def test_iterations_give_the_same_plan_every_time(threads):
    problem = random_plant(3, tasks=12)
    one, other = (solve(problem, iterations=4000, threads=threads) for _ in range(2))
    assert one == other


@settings(max_examples=12)
@given(seeds)
def test_a_start_comes_back_as_it_is_unless_clearly_beaten(seed):
    problem = random_plant(seed)
    free_at = {name: 1.7e9 + 7 * index for index, name in enumerate(problem.starts)}
    tasks = tuple(replace(task, due=task.due + 1.7e9) for task in problem.tasks)
    problem = replace(problem, fleet=replace(problem.fleet, free_at=free_at), tasks=tasks)
    start = solve(problem, iterations=3000)
    again = solve(problem, iterations=3000, seed=1, start=start.routes)
    assert again.routes == start.routes or again.cost <= 0.995 * start.cost + 1e-3


@pytest.mark.parametrize("threads", [1, 2])
def test_a_crowded_plan_is_untangled_and_its_file_gives_it_again(threads, tmp_path):
    problem = warehouse(1, carriers=8, tasks=60)
    plan, twin = (solve(problem, iterations=20_000, threads=threads) for _ in range(2))
    assert plan == twin and plan.statistics.iterations == 20_000
    assert plan.cost < decode(problem, dict(plan.routes)).cost
    assert closest_approach(plan.tracks) >= 2 * problem.traffic.radius - 1e-3
    write_plan(plan, tmp_path / "plan.json")
    routes = read_routes(tmp_path / "plan.json")
    assert decode(problem, routes) == plan
    assert solve(problem, iterations=100, start=routes).cost <= plan.cost


@pytest.mark.parametrize("seed", [-1, 2**64, 0.5, "first"])
def test_a_file_with_a_bad_seed_is_refused(seed, tmp_path):
    document = {"version": 1, "routes": {"carrier_1": ["T1"]}, "untangling": {"T1": [seed]}}
    (tmp_path / "plan.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"untangling\.T1"):
        read_routes(tmp_path / "plan.json")


def test_a_fleet_under_way_gets_routes_that_need_no_untangling():
    problem = warehouse(1, carriers=8, tasks=30)
    fleet = replace(problem.fleet, free_at=dict.fromkeys(problem.starts, 5.0))
    plan = solve(problem := replace(problem, fleet=fleet), iterations=10_000)
    assert plan == decode(problem, dict(plan.routes))


def test_another_method_never_returns_a_start_worse_on_the_floor():
    problem = random_plant(5, tasks=10, carriers=4)
    start = solve(problem, iterations=10_000)
    assert solve(problem, iterations=30, method="published", start=start.routes).cost <= start.cost


def test_tasks_that_the_start_lacks_are_inserted():
    problem = random_plant(2)
    start = random_routes(replace(problem, tasks=problem.tasks[:5]), 0)
    assert solve(problem, iterations=500, start=start).tasks.keys() == problem.tasks_by_id.keys()


def test_progress_shows_costs_on_the_floor_and_stop_ends_the_search():
    problem, stop, costs = random_plant(1, tasks=12), threading.Event(), []

    def progress(share, cost):
        costs.append(cost)
        if len(costs) == 3:
            stop.set()

    plan = solve(problem, time_limit=3600, threads=2, stop=stop, progress=progress)
    assert costs[0] == pytest.approx(solve(problem, iterations=0).cost)
    assert costs[-1] == plan.cost <= costs[0] + 1e-6


@pytest.mark.parametrize("budget", [{"time_limit": 0}, {"iterations": 1}])
@pytest.mark.parametrize("tasks", [0, 8])
def test_the_smallest_budget_gives_a_plan_with_tracks(budget, tasks):
    plan = solve(random_plant(0, tasks), **budget)
    assert len(plan.tasks) == tasks and len(plan.tracks) == 3


def test_too_few_parking_places_are_refused_before_the_search():
    problem = random_plant(0)
    with pytest.raises(InputError, match="need a place each"):
        solve(replace(problem, traffic=replace(problem.traffic, parking=("K0",))), time_limit=3600)
