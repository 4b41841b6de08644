"""The paper's ALNS and the on-site policy, against their plain definitions."""

import math
from dataclasses import replace
from itertools import islice
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings, strategies

from ahasp_planner import DeadlockError, decode, read_problem, solve
from ahasp_planner.petri import PetriNet, feasible_positions, firing_sequence
from ahasp_planner.search import PublishedParameters
from ahasp_planner.search._core import Draft, Insertion, Removal, Schedule
from ahasp_planner.search.published import anneal
from support.optimum import crews, partial_cost, without
from support.problems import random_problem, random_routes, random_team_problem, seeds

forms = strategies.sampled_from([random_problem, random_team_problem])


def insertions(routes, task, crew):
    """Every way to put the task into the routes of a crew, deadlocked or not."""
    if not crew:
        yield routes
        return
    route = routes[crew[0]]
    for offset in range(len(route) + 1):
        changed = routes | {crew[0]: [*route[:offset], task, *route[offset:]]}
        yield from insertions(changed, task, crew[1:])


def cost_or_infinity(problem, routes):
    try:
        return decode(problem, routes).cost
    except DeadlockError:
        return math.inf


def draft_of(problem, routes):
    return Draft(
        Schedule(problem, routes, firing_sequence(PetriNet(routes))), 0, True, lambda: None
    )


@settings(max_examples=30)
@given(forms, seeds, strategies.booleans())
def test_greedy_insertion_is_the_best_of_all_positions(form, seed, bds):
    problem = form(seed, 5)
    start = without(random_routes(problem, seed), {"T1"})
    options = (routes for crew in crews(problem, "T1") for routes in insertions(start, "T1", crew))
    parameters = PublishedParameters(bds=bds)
    plan = solve(problem, method="published", iterations=0, start=start, parameters=parameters)
    assert plan.cost == pytest.approx(min(cost_or_infinity(problem, routes) for routes in options))
    assert bds or plan.statistics.counters["pruned"] == 0


@given(seeds)
def test_the_compiled_bds_prunes_what_the_python_one_does(seed):
    problem = random_problem(seed, 9)
    start = without(random_routes(problem, seed), {"T1"})
    halves = (half for agv in problem.fleet.carriers for half in insertions(start, "T1", [agv]))
    feasible = sum(len(feasible_positions(half, "T1", problem.fleet.shuttles)) for half in halves)
    counters = solve(problem, method="published", iterations=0, start=start).statistics.counters
    assert counters == {"positions": 10 * 11, "pruned": 10 * 11 - feasible}


@given(forms, seeds)
def test_the_papers_operators_rank_as_it_says(form, seed):
    problem = form(seed, 10)
    routes = random_routes(problem, seed)
    timings = list(map(decode(problem, routes).tasks.get, problem.tasks_by_id))
    costs = [problem.objective.cost(timing.distance, timing.tardiness) for timing in timings]
    for removal, values in (
        (Removal.LONGEST_DISTANCE, [timing.distance for timing in timings]),
        (Removal.LARGEST_TARDINESS, [problem.objective.cost(0, t.tardiness) for t in timings]),
        (Removal.HIGHEST_COST, costs),
    ):
        removed = draft_of(problem, routes).remove(removal, Insertion.COST_FIRST, 3)
        assert sorted(values[task] for task in removed) == pytest.approx(sorted(values)[-3:])
        in_order = [costs[task] for task in removed]
        assert in_order == pytest.approx(sorted(in_order, reverse=True))

    draft = draft_of(problem, routes)
    removed = [problem.tasks[i] for i in draft.remove(Removal.RANDOM, Insertion.URGENCY_FIRST, 4)]
    dues = [math.inf if task.due is None else task.due for task in removed]
    assert dues == sorted(dues)
    left = without(routes, {task.id for task in removed})
    assert draft.cost >= partial_cost(problem, left) - 1e-6  # it counts what no plan can avoid too


def test_shaw_removal_takes_tasks_that_are_alike():
    problem = random_problem(0, 9)
    tasks = tuple(replace(task, due=1e4 * (i % 3)) for i, task in enumerate(problem.tasks))
    draft = draft_of(replace(problem, tasks=tasks), random_routes(problem, 0))
    assert len({task % 3 for task in draft.remove(Removal.SHAW, Insertion.GREEDY, 3)}) == 1


@pytest.mark.parametrize(("temperature", "climbs"), [(0, False), (1000, True)])
def test_a_worse_plan_is_kept_only_when_it_is_hot(temperature, climbs):
    problem = random_problem(2, 12)
    draft, costs = draft_of(problem, random_routes(problem, 0)), []

    class Spy(Random):
        def choices(self, *arguments):  # an operator is drawn while the draft holds the kept plan
            costs.append(round(draft.cost, 6))
            return super().choices(*arguments)

    list(islice(anneal(problem, PublishedParameters(temperature), draft, Spy(0)), 40))
    assert (costs != sorted(costs, reverse=True)) == climbs


def test_the_published_search_comes_near_what_the_paper_reports():
    problem = read_problem(Path(__file__).parents[2] / "benchmarks" / "plants" / "T20_I3.yaml")
    plan = solve(problem, method="published", iterations=300)
    assert plan.cost < 1.12 * 1047.6 < plan.statistics.convergence[0][1]
    assert 0.15 < plan.statistics.counters["pruned"] / plan.statistics.counters["positions"] < 0.3


@given(seeds)
def test_edd_appends_each_task_in_due_order_to_the_cheapest_pair(seed):
    problem = random_problem(seed, 8)
    plan = solve(problem, method="edd", start=random_routes(problem, seed))
    free, done = dict(problem.starts), {agv: [] for agv in problem.starts}
    for task in sorted(
        problem.tasks, key=lambda t: (math.inf if t.due is None else t.due, t.release)
    ):
        bids = [problem.timing(task, *pair, free) for pair in crews(problem, task.id)]
        chosen = problem.fire(task.id, plan.tasks[task.id].agvs, free)
        costs = [problem.objective.cost(bid.distance, bid.tardiness) for bid in (chosen, *bids)]
        assert costs[0] == pytest.approx(min(costs))
        for agv in chosen.agvs:
            done[agv].append(task.id)
    assert plan.routes == done
