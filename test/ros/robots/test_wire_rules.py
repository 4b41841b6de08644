"""`AgvClient` and the simulator's AGV, held to the numbered rules in docs/robots.md."""

from dataclasses import replace

import pytest

from support.ros import msg

# isort: split

from ahasp_planner.execution.effects import Command, CommandSequence, CommandType
from ahasp_planner.execution.events import Report
from ahasp_planner.model import Charging, Fleet, OpenSite, Problem, Station
from ahasp_planner.simulation.agv import VirtualAgv
from ahasp_planner.simulation.world import World
from support.puppet import Puppet

IDLE, BUSY, FAILED = msg.AgvState.IDLE, msg.AgvState.BUSY, msg.AgvState.FAILED
MOVE, CHARGE = CommandType.MOVE, CommandType.CHARGE


class Client:
    def __init__(self, rig):
        self.agv = Puppet(rig)
        self.started, self.boot_id = self.agv.started, self.agv.states[0].boot_id

    def receive(self, sequence):
        commands = [msg.Command(id=c.id, type=int(c.type)) for c in sequence.commands]
        fields = {"boot_id": sequence.boot_id, "highest_id": sequence.highest_id}
        self.agv.planner.publish(msg.CommandSequence(commands=commands, **fields))
        self.agv.beats()

    def finish(self):
        self.agv.endings.put(None)

    def fail(self):
        self.agv.endings.put(RuntimeError("bumper"))

    def set_fault(self, cause):
        self.agv.seen = self.agv.seen._replace(fault=cause)

    def expect(self, *state):
        self.agv.reports(*state)
        self.agv.beats()  # in which it would start what it should not
        self.agv.reports(*state)


class Virtual:
    """It is also the AGV's surroundings, in which a step ends when the test says so."""

    now = 0.0

    def __init__(self):
        site = OpenSite([Station("A", 0), Station("B", 10)])
        charging = Charging(chargers=("A",), runtime=1000, charge_time=100)
        self.world = World(Problem(site, Fleet({"c1": "A"}, {"s1": "B"}), charging=charging))
        self.impossible, self.started, self.agv = [], [], VirtualAgv("c1", self)
        self.boot_id, self.receive, self.finish = self.agv.boot_id, self.agv.receive, lambda: None

    def after(self, delay, action):
        self.finish = action

    def slowness(self, command):
        self.started.append(command.id)
        return 1.0

    def transmit(self, report):
        if isinstance(report, Report):
            self.state = report.status, report.current_command_id, report.last_completed_id

    def completed(self, agv, command):
        pass

    def fail(self):
        self.agv.break_down("bumper")
        self.agv.broken = False  # so that only the rules keep it from driving on

    def set_fault(self, cause):
        self.agv.broken = bool(cause)

    def expect(self, *state):
        self.agv.report()
        assert self.state == state and not self.impossible


@pytest.fixture(params=["AgvClient", "simulated"])
def agv(request):
    return Client(request.getfixturevalue("rig")) if request.param == "AgvClient" else Virtual()


def send(agv, *ids, charge=0, **fields):
    """List these MOVEs, or for the id `charge` a CHARGE."""
    commands = tuple(
        Command(
            id, *((CHARGE, "", "", "A", "A") if id == charge else (MOVE, "", "", "A", "B")), 0, 1
        )
        for id in ids
    )
    agv.receive(replace(CommandSequence("c1", agv.boot_id, 99, commands, ()), **fields))


def test_1_a_withdrawn_command_is_never_started(agv):
    send(agv, 5, 6)
    agv.expect(BUSY, 5, 0)
    send(agv)
    agv.finish()
    agv.expect(IDLE, 0, 5)
    assert agv.started == [5]


@pytest.mark.parametrize("flaw", [{"boot_id": 0}, {"highest_id": 4}], ids=["other boot", "late"])
def test_2_a_message_that_is_ignored_withdraws_nothing(agv, flaw):
    send(agv, 5, 6)
    agv.expect(BUSY, 5, 0)
    send(agv, **flaw)
    agv.finish()
    agv.expect(BUSY, 6, 5)
    agv.fail()
    agv.expect(FAILED, 6, 5)
    send(agv, **flaw)
    agv.expect(FAILED, 6, 5)


def test_3_and_5_each_command_runs_once_and_its_id_stays(agv):
    send(agv, 5)
    agv.expect(BUSY, 5, 0)
    agv.finish()
    send(agv, 4, 5)
    agv.expect(IDLE, 0, 5)
    assert agv.started == [5]


@pytest.mark.parametrize("queued", [(), (7,)], ids=["alone", "with a queue"])
def test_6_and_13_nothing_starts_from_a_message_that_lists_the_failed_command(agv, queued):
    send(agv, 5, 6, *queued)
    agv.expect(BUSY, 5, 0)
    agv.finish()
    agv.expect(BUSY, 6, 5)
    agv.fail()
    for crossing in ((5, 6, *queued), (5, 6, *queued, 8), (6, *queued, 8, 9)):
        agv.expect(FAILED, 6, 5)
        send(agv, *crossing)
    agv.expect(FAILED, 6, 5)
    send(agv, 10)  # the retry, with no empty message before it
    agv.expect(BUSY, 10, 5)
    agv.finish()
    agv.expect(IDLE, 0, 10)
    assert agv.started == [5, 6, 10]


def test_6_nothing_starts_during_a_fault_of_its_own(agv):
    agv.set_fault("emergency stop")
    agv.expect(FAILED, 0, 0)
    send(agv, 5)
    send(agv)
    agv.set_fault("")
    agv.expect(IDLE, 0, 0)
    assert not agv.started


def test_15_a_withdrawn_charge_is_completed_before_the_move_that_came_with_that(agv):
    send(agv, 5, charge=5)
    agv.expect(BUSY, 5, 0)
    send(agv, 6)
    if isinstance(agv, Client):  # the simulated one is free of its charger at once
        agv.expect(BUSY, 5, 0)
        agv.finish()
    agv.expect(BUSY, 6, 5)
