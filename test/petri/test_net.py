from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ahasp_planner.model import InputError
from ahasp_planner.petri import (
    DeadlockError,
    PetriNet,
    Place,
    decode,
    feasible_positions,
    firing_sequence,
)
from support.problems import random_problem, random_routes, random_team_problem, seeds

EXAMPLE = {"C1": list("542"), "C2": list("6137"), "S3": list("5147"), "S4": list("632")}
forms = st.sampled_from([random_problem, random_team_problem])


def has_cycle(routes):
    graph = nx.DiGraph([arc for route in routes.values() for arc in pairwise(route)])
    return not nx.is_directed_acyclic_graph(graph)


def test_the_papers_example_fires_to_the_final_marking():
    net = PetriNet(EXAMPLE)
    assert (len(net.transitions), len(net.places)) == (7, 18)
    marking = set(net.initial_marking)
    for task in "5614372":
        net.fire(task, marking)
        assert len(marking) == 4
    assert marking == net.final_marking


def test_the_papers_example_leaves_three_shuttle_positions():
    routes = {**EXAMPLE, "C2": list("61837")}
    assert feasible_positions(routes, "8", ["S3", "S4"]) == [("S3", 2), ("S3", 3), ("S4", 1)]


def test_a_transition_needs_both_tokens():
    net = PetriNet(EXAMPLE)
    marking = set(net.initial_marking)
    net.fire("5", marking)
    with pytest.raises(ValueError, match="not enabled"):
        net.fire("1", marking)


def test_an_idle_agv_starts_on_its_depot():
    net = PetriNet({"C": ["1"], "S": ["1"], "idle": []})
    assert Place("idle", None) in net.initial_marking
    assert firing_sequence(net) == ["1"]


@given(forms, seeds)
def test_fdd_finds_a_deadlock_exactly_when_the_routes_have_a_cycle(form, seed):
    problem = form(seed, tasks=5)
    routes = random_routes(problem, seed, deadlock_free=False)
    if not has_cycle(routes):
        assert decode(problem, routes).tasks.keys() == problem.tasks_by_id.keys()
        return
    with pytest.raises(DeadlockError) as caught:
        decode(problem, routes)
    cycle = caught.value.cycle
    for wait, following in pairwise(cycle + cycle[:1]):
        assert (wait.waits_for, wait.task) in pairwise(routes[wait.agv])
        assert following.task == wait.waits_for


@given(forms, seeds)
def test_bds_equals_brute_force(form, seed):
    routes = random_routes(form(seed, tasks=8), seed)
    next(route for route in reversed(routes.values()) if "T1" in route).remove("T1")
    agvs = [agv for agv, route in routes.items() if "T1" not in route]
    expected = [
        (agv, at)
        for agv in agvs
        for at in range(len(routes[agv]) + 1)
        if not has_cycle({**routes, agv: [*routes[agv][:at], "T1", *routes[agv][at:]]})
    ]
    assert feasible_positions(routes, "T1", agvs) == expected


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ({"carrier_1": ["T1"]}, "needs 1 carrier and 1 shuttle, but has carrier_1"),
        ({"carrier_1": ["T1"], "carrier_2": ["T1"]}, "but has carrier_1, carrier_2"),
        ({}, "has no AGV"),
        ({"carrier_1": ["T1", "T1"]}, r"routes.carrier_1\[1\]: task 'T1' is repeated"),
        ({"carrier_1": ["T2"]}, "unknown task 'T2'"),
        ({"carier_1": []}, "did you mean 'carrier_1'"),
    ],
)
def test_routes_that_do_not_fit_the_problem_are_refused(routes, message):
    with pytest.raises(InputError, match=message):
        decode(random_problem(0, tasks=1), routes)
