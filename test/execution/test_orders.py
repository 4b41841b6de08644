import math

import pytest

from ahasp_planner.execution.effects import Code, CommandSequence, Record
from ahasp_planner.execution.events import (
    Cancel,
    JournalFailed,
    Pause,
    Report,
    Request,
    Resolution,
    Resolve,
    SecondPlanner,
    SetAvailable,
    Tick,
)
from support.bench import Bench


def test_a_task_passes_through_each_status_and_step_in_order():
    bench, statuses = Bench(), []
    bench.listeners.append(lambda effect: statuses.append(getattr(effect, "status", None)))
    bench.submit("T")
    bench.finish()
    assert [status.name for status in dict.fromkeys(statuses) if status is not None] == [
        *("QUEUED", "APPROACHING", "ATTACHING", "ATTACHED", "LOADED", "UNLOADING", "DONE")
    ]
    assert [f"{agv} {c.type.name} {c.station}" for agv, c in bench.commands.values()] == [
        *("c1 MOVE B", "c1 ATTACH B", "s1 ATTACH B", "c1 MOVE C", "s1 LOAD C"),
        *("c1 MOVE D", "c1 DETACH D", "s1 DETACH D", "s1 UNLOAD D"),
    ]
    assert bench.states["T"].expected_end == bench.states["T"].tardiness == 96


def test_the_preview_shows_the_coming_steps_without_ids():
    bench = Bench()
    bench.submit("T")
    bench.until_running("c1", "MOVE")
    previews = {e.agv: e.preview for e in bench.effects if isinstance(e, CommandSequence)}
    assert [c.type.name for c in previews["c1"]] == ["ATTACH", "MOVE", "MOVE", "DETACH"]
    assert [(c.id, c.planned_start) for c in previews["s1"]] == [(0, 10), (0, 28), (0, 68), (0, 76)]


def test_the_tokens_follow_the_feedback():
    bench = Bench()
    bench.submit("T", weight=9)
    bench.submit("U")
    assert bench.marking.total == 2
    bench.until_status("T", "APPROACHING")
    assert (bench.marking.enabled, bench.marking.firing) == (("T",), ())
    bench.until_status("T", "ATTACHING")
    assert bench.marking.tokens == (("c1", "T", True), ("s1", "T", True))
    bench.until_status("T", "UNLOADING")
    assert bench.marking.tokens == (("c1", "U", False), ("s1", "T", True))
    assert (bench.marking.enabled, bench.marking.firing) == ((), ("T",))
    bench.finish()
    assert bench.marking.tokens == (("c1", None, False), ("s1", None, False))
    assert (bench.marking.fired, bench.marking.total) == (2, 2)


@pytest.mark.parametrize(
    ("fields", "code", "words"),
    [
        ({"source": "Z"}, Code.UNKNOWN_STATION, "source: unknown station 'Z'"),
        ({"destination": "island"}, Code.UNREACHABLE_STATION, "destination: unreachable"),
        ({"weight": math.nan}, Code.INVALID, "weight"),
        ({"due_in": -1.0}, Code.INVALID, "due_in"),
        ({"unload_time": math.inf}, Code.INVALID, "unload_time"),
        ({"id": ""}, Code.INVALID, "id"),
        ({"id": "x" * 10**6}, Code.INVALID, "128"),
    ],
)
def test_a_bad_request_is_rejected_with_its_reason(fields, code, words):
    bench = Bench()
    reply = bench.order(Request(**{"id": "T", "source": "C", "destination": "D"} | fields))
    (state,) = bench.states.values()
    assert (reply.code, state.reason.code, state.status.name) == (code, code, "REJECTED")
    assert words in reply.message and len(state.id) <= 129
    assert bench.submit("T").code is Code.OK


def test_a_repeated_request_is_the_same_task_and_another_content_is_refused():
    bench = Bench()
    request = Request("T", "C", "D", due_in=50.0)
    bench.order(request)
    for status in ("ATTACHED", "DONE"):
        bench.until_status("T", status)
        assert bench.order(request).code is Code.OK
        assert bench.submit("T", source="A").code is Code.ID_CONFLICT
        assert bench.status("T") == status
    bench.wait(200)
    assert bench.released("LOAD") == ["s1"]


def test_delays_count_from_the_arrival():
    bench = Bench()
    bench.wait(100)
    bench.order(Request("T", "C", "D", due_in=300.0, release_in=500.0))
    bench.finish()
    assert bench.state.closed["T"].run.actual.load == pytest.approx(600)
    assert bench.states["T"].tardiness == pytest.approx(668 - 400)


def test_the_limits_on_open_tasks_and_on_the_rate():
    bench = Bench(max_open_tasks=2, request_burst=3, request_rate=1.0)
    codes = [bench.submit(id).code for id in "TUVW"]
    assert codes == [Code.OK, Code.OK, Code.TOO_MANY_TASKS, Code.RATE_LIMITED]
    assert bench.submit("T").code is Code.OK
    bench.finish()
    assert bench.submit("W").code is Code.OK


def test_a_burst_is_planned_as_one_and_a_bad_request_in_it_blocks_nothing():
    bench = Bench(pairs=2, settle_time=0.5, max_settle_time=60, horizon=500)
    for agv in bench.agvs:
        bench.tell(Report(agv, 1, 1, station="A"))
    for n in range(500):
        bench.submit(f"T{n}", source="island" if n == 250 else "C")
        bench.steady += 0.01
        bench.tell(Tick())
    bench.steady += 1
    bench.tell(Tick())
    assert [len(search.problem.tasks) for search in bench.searches()] == [499]


