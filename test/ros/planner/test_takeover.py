"""Which reports make a planner that has just started suspect another."""

import pytest

from support.ros import msg

# isort: split

from ahasp_planner.execution.effects import Command, CommandSequence, CommandType
from ahasp_planner.execution.events import AgvStatus, Report
from ahasp_planner.ros import topics
from ahasp_planner.ros.planner.presence import Presence
from ahasp_planner.ros.planner.takeover import Takeover

IDLE, BUSY, FAILED = AgvStatus.IDLE, AgvStatus.BUSY, AgvStatus.FAILED
BOOT = 7
QUEUE = CommandSequence(
    "c1", BOOT, 99, tuple(Command(n, CommandType.MOVE, "T", "", "A", "B", 0, 1) for n in (5, 6)), ()
)


@pytest.fixture
def presence(rig):
    return Presence(rig.node, rig.folder, pytest.fail)


def report(boot, status, current, completed):
    return Report("c1", boot, 1, status, current, completed, "A", "", False, "")


@pytest.mark.parametrize(
    ("seen", "is_own"),
    [
        pytest.param((BOOT, BUSY, 6, 5), True, id="drives on through its queue"),
        pytest.param((BOOT, IDLE, 0, 6), True, id="has finished meanwhile"),
        pytest.param((BOOT, FAILED, 3, 2), True, id="still reports an old failure"),
        pytest.param((BOOT + 1, IDLE, 0, 0), True, id="has rebooted"),
        pytest.param((BOOT, BUSY, 4, 3), False, id="runs another command"),
        pytest.param((BOOT, IDLE, 0, 8), False, id="has got further than the journal"),
        pytest.param((BOOT + 1, IDLE, 0, 2), False, id="has worked since a reboot"),
    ],
)
def test_a_restart_goes_on_at_once_unless_the_fleet_has_had_other_commands(presence, seen, is_own):
    takeover = Takeover(presence, listen_time=0)
    assert takeover.hold(QUEUE) and not takeover.release()  # as no AGV has been heard
    takeover.watch([report(*seen)])
    assert takeover.release() == [QUEUE] * is_own
    assert presence.in_charge == is_own != takeover.waits


def test_a_fleet_is_listened_to_however_late_it_is_first_heard(presence):
    takeover = Takeover(presence, listen_time=600)
    assert not takeover.waits
    takeover.hold(QUEUE)
    takeover.watch([report(BOOT, IDLE, 0, 0)])
    assert takeover.waits and not takeover.release()


@pytest.mark.parametrize(
    ("other", "gives_way"),
    [
        pytest.param({"run_id": 2**63, "age": 3600.0}, True, id="older, with a clock ahead"),
        pytest.param({"run_id": 1, "age": -3600.0}, False, id="younger, with a clock behind"),
        pytest.param({"run_id": 2**63, "age": -3600.0, "in_charge": True}, True, id="in charge"),
    ],
)
def test_who_gives_way_does_not_depend_on_the_wall_clocks(rig, presence, other, gives_way):
    signs, publisher = rig.collect(topics.PRESENCE), topics.PRESENCE.publisher(rig.node)
    rig.node.create_timer(0.02, lambda: publisher.publish(msg.PlannerPresence(**other)))
    rig.until(lambda: len(signs) > 5)
    assert bool(presence.senior) == gives_way
