from dataclasses import replace
from datetime import datetime, timezone

from hypothesis import given
from hypothesis import strategies as st

from ahasp_planner.formats.tasks import Options, read_list

MOMENT = datetime(2031, 3, 17, 14, 30, tzinfo=timezone.utc).timestamp()
TASK = {"id": "A", "source": "P", "destination": "C", "weight": 1.0}


def one(due, release="", start=None):
    text = f"id,from,to,due,release\nA,P,C,{due},{release}\n"
    return read_list("tasks.csv", Options(start), data=text.encode())


def test_dates_go_out_as_times_and_seconds_as_delays():
    assert one("2031-03-17 14:30Z", 60).requests() == [TASK | {"due": MOMENT, "release_in": 60}]
    assert one("2001-09-09 01:46:40Z").requests() == [TASK | {"due": 1e9, "release_in": 0}]
    assert 0 < one(0).requests()[0]["due_in"] < 1e-6


def test_with_a_start_all_go_out_as_times():
    tasks = one("2031-03-17 14:30Z", 60, datetime.fromtimestamp(1.9e9))
    assert tasks.requests() == [TASK | {"due": MOMENT, "release": 1.9e9 + 60}]
    assert not tasks.dated


@given(st.floats(5000, 1e8), st.floats(0, 1e5), st.floats(0, 1e6), st.integers(-900, 900))
def test_on_a_simulated_clock_only_the_same_date_gets_its_first_delay(ahead, later, arrival, moved):
    first = replace(one("2031-03-17 14:30Z"), read_at=MOMENT - ahead)
    delay = first.requests({})[0]["due_in"]
    assert ahead - 1e-3 < delay < ahead + 1
    again = replace(first, read_at=first.read_at + later, moments={"A": {"due": MOMENT + moved}})
    (request,) = again.requests({"A": {"due": (arrival + delay) - arrival}})
    assert (request["due_in"] == delay) == (moved == 0)
