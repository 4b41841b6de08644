import pytest

from ahasp_planner.execution.effects import Code
from ahasp_planner.execution.events import (
    AgvStatus,
    Report,
    Resolution,
    Resolve,
    SetAvailable,
)
from support.bench import Bench, distort, fail


def code(bench, task_id="T"):
    return bench.states[task_id].reason.code


def test_an_agv_that_never_answers_holds_up_nobody_else():
    bench = Bench(pairs=2)
    bench.agvs["c1"].receive = lambda sequence: None
    bench.submit("T", "U", "V", "W")
    assert bench.finish() == set("TUVW")
    assert bench.released("MOVE").count("c1") == 1
    assert "overdue" in bench.activity("c1")


def test_a_silent_agv_holds_up_only_its_own_task_and_returns_mid_task():
    bench = Bench(pairs=2)
    bench.submit("T", "U", "V", "W")
    bench.until_running("s1", "LOAD")
    stuck = bench.world.bodies["s1"].action.task_id
    bench.agvs["s1"].connected = False
    bench.wait(1000)
    assert code(bench, stuck) is Code.AGV_SILENT
    assert sorted(map(bench.status, "TUVW")) == ["BLOCKED", "DONE", "DONE", "DONE"]
    bench.agvs["s1"].connected = True
    assert bench.finish() == set("TUVW")
    assert len(bench.released("LOAD")) == 4


def test_no_step_goes_to_a_carrier_whose_shuttle_is_silent():
    bench = Bench()
    bench.submit("T")
    bench.until_status("T", "ATTACHING")
    bench.until_status("T", "LOADED")
    bench.agvs["s1"].connected = False
    bench.wait(300)
    assert not bench.released("DETACH")


def test_an_agv_gets_no_work_before_its_first_state_and_its_station_wins():
    bench = Bench()
    bench.agvs["c1"].connected = False
    bench.world.place("c1", "D")
    bench.submit("T")
    bench.wait(100)
    assert not bench.commands
    bench.agvs["c1"].connected = True
    bench.finish()
    assert next(iter(bench.commands.values()))[1].origin == "D"


@pytest.mark.parametrize(
    ("agv", "step", "following"),
    [
        ("c1", "ATTACH", "LOAD"),
        ("s1", "ATTACH", "LOAD"),
        ("s1", "LOAD", "DETACH"),
        ("c1", "DETACH", "UNLOAD"),
        ("s1", "DETACH", "UNLOAD"),
    ],
)
def test_a_failed_step_waits_for_a_retry_which_goes_to_the_unfinished_half(agv, step, following):
    bench = Bench()
    bench.submit("T")
    fail(bench, agv, step)
    assert code(bench) is Code.STEP_FAILED and agv in bench.states["T"].reason.message
    before, count = bench.released(step), len(bench.commands)
    bench.restart()
    bench.wait(100)
    assert len(bench.commands) == count and not bench.released(following)
    bench.order(Resolve("T", Resolution.RETRY))
    assert bench.finish() == {"T"}
    assert bench.released(step) == [*before, agv]


def test_a_retry_reaches_an_agv_that_stays_failed_until_its_next_command():
    bench = Bench()
    bench.submit("T")
    bench.until_running("s1", "LOAD")
    bench.agvs["s1"].break_down()
    bench.wait(10)
    bench.order(Resolve("T", Resolution.RETRY))
    assert bench.released("LOAD") == ["s1", "s1"]


def test_a_retry_does_not_renumber_a_command_that_may_still_run():
    bench = Bench()
    bench.submit("T")
    bench.until_running("s1", "LOAD")
    bench.agvs["s1"].connected = False
    bench.until_status("T", "BLOCKED")
    bench.order(Resolve("T", Resolution.RETRY))
    bench.agvs["s1"].connected = True
    bench.finish()
    assert bench.released("LOAD") == ["s1"]


def test_a_step_done_by_hand():
    bench = Bench()
    bench.submit("T")
    fail(bench, "s1", "LOAD")
    bench.world.bodies["s1"].loaded = True
    bench.order(Resolve("T", Resolution.STEP_DONE))
    assert bench.finish() == {"T"}
    assert bench.released("LOAD") == ["s1"]


