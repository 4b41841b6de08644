import pytest

from ahasp_planner.console import history, shift
from ahasp_planner.console.history import History, Line
from ahasp_planner.model import InputError


def line(time, kind, status=None, tardiness=0.0):
    return Line(time, "", {"kind": kind, "code": "OK", "status": status, "tardiness": tardiness})


def test_shifts_are_clock_times():
    assert shift.parse_shifts("22:00, 6:00,13:45") == [360, 825, 1320]
    for text in ("", "6", "24:00", "06:01"):
        with pytest.raises(InputError, match=r"shifts: .* is no time such as 06:00"):
            shift.parse_shifts(text)


def test_only_the_last_days_deliveries_are_counted_and_each_once():
    tally, now = shift.Tally(), 300_000
    lines = [
        line(0, "OUTCOME", "DONE"),
        line(now - 290, "REQUEST"),
        line(now - 9, "OUTCOME", "DONE"),
    ]
    assert tally.slots(lines, now) == [[now - 300, 1, 0, now - 290]]
    lines += [line(now - 2, "OUTCOME", "DONE", 5.0), line(now - 1, "OUTCOME", "ABORTED")]
    assert (
        tally.slots(lines, now) == tally.slots(list(lines), now) == [[now - 300, 2, 1, now - 290]]
    )


def test_the_copy_of_the_history_is_bounded_for_each_kind(monkeypatch):
    monkeypatch.setattr(history, "KEPT", 5)
    monkeypatch.setattr(history, "SLACK", 2)
    copy = History(mirror=None)
    for time in range(21):
        copy.add([line(time, "REQUEST" if time else "FAULT")])
    assert [it.time for it in copy.lines] == [0, 16, 17, 18, 19, 20]
