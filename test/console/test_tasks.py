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
