import json
from dataclasses import replace
from functools import reduce
from operator import getitem

import pytest

from ahasp_planner.formats.document import parse_document
from ahasp_planner.formats.plan import plan_document
from ahasp_planner.formats.timed import is_timed, parse_timed
from ahasp_planner.model import InputError, Task
from support.schedules import crossing


def node(document):
    return parse_document(json.dumps(document, indent=1), "plan.json")


def test_a_plan_comes_back_with_its_own_times_and_tracks():
    problem, plan = crossing()
    plan = replace(plan, batteries={"c1": [(0, 1), (97, 0.5)]}, holds={"s1": [(3, 5, "fault")]})
    assert parse_timed(node(plan_document(plan)), problem) == (problem, plan)


def test_only_tracks_or_a_run_say_more_than_the_routes():
    _, plan = crossing()
    bare = plan_document(replace(plan, tracks=None))
    documents = (plan_document(plan), bare | {"run": True}, bare)
    assert [is_timed(node(document)) for document in documents] == [True, True, False]


def test_a_run_may_leave_tasks_undone_but_a_plan_may_not():
    problem, plan = crossing()
    more = replace(problem, tasks=(*problem.tasks, Task("T2", "W", "E")))
    assert parse_timed(node(plan_document(plan) | {"run": True}), more) == (problem, plan)
    with pytest.raises(InputError, match="tasks: has no times for the problem's task 'T2'"):
        parse_timed(node(plan_document(plan)), more)


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        (("tasks", 0, "id"), "T11", "tasks[0].id: unknown task 'T11'; did you mean 'T1'?"),
        (("tasks", 0, "carrier"), "s1", "tasks[0].carrier: unknown carrier 's1'"),
        (("tasks", 0, "meeting"), "Q", "tasks[0].meeting: unknown station 'Q'"),
        (("tasks", 0, "load"), 3, "tasks[0].load: is before `retrieve`"),
        (("tasks", 0, "done"), None, "tasks[0].done: is missing"),
        (("tasks", 0, "done"), 1e300, "tasks[0].done: must be a finite number"),
        (("routes", "c2"), ["T1"], "routes.c2: does not agree with the times in `tasks`: to have"),
        (("batteries",), {"s1": []}, "batteries.s1: unknown carrier 's1'"),
        (("batteries",), {"c1": [[0]]}, "batteries.c1[0]: must be [time, level]"),
        (("batteries",), {"c1": [[0, 80]]}, "batteries.c1[0][1]: must be a finite number from 0"),
        (("batteries",), {"c1": [[5, 1], [4, 1]]}, "batteries.c1[1]: is earlier than"),
        (("tracks",), [1], "tracks: must be a mapping"),
        (("tracks", "c9"), [], "tracks.c9: unknown carrier 'c9'"),
        (("tracks", "c2"), [], "tracks.c2: needs at least one visit"),
        (("tracks", "c2", 0, "station"), "", "tracks.c2: names no station"),
        (("tracks", "c2"), [0] * 100_001, "more than the limit of 100,000"),
        (("tracks", "c1", 1, "x"), "east", "tracks.c1[1].x:"),
        (("tracks", "c1", 1, "arrive"), 4, "tracks.c1[1].arrive: is before the carrier left"),
        (("tracks", "c1", 1, "depart"), 14, "tracks.c1[1].depart: is before `arrive`"),
        (("tracks", "c1", 1, "depart"), None, "tracks.c1[1].depart: is missing"),
        (("tracks", "c1", 1, "station"), "Q", "tracks.c1[1].station: unknown station 'Q'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named_with_its_place(place, value, words):
    problem, plan = crossing()
    document = plan_document(plan)
    reduce(getitem, place[:-1], document)[place[-1]] = value
    with pytest.raises(InputError, match=r"^plan\.json:\d+: ") as caught:
        parse_timed(node(document), problem)
    assert words in str(caught.value)
