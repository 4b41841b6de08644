import random

from ahasp_planner.console import tasks
from ahasp_planner.execution.effects import TaskStatus

STATE = dict.fromkeys(("carrier", "shuttle", "message"), "") | {"id": "T", "status": 0}
STATE |= {"expected_end": 0, "tardiness": 0, "error_code": 0}
REQUEST = {"id": "T", "source": "A", "destination": "B", "weight": 1}
REQUEST |= {"due": 0, "release": 0, "unload_time": -1}


def test_an_ordinary_wait_is_shown_only_while_it_is_fresh_and_is_no_event(monkeypatch):
    book = tasks.TaskBook()

    def hear(words):
        book.note_state(state := STATE | {"message": words})
        book.note_request({"request": REQUEST, "state": state, "arrival": 1})
        return book.task("T")["message"]

    assert [hear(words) for words in ("paused", "", "for c1")] == ["paused", "", "for c1"]
    assert book.serial == 1
    book.note_state(STATE | {"status": int(TaskStatus.APPROACHING)})
    assert book.task("T")["message"] == ""
    monkeypatch.setattr(tasks, "WAIT_SHOWN", 0)
    assert hear("paused") == ""


def test_the_list_stays_in_order_as_tasks_change_and_are_forgotten():
    book, rng, states = tasks.TaskBook(), random.Random(0), {}
    groups = {"BLOCKED": 0, "LOADED": 1, "SCHEDULED": 2, "QUEUED": 3, "DONE": 4}

    def rank(id):
        status, end = states[id]
        return groups[status], -end if status == "DONE" else end

    for _ in range(500):
        id, status, end = f"T{rng.randrange(20)}", rng.choice(list(groups)), rng.randrange(3)
        if rng.random() < 0.1:
            book.forget(id)
            states.pop(id, None)
        else:
            book.note_state(STATE | {"id": id, "status": TaskStatus[status], "expected_end": end})
            states[id] = status, end
        expected = sorted(states, key=rank)  # equals stay as they came
        assert book.find("", ()) == expected
        assert book.find("", tasks.OPEN) == [id for id in expected if states[id][0] != "DONE"]
