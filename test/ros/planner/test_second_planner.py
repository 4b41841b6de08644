import shutil
import signal
import sys
from contextlib import contextmanager

import pytest

from support.ros import PATIENCE, msg, stand

# isort: split

from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState

from ahasp_planner.execution.coordinator import EPOCH_SHIFT
from ahasp_planner.model import Task
from ahasp_planner.ros import topics
from ahasp_planner.ros.launching.processes import child_process
from ahasp_planner.ros.remote.connection import connect

HALT = "nothing more is released, because there is a second planner: process"


def second_planner(rig, **parameters):
    return rig.planner(journal_file=rig.folder / "other.db", **parameters)


def leave_an_old_journal(rig):
    """It gives the second planner work of its own for the same AGVs."""
    planner = second_planner(rig)
    rig.submit("old", "D", "A")
    planner.terminate()
    planner.wait()


@contextmanager
def cut_off(process):
    """To all others, a process that is stopped is beyond a split in the network."""
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


def test_the_later_planner_ends_and_names_the_first_which_a_kill_makes_way_for(rig):
    first = rig.planner()
    rig.submit("T")
    assert second_planner(rig, listen_time=600).wait(PATIENCE) == 2
    assert f"another planner runs in /hall/fleet: process {first.pid} on " in rig.output()
    assert f"with the journal {rig.folder}/journal.db" in rig.output()
    assert rig.submit("U").code == msg.ErrorCode.OK
    first.kill()
    first.wait()
    rig.planner(listen_time=1)
    assert list(rig.remote.tasks()) == ["T", "U"]


@pytest.mark.long
def test_of_two_that_start_together_one_runs(rig):
    planners = [rig.planner(listen_time=600, journal_file=rig.folder / name) for name in "ab"]
    signs = rig.collect(topics.PRESENCE)
    rig.until(lambda: any(planner.poll() for planner in planners))
    count = len(signs)
    rig.until(lambda: len(signs) > count + 3)
    assert {planner.poll() for planner in planners} == {None, 2}


def test_one_that_has_missed_the_first_keeps_off_its_fleet_and_ends_when_they_meet(rig):
    leave_an_old_journal(rig)
    first, sequences = rig.planner(), rig.collect(topics.commands("c1"))
    reports, signs = rig.collect(topics.AGV_STATES), rig.collect(topics.PRESENCE)
    rig.start("simulated_fleet", speed_up=5)
    rig.submit("T")
    rig.until(lambda: any(report.last_completed_id for report in reports))
    with cut_off(first):
        second = second_planner(rig, listen_time=0.2)
        rig.until(lambda: rig.says("tasks", "so another planner may be at work"))
    assert second.wait(PATIENCE) == 2
    assert f"another planner runs in /hall/fleet: process {first.pid} on " in rig.output()
    rig.until(lambda: rig.has("DONE", "T"))
    assert HALT not in rig.output()
    assert len({sequence.highest_id >> EPOCH_SHIFT for sequence in sequences}) == 1
    # On such a sign, release 0.2 halts.
    assert not any(s.in_charge and f"process {second.pid} " in s.description for s in signs)


def test_of_two_that_have_commanded_nothing_the_later_ends_and_says_what_it_took(rig):
    first, signs = rig.planner(), rig.collect(topics.PRESENCE)
    rig.until(lambda: signs)
    with cut_off(first):
        second = second_planner(rig)
        with connect(rig.namespace, PATIENCE) as beyond_the_split:
            assert beyond_the_split.order("pause", paused=True).code == msg.ErrorCode.OK
    assert second.wait(PATIENCE) == 2
    assert f"has taken 1 of the tasks and orders into {rig.folder}/other.db" in rig.output()
    assert rig.submit("T").code == msg.ErrorCode.OK and first.poll() is None


def test_two_that_have_both_commanded_release_nothing_more(rig):
    first, sequences = rig.planner(), rig.collect(topics.commands("c1"))
    stand(rig, "c1", "D"), stand(rig, "s1", "B")

    def commanded(task_id):
        return any(c.task_id == task_id for sequence in sequences for c in sequence.commands)

    rig.submit("T")
    rig.until(lambda: commanded("T"))
    with cut_off(first):
        second = second_planner(rig)
        with connect(rig.namespace, PATIENCE) as beyond_the_split:
            beyond_the_split.submit(Task("U", "C", "D"))
        rig.until(lambda: commanded("U"))
    rig.until(lambda: all(f"{HALT} {p.pid} " in rig.output() for p in (first, second)))
    rig.until(lambda: rig.says("tasks", HALT))
    reports = rig.collect(topics.AGV_STATES)
    rig.until(lambda: len(reports) > 10)
    sequences.clear()
    rig.until(lambda: len(reports) > 70)  # a planner at work would have repeated its MOVE by now
    assert rig.output().count(HALT) == 2 and not sequences
    assert rig.submit("V").code == msg.ErrorCode.SECOND_PLANNER


def test_without_autostart_the_later_one_deactivates_itself(rig):
    first, signs = rig.planner(), rig.collect(topics.PRESENCE)
    rig.until(lambda: signs)
    with cut_off(first), connect(rig.namespace, PATIENCE) as beyond_the_split:
        second = second_planner(rig, autostart=False)
        client = beyond_the_split.node.create_client(ChangeState, "ahasp_planner/change_state")
        assert beyond_the_split.wait(client.service_is_ready, PATIENCE)
        for step in (Transition.TRANSITION_CONFIGURE, Transition.TRANSITION_ACTIVATE):
            future = client.call_async(ChangeState.Request(transition=Transition(id=step)))
            assert beyond_the_split.wait(future.done, PATIENCE) and future.result().success
    rig.until(lambda: f"another planner runs in /hall/fleet: process {first.pid} " in rig.output())
    rig.until(lambda: rig.node.count_publishers(topics.PRESENCE.name) == 1)
    assert rig.submit("T").code == msg.ErrorCode.OK and first.poll() is second.poll() is None


@pytest.mark.long
def test_a_planner_with_a_new_journal_takes_over_a_fleet_that_has_come_to_rest(rig):
    stand(rig, "c1", "D", last_completed_id=7), stand(rig, "s1", "B")
    rig.planner()
    rig.until(lambda: rig.says("tasks", "c1 has run a command that this journal lacks"))
    rig.submit("T")
    rig.until(lambda: rig.has("APPROACHING", "T") and "this one takes over" in rig.output())


@pytest.mark.long
def test_twenty_second_planners_on_a_busy_machine_never_stop_the_first(rig):
    leave_an_old_journal(rig)
    first, sequences = rig.planner(), rig.collect(topics.commands("c1"))
    rig.start("simulated_fleet", speed_up=5)
    assert not any(rig.submit(f"T{n}").code for n in range(200))
    rig.until(lambda: any(sequence.commands for sequence in sequences))
    for _ in range(5):
        rig.stack.enter_context(child_process([sys.executable, "-c", "while True: pass"], rig.log))
    for number in range(20):
        journal = shutil.copy(rig.folder / "other.db", rig.folder / f"{number}.db")
        # With no time to listen, it is sure to miss the first.
        second = rig.planner(journal_file=journal, listen_time=2 * (number % 2))
        rig.until(lambda second=second: second.poll() is not None)
        assert second.poll() == 2
    count = len(sequences)
    rig.until(lambda: any(sequence.commands for sequence in sequences[count:]))
    assert rig.output().count(f"another planner runs in /hall/fleet: process {first.pid} ") == 20
    assert HALT not in rig.output() and "has taken" not in rig.output()
    assert len({sequence.highest_id >> EPOCH_SHIFT for sequence in sequences}) == 1
