import signal

import pytest

from support.ros import PATIENCE, msg, stand

# isort: split

from ahasp_planner.ros import topics


def test_the_later_planner_ends_and_names_the_first_which_a_kill_makes_way_for(rig):
    first = rig.planner()
    rig.submit("T")
    other = {"journal_file": rig.folder / "other.db"}
    assert rig.planner(listen_time=600, **other).wait(PATIENCE) == 2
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


def test_two_that_meet_late_both_release_nothing_more(rig):
    first = rig.planner()
    rig.submit("T")
    first.send_signal(signal.SIGSTOP)  # to the other, that is a split network
    try:
        second = rig.planner(listen_time=0.2, journal_file=rig.folder / "other.db")
        rig.until(lambda: rig.output().count("Running with") == 2)
    finally:
        first.send_signal(signal.SIGCONT)
    cause = "nothing more is released, because there is a second planner: process"
    rig.until(lambda: all(f"{cause} {p.pid} " in rig.output() for p in (first, second)))
    sequences, reports = rig.collect(topics.commands("c1")), rig.collect(topics.AGV_STATES)
    stand(rig, "c1", "D"), stand(rig, "s1", "B")
    rig.until(lambda: rig.says("tasks", cause) and len(reports) > 30)
    assert rig.output().count(cause) == 2
    assert rig.submit("U").code == msg.ErrorCode.SECOND_PLANNER and not sequences
