"""The handshakes, heartbeats and buttons, scan by scan."""

import random

import pytest

from ahasp_planner.model import Task
from ahasp_planner.plc.config import Button, Handshake, Modbus, Plc, Signal, Wiring
from ahasp_planner.plc.handshake import Wanted
from ahasp_planner.plc.link import Refused
from ahasp_planner.plc.presses import presses_between
from ahasp_planner.plc.scanner import Scanner
from support.plc import Memory

REQUEST, GRANT, PURPOSE, FAULT = map(Signal, ("request", "grant", "purpose", "fault"))


class Cabinet:
    """A PLC's values, which only the test and the scanner's writes change."""

    def __init__(self, handshake=Handshake.BITS, **more):
        wiring = Wiring(handshake, GRANT, REQUEST, PURPOSE, FAULT)
        self.plc = Plc("plc", Modbus("127.0.0.1"), {"door": wiring}, **more)
        self.values = dict.fromkeys(self.plc.addresses, 0)
        self.memory, self.now = Memory(), 0.0
        self.restart()

    def restart(self):
        self.scanner = Scanner(self.plc, self.memory)

    def scan(self, want=None, **values):
        """Returns the id that is granted."""
        if want is not None:
            self.scanner.want("door", Wanted(want, int(bool(want))))
        self.values |= values
        self.now += 0.1
        for writes in self.scanner.scan(dict(self.values), self.now):
            self.values |= dict(writes.values)
        return self.scanner.granted_id("door", self.now)

    @property
    def fault(self):
        return self.scanner.fault("door", self.now)


def test_a_grant_must_fall_before_the_next_request_rises():
    plc = Cabinet()
    assert (plc.scan(want=7), plc.values["request"], plc.values["purpose"]) == (0, 1, 1)
    assert plc.scan(grant=1) == 7
    assert (plc.scan(want=8), plc.values["request"]) == (0, 0)
    assert (plc.scan(), plc.scan(), plc.values["request"]) == (0, 0, 0)
    assert "grant must fall" in plc.scanner.warnings["door"]
    assert (plc.scan(grant=0), plc.values["request"]) == (0, 1)
    assert (plc.scan(grant=1), plc.scan(grant=0)) == (8, 0)


def test_a_restarted_bridge_keeps_a_door_open_but_takes_no_old_grant_for_a_new_request():
    plc = Cabinet()
    plc.scan(want=7)
    plc.restart()
    assert (plc.scan(grant=1), plc.values["request"], plc.scan(want=7)) == (7, 1, 7)
    plc.restart()
    assert (plc.scan(want=8), plc.values["request"]) == (0, 0)


def test_a_number_is_granted_only_by_its_echo():
    plc = Cabinet(Handshake.NUMBER)
    big = 32767 * 10**9 + 5
    assert (plc.scan(want=big, grant=4), plc.values["request"], plc.scan()) == (0, 5, 0)
    assert plc.scan(grant=5) == big


def test_a_level_serves_one_request_after_another():
    plc = Cabinet(Handshake.LEVEL)
    plc.scan(want=1, grant=1)
    assert [plc.scan(), plc.scan(want=2), plc.scan(grant=0)] == [1, 2, 0]


@pytest.mark.parametrize("handshake", [Handshake.BITS, Handshake.NUMBER])
@pytest.mark.parametrize("seed", range(20))
def test_no_grant_passes_for_a_later_request_whoever_restarts(handshake, seed):
    plc, rng = Cabinet(handshake), random.Random(seed)
    wanted, meant_for, raised_for, granted = 0, 0, 0, set()
    for step in range(1, 600):
        match rng.randrange(14):
            case 0:
                wanted = rng.choice([0, step, step])
            case 1:
                plc.restart()
            case 2:  # the PLC restarts, and keeps only its outputs
                plc.values |= {"request": 0, "purpose": 0}
            case 3 | 4 | 5 | 6:  # its program runs
                plc.values["grant"], meant_for = plc.values["request"], raised_for
        was_raised = plc.values["request"]
        if found := plc.scan(want=wanted):
            assert found == wanted == meant_for
            granted.add(found)
        if plc.values["request"] and not was_raised:
            raised_for = wanted
    assert len(granted) > 3


def test_a_lost_frozen_or_unread_plc_grants_nothing():
    plc = Cabinet(from_plc=Signal("beat"), to_plc=Signal("own"), timeout=1.0)
    assert (plc.scan(want=7), plc.values["request"]) == (0, 0) and "not been seen" in plc.fault
    assert (plc.scan(beat=1), plc.scan(grant=1)) == (0, 7)
    assert [plc.scan() for _ in range(12)][-1] == 0 and "frozen" in plc.fault
    assert plc.scan(beat=2) == 7 and plc.values["own"] > 2
    assert plc.scanner.granted_id("door", plc.now + 2) == 0
    plc.scanner.lose("gone")
    assert (plc.scanner.granted_id("door", plc.now), plc.fault) == (0, "PLC plc: gone")


def test_faults_and_refusals_end_a_grant_until_they_end():
    plc = Cabinet(timeout=0.5)
    plc.scan(want=7)
    assert plc.scan(grant=1, fault=12) == 0 and "fault 12" in plc.fault
    assert plc.scan(fault=Refused("busy")) == 0 and plc.fault == "fault cannot be read: busy"
    plc.scanner.refuse("door", "read only", plc.now)
    assert plc.scan(fault=0) == 0 and plc.fault == "read only"
    assert [plc.scan() for _ in range(6)][-1] == 7


@pytest.mark.parametrize(
    ("last", "value", "presses"),
    [(3, 5, 2), (65535, 1, 2), (32767, -32768, 1), (40, 0, 0), (40, 2, 2), (5, 9000, None)],
)
def test_a_counter_may_wrap_or_start_again_but_not_jump(last, value, presses):
    assert presses_between(last, value, True) == presses


def test_presses_are_counted_once_also_while_the_bridge_is_away():
    task = Task("call", "A", "B")
    buttons = {"call": Button(Signal("n"), True, task), "edge": Button(Signal("e"), False, task)}
    plc = Cabinet(buttons=buttons)
    plc.scan(n=17, e=1)
    assert (plc.scanner.calls("call"), plc.scanner.calls("edge")) == (0, 0)
    plc.scan(n=18, e=0)
    first = plc.scanner.next_task("call")
    plc.scan(e=1)
    plc.restart()
    plc.scan(n=20)
    assert (plc.scanner.calls("call"), plc.scanner.calls("edge")) == (3, 1)
    assert plc.scanner.next_task("call") == first
    plc.scanner.submitted("call")
    assert plc.scanner.next_task("call").id != first.id and plc.scanner.calls("call") == 2


def test_a_short_alarm_is_kept_until_the_planner_has_heard_it():
    plc = Cabinet(alarms={"fire": Signal("contact", inverted=True)})
    plc.scan(contact=1)
    assert not plc.scanner.is_unheard("fire")
    plc.scan(contact=0)
    plc.scan(contact=1)
    plc.restart()
    assert plc.scanner.is_unheard("fire")
    plc.scanner.heard("fire")
    assert not plc.scanner.is_unheard("fire")
