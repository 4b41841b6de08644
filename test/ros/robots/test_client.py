import subprocess
import sys

import pytest

from support.ros import msg

# isort: split

from ahasp_planner.ros import Observation, topics
from support.puppet import Puppet

IDLE, BUSY, FAILED = msg.AgvState.IDLE, msg.AgvState.BUSY, msg.AgvState.FAILED
MOVE = msg.Command.MOVE


@pytest.fixture
def agv(rig):
    return Puppet(rig)


def test_commands_run_once_and_in_order_while_the_heart_beats(agv):
    agv.send(5, 6)
    agv.reports(BUSY, 5)
    agv.send(5, 6)
    agv.endings.put(None)
    agv.reports(BUSY, 6, completed=5)
    agv.endings.put(None)
    agv.reports(IDLE, completed=6)
    agv.send(4, 5, 6)
    assert agv.started == [5, 6]
    sequences = [state.sequence for state in agv.states]
    assert sequences == sorted(set(sequences))


def test_a_command_for_another_boot_is_not_run(agv):
    agv.send(5, boot_id=agv.states[0].boot_id ^ 1)
    agv.send(6)
    agv.reports(BUSY, 6)
    agv.endings.put(None)
    assert agv.started == [6]


def test_a_failure_stops_the_rest_and_lasts_until_a_new_command(agv):
    agv.endings.put(RuntimeError("fork jammed"))
    agv.send(5, 6)
    assert agv.reports(FAILED, 5).error == "fork jammed"
    agv.send()
    assert (agv.states[-1].status, agv.started) == (FAILED, [5])
    agv.endings.put(None)
    agv.send(7)
    agv.reports(IDLE, completed=7)


def test_recovering_waits_until_the_planner_has_withdrawn_the_command(agv):
    agv.send(5, kind=msg.Command.ATTACH)
    assert agv.reports(FAILED, 5).error == "s1 cannot attach"
    agv.recover()
    agv.send(highest_id=4)  # a late message, from before the command
    assert agv.states[-1].status == FAILED
    agv.send(highest_id=5)
    agv.reports(IDLE)


def test_a_withdrawn_command_is_told_so(agv):
    agv.send(5)
    agv.reports(BUSY, 5)
    assert not agv.withdrawn.is_set()
    agv.send(highest_id=5)
    agv.rig.until(agv.withdrawn.is_set)
    agv.endings.put(RuntimeError("gave up"))
    agv.reports(IDLE)


def test_a_fault_of_its_own_or_of_observing_is_reported(agv):
    agv.seen = Observation("B", fault="emergency stop")
    assert agv.reports(FAILED).error == "emergency stop"
    agv.send(5)
    assert not agv.started
    agv.seen = Observation(None, attached_to=None)
    agv.endings.put(None)
    assert agv.reports(IDLE, completed=5).station == ""
    agv.observe = lambda: 1 / 0
    assert "ZeroDivisionError" in agv.reports(FAILED, completed=5).error


def test_queued_stretches_are_driven_in_one_action(agv):
    def ids():
        return [move.id for move in agv.stretches()]

    agv.send(5, 6, kind=MOVE)
    agv.reports(BUSY, 5)
    agv.send(5, 6, 7, 8, kind=MOVE)
    agv.rig.until(lambda: ids() == [5, 6, 7, 8])
    agv.passed(agv.stretches()[1])
    agv.reports(BUSY, 7, completed=6)
    agv.send(7, 8, kind=MOVE)
    agv.passed(agv.stretches()[0])
    agv.passed(agv.stretches()[0])  # the last, at whose end it has yet to stop
    agv.reports(BUSY, 8, completed=7)
    assert not agv.withdrawn.is_set() and [step.id for step in agv.preview()] == [999]
    agv.endings.put(None)
    agv.reports(IDLE, completed=8)
    assert (agv.started, ids()) == ([5], [])


def test_a_move_that_knows_nothing_of_queues_gets_each_stretch_in_turn(agv):
    agv.endings.put(None)
    agv.endings.put(None)
    agv.send(5, 6, kind=MOVE)
    agv.reports(IDLE, completed=6)
    assert agv.started == [5, 6]


def test_no_queued_move_starts_after_a_failure(agv):
    agv.send(5, 6, 7, kind=MOVE)
    agv.reports(BUSY, 5)
    agv.passed(agv.stretches()[0])
    agv.endings.put(RuntimeError("bumper"))
    agv.reports(FAILED, 6, completed=5)
    agv.recover()
    agv.send(6, 7, 8, kind=MOVE)  # sent before the planner heard of it
    agv.send(7, 8, kind=MOVE)
    agv.reports(IDLE, completed=5)
    agv.endings.put(None)
    agv.send(9, kind=MOVE)
    agv.reports(IDLE, completed=9)
    assert agv.started == [5, 9]


def test_a_move_that_replaces_the_running_one_is_not_driven_through_to(agv):
    agv.send(5, 6, kind=MOVE)
    agv.reports(BUSY, 5)
    agv.send(7, kind=MOVE)
    agv.rig.until(agv.withdrawn.is_set)
    assert [move.id for move in agv.stretches()] == [5]
    agv.endings.put(RuntimeError("gave up"))
    agv.endings.put(None)
    agv.reports(IDLE, completed=7)


def test_the_battery_is_published_and_charging_ends_when_withdrawn(agv):
    levels = agv.rig.collect(topics.battery("s1"))
    for seen, shown in ((0.25, 0.25), (1.02, 1.0)):
        agv.seen = Observation("B", battery=seen)
        agv.rig.until(lambda shown=shown: levels and levels[-1].percentage == shown)
    agv.send(5, kind=msg.Command.CHARGE)
    agv.reports(BUSY, 5)
    agv.send(highest_id=5)
    agv.rig.until(agv.withdrawn.is_set)
    agv.endings.put(None)
    agv.reports(IDLE, completed=5)
    agv.seen = Observation("B", battery=80)
    assert "battery must be from 0 to 1, not 80" in agv.reports(FAILED, completed=5).error


def test_the_client_needs_nothing_of_the_planners():
    script = "import sys; from ahasp_planner.ros import AgvClient; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"networkx", "rich", "ahasp_planner.model", "ahasp_planner.search"} & set(modules)
