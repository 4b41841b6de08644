"""The compiled search against the plain-Python net, and against enumeration."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from random import Random
from statistics import fmean

import pytest
from hypothesis import given, settings, strategies

from ahasp_planner import read_problem, solve
from ahasp_planner.model import Fleet, Lane, LaneSite, Objective, OpenSite, Problem, Station, Task
from ahasp_planner.petri import decode
from ahasp_planner.search import AlnsParameters
from ahasp_planner.search._core import Construction, Schedule
from ahasp_planner.search.alns import Population
from ahasp_planner.search.budget import Budget
from ahasp_planner.search.methods import replan
from support.optimum import optimum, partial_cost, without
from support.problems import random_problem, random_routes, random_team_problem, seeds

PLANTS = Path(__file__).parents[2] / "benchmarks" / "plants"
OPERATORS = list(AlnsParameters().weights)


def alike_team(seed, tasks):
    """Robots of one speed and tasks of few sorts, so that tails and crews can be exchanged."""
    problem = random_team_problem(seed, tasks, robots=(3, 2))
    home = next(iter(problem.site.stations))
    robots = {
        name: replace(robot, speed=1.0, at=robot.at if index % 3 == 2 else home)
        for index, (name, robot) in enumerate(problem.robots.items())
    }
    needs = ({"type0": 1}, {"type0": 1}, {"type0": 2, "type1": 1}, {"type1": 1})
    tasks = tuple(replace(task, needs=needs[i % 4]) for i, task in enumerate(problem.tasks))
    return replace(problem, robots=robots, tasks=tasks)


def with_speed_limits(problem, seed):
    rng, stations = Random(seed), problem.site.stations
    ways = [*pairwise([*stations, "S0"]), *(rng.sample(list(stations), 2) for _ in range(6))]
    lanes = [Lane(*ends, speed=rng.choice([None, 0.3, 1.0])) for ends in ways]
    return replace(problem, site=LaneSite(stations.values(), lanes))


FORMS = {
    "limited pairs": lambda seed, tasks: with_speed_limits(random_problem(seed, tasks), seed),
    "limited teams": lambda seed, tasks: with_speed_limits(random_team_problem(seed, tasks), seed),
    "pairs": lambda seed, tasks: random_problem(seed, tasks, 1 + seed % 3, 1 + seed % 4),
    "one pair": lambda seed, tasks: random_problem(seed, tasks, 1, 1),
    "teams": random_team_problem,
    "alike teams": alike_team,
}
forms = strategies.sampled_from(list(FORMS.values()))


def solve_and_audit(problem, **arguments):
    """The last report is decoded in Python, and the one before is the core's own reckoning."""
    costs = []
    plan = solve(problem, progress=lambda share, cost: costs.append(cost), **arguments)
    assert costs[-2] == pytest.approx(plan.cost, abs=1e-6)
    return plan


@settings(max_examples=150)
@given(forms, seeds, strategies.integers(1, 25), strategies.sampled_from(OPERATORS))
def test_each_operator_keeps_the_compiled_cost_equal_to_the_python_one(form, seed, tasks, name):
    problem = form(seed, tasks)
    start = random_routes(problem, seed)
    parameters = AlnsParameters(hot=20, weights={name: 1})
    plan = solve_and_audit(problem, iterations=400, start=start, parameters=parameters)
    assert plan.statistics.counters == {name: 400}
    assert plan.cost <= decode(problem, start).cost + 1e-9


@pytest.mark.parametrize("name", OPERATORS)
@pytest.mark.parametrize("form", ["pairs", "alike teams"])
def test_each_operator_improves_a_random_plan(form, name):
    problem = replace(FORMS[form](5, 30), objective=Objective())
    start = random_routes(problem, 0)
    plan = solve(problem, iterations=300, start=start, parameters=AlnsParameters(weights={name: 1}))
    assert plan.cost < decode(problem, start).cost - 1


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("seed", range(3))
def test_a_plan_longer_than_a_window_is_improved_and_costed_right(form, seed):
    problem = FORMS[form](seed, 300)
    start = without(random_routes(problem, seed), {f"T{i}" for i in range(1, 300, 2 + seed)})
    first = solve(problem, iterations=0, start=start)
    assert solve_and_audit(problem, iterations=3000, start=start).cost < 0.9 * first.cost


@settings(max_examples=30)
@given(seeds)
def test_the_optimum_of_tiny_problems_is_found(seed):
    for problem in (random_problem(seed, 4, 2, 2), random_team_problem(seed, 4, (2, 2))):
        assert solve(problem, iterations=10_000).cost == pytest.approx(optimum(problem))


@given(forms, seeds)
def test_missing_tasks_are_inserted_and_the_rest_stay_as_they_were(form, seed):
    problem = form(seed, 10)
    start = without(random_routes(problem, seed), {"T2", "T5", "T9"})
    plan = solve(problem, iterations=0, start=start)
    assert without(plan.routes, {"T2", "T5", "T9"}) == start