@pytest.mark.parametrize("stage", ["QUEUED", "SCHEDULED", "APPROACHING"])
def test_a_cancel_before_attaching_leaves_nothing_reserved(stage):
    bench = Bench()
    bench.submit("T", release=100.0)
    bench.until_status("T", stage)
    assert [bench.order(Cancel("T")).code for _ in range(2)] == [Code.OK, Code.OK]
    assert bench.status("T") == "CANCELLED"
    assert bench.marking.tokens == (("c1", None, False), ("s1", None, False))
    bench.submit("U")
    assert bench.finish() == {"U"}
    assert bench.world.distance == 36  # a MOVE under way ran to its end, and was not wasted


@pytest.mark.parametrize("stage", ["ATTACHING", "ATTACHED", "LOADED", "UNLOADING", "DONE"])
def test_a_cancel_after_attaching_is_refused(stage):
    bench = Bench()
    bench.submit("T")
    bench.until_status("T", stage)
    assert {bench.order(Cancel("T")).code for _ in range(2)} == {Code.WRONG_STATUS}
    assert bench.finish() == {"T"}


def test_orders_about_what_is_unknown_or_in_no_trouble_are_refused():
    bench = Bench()
    assert bench.order(Cancel("T")).code is Code.UNKNOWN_TASK
    assert bench.order(Resolve("T", Resolution.ABORT)).code is Code.UNKNOWN_TASK
    assert bench.order(SetAvailable("c9", False)).code is Code.UNKNOWN_AGV
    bench.submit("T")
    assert bench.order(Resolve("T", Resolution.ABORT)).code is Code.WRONG_STATUS
    bench.until_status("T", "ATTACHED")
    assert bench.order(Resolve("T", Resolution.STEP_DONE)).code is Code.WRONG_STATUS


def test_a_pause_releases_nothing_new_and_survives_a_restart():
    bench = Bench()
    bench.submit("T")
    bench.until_running("s1", "LOAD")
    bench.order(Pause(True))
    before = len(bench.commands)
    bench.restart()
    bench.wait(500)
    assert (len(bench.commands), bench.status("T")) == (before, "LOADED")
    bench.order(Pause(False))
    assert bench.finish() == {"T"}


def test_an_agv_out_of_service_finishes_its_task_and_gets_no_other():
    bench = Bench()
    bench.submit("T", weight=9)
    bench.submit("U")
    bench.until_status("T", "ATTACHED")
    bench.order(SetAvailable("c1", False))
    bench.restart()
    bench.wait(500)
    assert (bench.status("T"), bench.status("U")) == ("DONE", "QUEUED")
    assert bench.warnings() == ["1 waiting: no carrier can take work"]
    bench.order(SetAvailable("c1", True))
    assert bench.finish() == {"T", "U"}


def test_the_journal_comes_first_with_both_halves_of_a_joint_step():
    bench = Bench()
    bench.submit("T")
    assert isinstance(bench.effects[0], Record) and ("task", "T") in bench.effects[0].entries
    bench.until_status("T", "ATTACHING")
    record = next(effect for effect in reversed(bench.effects) if isinstance(effect, Record))
    assert {("agv", "c1"), ("agv", "s1"), ("task", "T")} <= record.entries.keys()


def test_after_the_journal_fails_nothing_is_released_or_accepted():
    bench = Bench()
    bench.submit("T")
    bench.until_running("c1", "MOVE")
    bench.tell(JournalFailed("disk full"))
    bench.wait(100)
    reply = bench.submit("U")
    assert reply.code is Code.JOURNAL_FAILED and "disk full" in reply.message
    assert bench.submit("T").code is Code.JOURNAL_FAILED
    assert (len(bench.commands), bench.status("T")) == (1, "APPROACHING")
    bench.restart()
    assert bench.finish() == {"T"}


def test_closed_tasks_are_forgotten_after_the_retention_or_beyond_their_limit():
    bench = Bench(retention=1000.0, max_closed_tasks=2)
    bench.submit("T", "U", "V")
    bench.finish()
    bench.wait(10)
    assert sum(kind == "task" for kind, _ in bench.journal) == len(bench.state.closed) == 2
    bench.wait(1000)
    assert not any(kind == "task" for kind, _ in bench.journal)
    assert (bench.marking.fired, bench.marking.total) == (0, 0)


def test_after_meeting_a_second_planner_nothing_is_released_or_accepted():
    bench = Bench()
    bench.submit("T")
    bench.until_running("c1", "MOVE")
    bench.tell(SecondPlanner("process 7 on dock"))
    bench.wait(200)
    reply = bench.submit("U")
    assert reply.code is Code.SECOND_PLANNER and "process 7 on dock" in reply.message
    assert len(bench.commands) == 1


def test_a_cancelled_task_that_comes_again_is_said_to_be_cancelled():
    bench = Bench()
    bench.submit("T")
    bench.order(Cancel("T"))
    assert bench.submit("T").message.startswith("already CANCELLED")


def test_a_pair_that_waits_for_a_release_says_so():
    bench = Bench()
    bench.submit("T", release=1000.0)
    bench.wait(100)
    for agv in bench.agvs:
        assert bench.activity(agv).startswith("T: waits for its release, in 90")