@pytest.mark.parametrize(
    ("action", "status"), [(Resolution.ABORT, "ABORTED"), (Resolution.TASK_DONE, "DONE")]
)
def test_an_operator_ends_the_task_of_a_dead_agv_and_its_partner_works_on(action, status):
    bench = Bench(pairs=2)
    bench.order(SetAvailable("c2", False))
    bench.submit("T")
    bench.until_status("T", "ATTACHED")
    shuttle = bench.states["T"].shuttle
    bench.until_running(shuttle, "LOAD")
    bench.agvs[shuttle].power_off()
    bench.until_status("T", "BLOCKED")
    bench.order(Resolve("T", action))
    assert bench.status("T") == status
    bench.submit("U")
    bench.wait(100)
    assert bench.status("U") == "QUEUED"  # the carrier still reports that it is attached
    bench.world.bodies["c1"].attached_to = bench.world.bodies[shuttle].attached_to = ""
    assert "U" in bench.finish()


@pytest.mark.parametrize("step", ["ATTACH", "LOAD", "DETACH", "UNLOAD"])
@pytest.mark.parametrize("happened", [True, False])
def test_after_a_reboot_a_step_is_repeated_only_if_it_did_not_happen(step, happened):
    bench = Bench()
    bench.submit("T")
    bench.until_running("s1", step)
    shuttle = bench.agvs["s1"]
    shuttle.connected = False
    if happened:
        bench.until(lambda: not shuttle.body.action)
    shuttle.power_off()
    shuttle.power_on(2)
    shuttle.connected = True
    assert bench.finish() == {"T"}
    assert bench.released(step).count("s1") == 2 - happened


@pytest.mark.parametrize("status", ["APPROACHING", "LOADED"])
def test_a_carrier_that_reboots_between_stations_resumes_its_move(status):
    bench = Bench()
    bench.submit("T")
    bench.until_status("T", status)
    bench.wait(4)
    bench.agvs["c1"].power_off()
    bench.wait(60)
    bench.agvs["c1"].power_on(2)
    assert bench.finish() == {"T"}
    assert bench.world.distance == pytest.approx(36)


def test_a_late_message_is_taken_for_neither_a_reboot_nor_the_present():
    bench = Bench()
    bench.submit("T")
    bench.wait(1)
    bench.agvs["s1"].power_on(2)
    bench.until_running("s1", "LOAD")
    bench.tell(Report("s1", 1, 999, station="B"))
    bench.tell(Report("s1", 2, 1, station="B"))
    assert bench.status("T") == "ATTACHED"
    bench.finish()
    assert bench.released("LOAD") == ["s1"]


def test_the_live_boot_wins_back_from_a_stray_message_of_an_unseen_one():
    bench = Bench()
    bench.wait(5)
    bench.tell(Report("s1", 77, 5, station="B"))
    bench.submit("T")
    assert bench.finish() == {"T"}


@pytest.mark.parametrize(
    ("agv", "change", "words"),
    [
        ("s1", {"attached_to": ""}, "s1 is attached to nothing"),
        ("c1", {"attached_to": "s9"}, "c1 is attached to s9"),
        ("s1", {"loaded": False}, "s1 is not loaded"),
    ],
)
def test_a_report_that_contradicts_the_marking_blocks_until_it_is_right(agv, change, words):
    bench = Bench()
    bench.submit("T")
    bench.until_status("T", "LOADED")
    put_right = distort(bench, agv, **change)
    bench.wait(200)
    assert code(bench) is Code.CONTRADICTION and words in bench.states["T"].reason.message
    assert not bench.released("DETACH")
    put_right()
    assert bench.finish() == {"T"}


def test_a_completion_counts_only_with_its_exact_id_and_its_result():
    bench = Bench()
    bench.submit("T")
    bench.until_running("s1", "LOAD")
    bench.agvs["s1"].connected = False
    load = bench.world.bodies["s1"].action.id
    attached = Report("s1", 1, 1000, station="C", attached_to="c1")
    bench.tell(attached._replace(last_completed_id=load + 1, loaded=True))
    assert bench.status("T") == "ATTACHED"
    for sequence in (1001, 1002):
        bench.tell(attached._replace(sequence=sequence, last_completed_id=load))
    assert code(bench) is Code.CONTRADICTION
    bench.order(Resolve("T", Resolution.RETRY))
    assert bench.released("LOAD") == ["s1", "s1"]


