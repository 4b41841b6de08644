from dataclasses import replace

from ahasp_planner.execution.effects import Search
from ahasp_planner.execution.events import SetClosed
from support.bench import Bench


def largest_search(bench):
    return max(len(e.problem.tasks) for e in bench.effects if isinstance(e, Search))


def test_only_the_most_urgent_get_agvs_and_the_rest_move_up():
    bench, ids = Bench(horizon=4), [f"T{n}" for n in range(12)]
    for n, task_id in enumerate(ids):
        bench.submit(task_id, due=1000.0 - 10 * n)
    bench.wait(2)
    assert {id for id in ids if bench.status(id) != "QUEUED"} == set(ids[-4:])
    assert bench.finish() == set(ids) and largest_search(bench) <= 4 + 2


def test_equal_tasks_still_go_oldest_first():
    bench, ids = Bench(horizon=2), ["T3", "T1", "T5", "T2", "T4", "T0"]
    bench.submit(*ids)
    assert sorted(bench.finish(), key=lambda id: bench.states[id].expected_end) == ids


def test_urgent_tasks_that_cannot_start_yet_leave_room_for_one_that_can():
    bench = Bench(horizon=4)
    bench.submit(*"abcdef", release=3000.0, due=3100.0)
    bench.submit("at once", due=9000.0)
    bench.wait(2)
    assert bench.status("at once") != "QUEUED"


def test_a_task_beyond_the_horizon_gets_its_turn():
    bench = Bench(horizon=2, max_wait=400.0)
    bench.submit("old", source="A", destination="B", due=None)
    for n in range(20):
        bench.submit(f"urgent {n}", due=0.0, weight=100.0)
        bench.wait(40)
    assert bench.status("old") == "DONE"


def test_tasks_that_cannot_be_reached_take_up_none_of_it():
    bench = Bench(horizon=2)
    bench.order(SetClosed("D", "", True))
    bench.submit(*"abcd", source="C", destination="D", due=0.0)
    bench.submit("near", source="A", destination="B", due=9000.0)
    bench.until_status("near", "DONE")
    assert bench.status("a") == "QUEUED"


def test_a_longer_plan_from_the_journal_is_cut_back():
    bench = Bench()
    bench.submit(*"abcdefghij")
    bench.wait(2)
    bench.settings = replace(bench.settings, horizon=2)
    bench.restart()
    bench.submit("late", due=9000.0)
    bench.wait(6)
    assert len(bench.state.routes["c1"]) <= 3 and len(bench.finish()) == 11
