"""What must hold back a command, even when all else would allow it."""

import pytest

from ahasp_planner.execution.effects import CommandSequence, Search
from ahasp_planner.execution.events import Instant, Pause, Resolution, Resolve, SetAvailable, Tick
from support.bench import Bench, distort, fail


def test_a_task_does_not_jump_its_shuttles_route_when_the_one_before_is_late():
    bench = Bench(pairs=2, overdue_grace=1e6)
    bench._search = lambda request: {"c1": ["T"], "c2": ["U"], "s1": ["T", "U"]}
    bench.world.place("c2", "D")
    bench.slowness = lambda command: 50.0 if command.id == 1 else 1.0
    bench.submit("T", "U")
    bench.wait(400)
    assert not bench.released("ATTACH")
    assert bench.finish() == {"T", "U"}


def test_after_a_restart_no_carrier_sets_out_for_a_shuttle_not_yet_heard():
    bench = Bench(agv_timeout=1000.0)
    bench.submit("T", release=100.0)
    bench.until_status("T", "SCHEDULED")
    bench.agvs["s1"].connected = False
    bench.restart()
    bench.wait(200)
    assert not bench.commands


def test_a_move_to_the_shuttle_that_ends_elsewhere_is_not_sent_again_and_again():
    bench = Bench()
    distort(bench, "c1", station="A")
    bench.submit("T")
    bench.wait(500)
    assert len(bench.commands) == 1 and bench.status("T") == "QUEUED"


def test_setting_an_agv_available_does_not_excuse_a_failure_still_to_come():
    bench = Bench()
    bench.submit("T")
    bench.until_running("c1", "MOVE")
    bench.order(SetAvailable("c1", True))
    distort(bench, "c1", station="A")
    bench.agvs["c1"].break_down()
    bench.wait(100)
    assert len(bench.commands) == 1


def test_a_step_done_by_hand_waits_for_word_from_both_agvs():
    bench = Bench()
    bench.submit("T")
    fail(bench, "s1", "DETACH")
    bench.agvs["c1"].connected = False
    bench.wait(1)
    bench.world.bodies["s1"].attached_to = ""
    bench.order(Resolve("T", Resolution.STEP_DONE))
    bench.wait(100)
    assert not bench.released("UNLOAD")
    bench.agvs["c1"].connected = True
    assert bench.finish() == {"T"}


def test_a_new_boot_is_not_given_the_old_boots_command():
    bench = Bench()
    bench.submit("T")
    bench.until_running("c1", "MOVE")
    bench.order(Pause(True))
    bench.agvs["c1"].power_off()
    bench.agvs["c1"].power_on(2)
    bench.wait(100)
    sequences = [e for e in bench.effects if isinstance(e, CommandSequence) and e.boot_id == 2]
    assert sequences and not any(sequence.commands for sequence in sequences)


def test_a_retry_gives_an_overdue_step_its_time_again():
    bench = Bench()
    bench.slowness = lambda command: 7.0 if command.type.name == "LOAD" else 1.0
    bench.submit("T")
    bench.until_status("T", "BLOCKED")
    bench.order(Resolve("T", Resolution.RETRY))
    assert bench.status("T") == "ATTACHED"


def test_a_clock_that_jumps_back_does_not_put_a_step_in_the_far_future():
    bench = Bench()
    bench.wait(5000)
    bench.submit("T")
    bench.until_running("c1", "MOVE")
    effects = bench.coordinator.handle(Tick(), Instant(1.0, bench.steady))
    (search,) = (effect for effect in effects if isinstance(effect, Search))
    assert search.problem.starts["c1"] == ("B", pytest.approx(11))


def test_ids_follow_the_wall_clock_even_from_an_old_copy_of_the_journal():
    bench = Bench()
    bench.wait(1)
    bench.restart(epoch=7)
    bench.submit("T")
    bench.finish()
    assert min(bench.commands) > 7 << 20
