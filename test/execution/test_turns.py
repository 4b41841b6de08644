import pytest

from support.bench import Bench


def in_order_of_end(bench):
    return sorted(bench.finish(), key=lambda task_id: bench.states[task_id].expected_end)


@pytest.mark.parametrize("due", [None, 0.0, 1e6])
def test_equal_tasks_go_oldest_first(due):
    bench, ids = Bench(), ["T3", "T1", "T5", "T2", "T4"]
    for task_id in ids:
        bench.submit(task_id, due=due)
        bench.wait(2)
    assert in_order_of_end(bench) == ids


@pytest.mark.parametrize("fields", [{"due": None}, {"due": 0.0, "weight": 0.0}])
def test_a_stream_of_urgent_tasks_passes_another_only_until_its_turn(fields):
    bench = Bench(max_wait=400.0)
    bench.submit("old", source="A", destination="B", **fields)
    for n in range(20):
        bench.submit(f"urgent {n}", weight=100.0)
        bench.wait(40)
    assert bench.status("old") == "DONE"
    assert 300 < bench.states["old"].expected_end < 400 + 250


def test_a_task_with_no_due_time_is_never_called_late():
    bench = Bench(max_wait=10.0)
    bench.submit("T", "U", due=None)
    bench.until_status("T", "APPROACHING")
    assert not any(timing.tardiness for timing in bench.schedule.tasks.values())
    assert bench.finish() == {"T", "U"}
