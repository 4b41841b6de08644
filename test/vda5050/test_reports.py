import json
import random

import pytest

from ahasp_planner.execution.effects import CommandSequence
from ahasp_planner.execution.events import AgvStatus
from ahasp_planner.vda5050.agv import Connected
from ahasp_planner.vda5050.config import PROTOCOLS
from ahasp_planner.vda5050.link import MAX_RATE
from ahasp_planner.vda5050.reading import MAX_BYTES
from support.vda5050.wire import A, B, Wire


def state_of(wire):
    wire.vehicle.report()
    return json.loads(wire.inbox.pop().payload)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_station_pose_and_battery_are_passed_on(protocol):
    wire = Wire(protocol=f"{protocol}.0")
    wire.vehicle.x, wire.vehicle.battery = 5.9, 42
    wire.says(vendorField=[1])
    assert (wire.report.station, wire.status.x, wire.status.battery) == ("B", 5.9, 0.42)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"paused": True}, "is paused"),
        ({"safetyState": {"eStop": "AUTOACK"}}, "emergency stop"),
        ({"safetyState": {"activeEmergencyStop": "REMOTE"}}, "emergency stop"),
        ({"operatingMode": "INTERVENED"}, "is in operating mode INTERVENED"),
        ({"errors": [{"errorType": "a\0\ud800", "errorLevel": "FATAL"}]}, "fatal error a??"),
        ({"agvPosition": {"positionInitialized": False}}, "does not know where it is"),
        ({"agvPosition": {"x": 0, "y": 0, "mapId": "attic"}}, "is on the map 'attic'"),
    ],
)
def test_a_fault_reaches_the_planner_and_leaves_the_command_open(fields, words):
    wire = Wire(map_id="floor")
    move = wire.move(A, B)
    wire.release(move)
    wire.says(**fields)
    assert (wire.report.status, wire.report.current_command_id) == (AgvStatus.FAILED, 0)
    assert words in wire.report.error
    wire.says()
    assert (wire.report.status, wire.report.current_command_id) == (AgvStatus.BUSY, move.id)


def test_no_order_goes_to_a_vehicle_whose_field_is_violated():
    wire = Wire()
    wire.says(safetyState={"eStop": "NONE", "fieldViolation": True})
    wire.release(wire.move(A, B))
    wire.wait(5)
    assert not wire.orders and wire.agv.link.warnings == ("its protective field is violated",)
    wire.says()
    assert wire.orders


@pytest.mark.parametrize("word", ["CONNECTIONBROKEN", "CONNECTION_BROKEN", "OFFLINE"])
def test_the_last_will_counts_whatever_its_header_and_a_kept_state_does_not(word):
    wire = Wire()
    will = {"headerId": 0, "timestamp": "2001-01-01T00:00:00Z", "connectionState": word}
    wire.receive("connection", will)
    wire.receive("state", state_of(wire), retained=True)
    assert wire.report.status is AgvStatus.FAILED
    wire.wait(2)  # in which it answers
    assert wire.report.status is AgvStatus.IDLE


def test_silence_is_a_fault_only_past_the_timeout_and_a_lost_broker_at_once():
    wire = Wire()
    wire.lose, said = lambda topic: True, len(wire.sent)
    wire.wait(30)
    assert wire.report.status is AgvStatus.IDLE and len(wire.sent) == said
    wire.wait(16)
    assert wire.report.error == "has sent no state for 45 s"
    wire.handle(Connected(False))
    assert "no broker" in wire.report.error


def test_our_requests_do_not_pile_up_in_the_state_of_3_0():
    wire = Wire(protocol="3.0.0")
    wire.wait(600)
    assert len(state_of(wire)["instantActionStates"]) < 12 < len(wire.instant)


def test_commands_for_another_boot_and_late_ones_are_ignored():
    wire = Wire()
    old, move = wire.move(A, B), wire.move(A, B)
    wire.handle(CommandSequence("c1", 5, move.id, (move,), ()))
    assert not wire.orders
    wire.release(move)
    wire.handle(CommandSequence("c1", wire.report.boot_id, old.id, (), ()))
    assert wire.report.current_command_id == move.id


@pytest.mark.parametrize(
    ("payload", "words"),
    [
        (b"", "not JSON"),
        (b"\xff\xfe", "not JSON"),
        (b"[]", "must be an object"),
        (b"{}", "nodeStates is missing"),
        (b"[" * 100_000, "nested too deeply"),
        (b" " * (MAX_BYTES + 1), "more than the limit"),
        ({"driving": "no"}, "driving must be true or false"),
        ({"agvPosition": {"x": float("nan"), "y": 0}}, "agvPosition.x must be a number"),
        ({"orderUpdateId": 10**400}, "orderUpdateId must be a number"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_state_is_reported_until_a_good_one_comes(payload, words):
    wire = Wire()
    wire.receive("state", state_of(wire) | payload if isinstance(payload, dict) else payload)
    assert wire.report.status is AgvStatus.FAILED and words in wire.report.error
    wire.says()
    assert wire.report.status is AgvStatus.IDLE and words in wire.agv.link.warnings[0]


def test_a_flood_is_refused_unread():
    wire = Wire()
    state = state_of(wire)
    for _ in range(MAX_RATE + 1):
        wire.receive("state", state)
    assert "more than the limit of 500 messages" in wire.report.error


@pytest.mark.parametrize("seed", range(10))
def test_no_value_in_any_field_upsets_it(seed):
    rng = random.Random(seed)
    values = [None, "", "x", -3, 1e12, 0.5, True, [], [None], [{}], {}, {"x": []}, "FINISHED"]

    def spoil(value):
        if isinstance(value, dict | list) and value and rng.random() < 0.9:
            key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
            value[key] = spoil(value[key])
            return value
        return rng.choice(values)

    wire = Wire(protocol=f"{PROTOCOLS[seed % 3]}.0")
    for turn in range(300):
        if turn % 10 == 0:
            wire.release(rng.choice([wire.move(A, B, A), wire.step("ATTACH"), wire.step("CHARGE")]))
        wire.receive(rng.choice(["state"] * 8 + ["factsheet", "connection"]), spoil(state_of(wire)))
        wire.wait(0.1)
    wire.release()
    wire.says()
    wire.wait(30)
    assert wire.report.status is AgvStatus.IDLE or wire.report.current_command_id
    assert not wire.vehicle.is_driving
