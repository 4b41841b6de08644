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
    [
        (3, 5, 2),
        (65535, 1, 2),
        (32767, -32768, 1),
        (40, 0, 0),
        (40, 2, 2),
        (41, 40, None),
        (5, 9000, None),
    ],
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


def with_a_counter(**more):
    """It stands at 40, and the PLC's program runs."""
    button = Button(Signal("n"), True, Task("call", "A", "B"))
    plc = Cabinet(buttons={"call": button}, timeout=1.0, **more)
    for beat in (1, 2):
        plc.scan(n=40, beat=beat)
    return plc


@pytest.mark.parametrize("is_lost", [False, True])
@pytest.mark.parametrize(("beat", "scans"), [(Signal("beat"), 3), (Signal("beat"), 50), (None, 3)])
def test_a_counter_that_reads_0_while_the_plc_starts_makes_no_tasks(is_lost, beat, scans):
    plc = with_a_counter(from_plc=beat)
    if is_lost:
        plc.scanner.lose("gone")
    for _ in range(scans):
        plc.scan(n=0, beat=0)
    plc.scan(beat=1)  # read just before the program has put the counter back
    plc.scan(n=41)
    assert plc.scanner.calls("call") == 1


@pytest.mark.parametrize(("scans", "presses"), [(1, 1), (15, 1), (15, 40)])
def test_a_counter_that_was_set_to_0_counts_from_there(scans, presses):
    plc = with_a_counter(from_plc=Signal("beat"))
    for beat in range(scans):
        plc.scan(n=0, beat=beat)
    plc.scan(n=presses)
    assert plc.scanner.calls("call") == presses


def test_a_plc_that_is_back_behind_its_gateway_must_show_its_heartbeat_again():
    plc = Cabinet(Handshake.LEVEL, from_plc=Signal("beat"))
    assert [plc.scan(want=7, grant=1, beat=beat) for beat in (1, 2, 3)] == [0, 0, 7]
    assert [plc.scan(beat=beat) for beat in (Refused("no answer"), 9, 9, 10)] == [0, 0, 0, 7]


def test_a_bit_cannot_echo_a_number():
    plc = Cabinet(Handshake.NUMBER)
    assert (plc.scan(want=1, grant=False), plc.scan(grant=True)) == (0, 0)
    assert plc.fault == "grant is a Boolean, and `handshake: number` needs a whole number"


def test_an_alarm_that_cannot_be_read_is_a_fault_and_not_its_last_value():
    plc = Cabinet(alarms={"fire": Signal("contact", inverted=True)})
    plc.scan(contact=0)
    plc.scan(contact=Refused("BadNoCommunication"))
    assert "BadNoCommunication" in plc.scanner.fault("fire", plc.now)
    assert not plc.scanner.ringing and plc.scanner.is_unheard("fire")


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