def test_insertion_prices_the_delay_to_later_tasks():
    """In a tight plan the estimates miss the best position at times, but not by far."""
    problem = read_problem(PLANTS / "T30_I2.yaml")
    routes = solve(problem, iterations=3000).routes
    added = {"pn-alns": 0, "published": 0}
    for task in problem.tasks_by_id:
        start = without(routes, {task})
        for method in added:
            plan = solve(problem, iterations=0, method=method, start=start)
            added[method] += plan.cost - partial_cost(problem, start)
    assert added["published"] <= added["pn-alns"] < 1.75 * added["published"]


def test_the_plants_come_near_their_best_known_costs():
    best_known = {"T30_I2": 3742.7, "T40_I1": 2660.6, "T40_I4": 4021.8, "T80_I1": 9798.8}
    problems = {name: read_problem(PLANTS / f"{name}.yaml") for name in best_known}
    ratios = [solve(problems[name], iterations=60_000).cost / best_known[name] for name in problems]
    assert fmean(ratios) < 1.0


def test_a_short_budget_refines_a_start_rather_than_melting_it():
    problem = read_problem(PLANTS / "T400_I1.yaml")
    start = solve(problem, iterations=5000)
    assert solve(problem, iterations=3000, seed=1, start=start.routes).cost < start.cost


@given(seeds)
def test_wall_clock_times_give_the_plan_that_small_times_give(seed):
    def at(origin):
        problem = random_problem(seed, 12)
        free_at = {agv: origin + 512 + 16 * index for index, agv in enumerate(problem.starts)}
        tasks = tuple(
            replace(t, release=origin + round(t.release), due=t.due and origin + round(t.due))
            for t in problem.tasks
        )
        return replace(problem, fleet=replace(problem.fleet, free_at=free_at), tasks=tasks)

    small, large = solve_and_audit(at(0), iterations=200), solve(at(1.8e9), iterations=200)
    assert large.routes == small.routes


def test_tasks_that_take_no_time_at_all_do_not_deadlock():
    fleet = Fleet({"c1": "A", "c2": "A"}, {"s1": "A", "s2": "A"}, 1, 0, 0, 0)
    tasks = tuple(Task(f"T{i}", "A", "AB"[i % 5 == 0], due=0) for i in range(20))
    problem = Problem(OpenSite([Station("A"), Station("B", 1)]), fleet, tasks)
    assert len(solve_and_audit(problem, iterations=3000).tasks) == 20


def test_windows_do_not_gain_at_the_cost_of_what_follows_them():
    problem = read_problem(PLANTS / "T2000_I1.yaml")
    problem = replace(problem, tasks=tuple(sorted(problem.tasks, key=lambda t: t.due)[:1000]))
    assert solve(problem, iterations=8000).cost < 0.995 * solve(problem, iterations=0).cost


def test_operators_that_gain_nothing_lose_their_share():
    problem = replace(random_problem(2, 30, carriers=1, shuttles=1), objective=Objective())
    fixed, adaptive = (
        solve(problem, iterations=5000, parameters=AlnsParameters(reaction=reaction))
        for reaction in (0, 0.1)
    )
    uses = [plan.statistics.counters for plan in (fixed, adaptive)]
    assert uses[1]["tails"] / uses[1]["chain"] < 0.7 * uses[0]["tails"] / uses[0]["chain"]


def test_threads_hand_on_their_better_plans_and_the_best_one_wins():
    problem = random_problem(2, tasks=40)
    schedule = Schedule(problem, {}, [])
    Construction(schedule).dispatch()
    with ThreadPoolExecutor() as pool:
        budget = Budget(iterations=1000, threads=5, seed=1)
        population = Population(schedule, budget, AlnsParameters(), pool)
        population.run_leg(0.1, 0.1, share=1)
    searches = population.searches
    before = sorted(search.member_costs()[0] for search in searches)
    population.select()
    assert sorted(search.member_costs()[0] for search in searches) == [before[0], *before[:-1]]
    assert searches[0].cost > population.leader.cost == min(search.cost for search in searches)


@pytest.mark.parametrize("missing", [0, 3])
def test_a_plan_must_save_the_price_for_each_task_that_changes_agvs(missing):
    problem = random_problem(3, tasks=12)
    start = random_routes(replace(problem, tasks=problem.tasks[missing:]), 1)
    kept, free = (solve(problem, iterations=n, start=start) for n in (0, 2000))
    moved = {id for agv, route in start.items() for id in route if id not in free.routes[agv]}
    worth = (kept.cost - free.cost) / len(moved)
    for share, plan in ((0.99, free), (1.01, kept)):
        priced = solve(problem, iterations=2000, start=start, change_price=share * worth)
        assert priced.routes == plan.routes
        assert priced.statistics.convergence[-1][1] == pytest.approx(plan.cost)
        for_a_fleet, _ = replan(problem, start, share * worth, Budget(iterations=2000))
        assert for_a_fleet == plan.routes
