import pickle
from dataclasses import replace

import pytest
from hypothesis import given

from ahasp_planner.model import Fleet, InputError, OrderedRoutes
from ahasp_planner.petri import DeadlockError, RoomWait, decode
from ahasp_planner.petri.fdd import mended
from support.motion import CROSSWISE, chambers, overfull, with_room
from support.problems import random_problem, random_routes, seeds


def cycle_of(problem, routes):
    with pytest.raises(DeadlockError) as caught:
        decode(problem, routes)
    return caught.value.cycle


def test_a_task_attaches_once_the_shuttle_in_its_chamber_has_left():
    plan = decode(chambers("B", "C"), CROSSWISE)
    assert plan.tasks["T1"].attach == plan.tasks["T2"].retrieve == 28
    assert plan.routes.order == ("T2", "T1")
    assert pickle.loads(pickle.dumps(plan)).routes.order == ("T2", "T1")


def test_a_task_that_takes_the_shuttle_from_its_chamber_brings_its_own_room():
    assert decode(chambers("A"), {"c1": ["T1"], "s1": ["T1"]}).tasks["T1"].attach == 10


def test_two_that_would_change_chambers_wait_for_each_other():
    cycle = cycle_of(chambers("B", "A"), CROSSWISE)
    assert cycle == (RoomWait("T1", "T2", "s2", "B"), RoomWait("T2", "T1", "s1", "A"))
    assert str(cycle[0]) == "T1 waits for room in B, where s2 stays until T2"


def test_a_circle_may_lead_through_a_carrier():
    cycle = cycle_of(chambers("B", "C"), {"c1": ["T1", "T2"], "s1": ["T1"], "s2": ["T2"]})
    assert str(cycle[1]) == "T2 waits for T1 on c1"


def test_the_wrong_winner_of_the_last_place_deadlocks_the_rest():
    problem = chambers("C", "C", "A")
    routes = {"c1": ["T1", "T3"], "s1": ["T1", "T3"], "c2": ["T2"], "s2": ["T2"]}
    assert not overfull(problem, decode(problem, OrderedRoutes(routes, ["T1", "T2", "T3"])))
    (wait,) = cycle_of(problem, OrderedRoutes(routes, ["T2", "T1", "T3"]))
    assert str(wait) == "T1 waits for room in C, where s2 stays for good"


@given(seeds)
def test_any_routes_can_be_mended_and_then_overfill_nothing(seed):
    problem = with_room(random_problem(seed, 15, 3, 4), seed)
    given = random_routes(problem, seed)
    routes = mended(problem, given)
    plan = decode(problem, routes)
    assert not overfull(problem, plan)
    assert all(routes[carrier] == given[carrier] for carrier in problem.fleet.carriers)
    again = mended(problem, routes)
    assert (again, again.order) == (routes, routes.order)


@pytest.mark.parametrize(
    ("room", "said"),
    [
        (0, "site.room: must be a whole number of shuttles from 1"),
        ({"A": 1.5}, "site.room.A: must be a whole number"),
        ({"a": 1}, "site.room.a: unknown station 'a'; did you mean 'A'"),
        ({"A": 1}, "fleet.shuttles.s2: A has room for 1, but s1, s2 start there"),
    ],
)
def test_room_that_makes_no_sense_is_refused(room, said):
    with pytest.raises(InputError, match=said):
        replace(chambers(), fleet=Fleet({"c1": "P"}, {"s1": "A", "s2": "A"}), room=room)