@pytest.mark.parametrize(
    "change",
    [
        {"station": ""},
        {"station": "island"},
        {"station": "nowhere"},
        {"attached_to": "c1"},
        {"loaded": True},
        {"status": AgvStatus.BUSY, "current_command_id": 0},
        {"status": AgvStatus.FAILED},
    ],
)
def test_an_agv_in_a_state_that_the_planner_cannot_explain_gets_no_task(change):
    bench = Bench()
    distort(bench, "s1", **change)
    bench.submit("T")
    bench.order(SetAvailable("s1", True))
    bench.wait(100)
    assert not bench.commands and "no shuttle" in bench.warnings()[0]


def test_a_failed_approach_moves_the_task_to_another_carrier():
    bench = Bench(pairs=2)
    bench.submit("T")
    bench.until_status("T", "APPROACHING")
    first = bench.states["T"].carrier
    fail(bench, first, "MOVE")
    assert bench.finish() == {"T"}
    assert bench.states["T"].carrier != first


@pytest.mark.parametrize(("agv", "partner"), [("c1", "s1"), ("s1", "c1")])
def test_detach_ends_only_when_both_show_it_whatever_the_operator_says(agv, partner):
    bench = Bench()
    bench.submit("T")
    bench.until_running(agv, "DETACH")
    free_the_latch = distort(bench, agv, attached_to=partner)
    for _ in range(3):
        bench.wait(50)
        assert "has completed DETACH, but" in bench.states["T"].reason.message
        bench.order(Resolve("T", Resolution.STEP_DONE))
    assert not bench.released("UNLOAD")
    free_the_latch()
    assert bench.finish() == {"T"} and not bench.world.bodies["s1"].loaded


def test_a_shuttle_that_a_carrier_still_holds_goes_to_no_other():
    bench = Bench(pairs=2)
    bench.order(SetAvailable("s2", False))
    distort(bench, "c1", attached_to="s1")
    bench.submit("T")
    bench.wait(100)
    assert not bench.commands


def test_a_shuttle_may_report_no_station_while_it_rides():
    bench = Bench()
    distort(bench, "s1", lambda report: report.attached_to, station="")
    bench.submit("T")
    fail(bench, "c1", "ATTACH")
    bench.order(Resolve("T", Resolution.RETRY))
    assert bench.finish() == {"T"}
    assert all(getattr(e, "reason", (0,))[0] is not Code.CONTRADICTION for e in bench.effects)


def test_a_retry_during_an_emergency_stop_holds_when_that_ends():
    bench = Bench()
    bench.submit("T")
    bench.until_running("s1", "LOAD")
    failed = bench.world.bodies["s1"].action.id
    bench.agvs["s1"].break_down()
    bench.wait(10)
    release_the_stop = distort(bench, "s1", current_command_id=0)
    bench.wait(10)
    bench.order(Resolve("T", Resolution.RETRY))
    bench.wait(10)
    assert code(bench) is Code.AGV_FAILED
    release_the_stop()
    bench.until(lambda: max(bench.commands) > failed)


def test_the_longest_unload_time_does_not_stop_the_others():
    bench = Bench(pairs=2)
    bench.submit("T", unload_time=1e12)
    bench.until_status("T", "UNLOADING")
    bench.submit("U")
    bench.until_status("U", "DONE")
    assert bench.states["U"].shuttle != bench.states["T"].shuttle


@pytest.mark.parametrize("leaves", ["first", "second"])
def test_an_agv_with_two_adapters_gets_nothing_until_one_has_gone(leaves):
    bench = Bench()
    bench.wait(10)
    transmit, running = bench.transmit, {"first", "second"}

    def twice(report):
        if report.agv != "c1" or "first" in running:
            transmit(report)
        if report.agv == "c1" and "second" in running:
            transmit(report._replace(boot_id=77))

    bench.transmit = twice
    bench.wait(30)
    bench.submit("T")
    bench.wait(100)
    assert "two adapters" in bench.activity("c1")
    assert not bench.commands
    running.remove(leaves)
    bench.until(lambda: bench.commands)
