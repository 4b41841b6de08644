import json
import math
from itertools import pairwise

import pytest

from ahasp_planner.execution.events import AgvStatus
from ahasp_planner.vda5050.config import PROTOCOLS
from support.vda5050.wire import A, B, C, Wire, at


def way(order):
    return [(node["nodeId"], node["sequenceId"], node["released"]) for node in order["nodes"]]


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_stretches_are_the_base_and_the_preview_is_the_horizon(protocol):
    wire = Wire(protocol=f"{protocol}.0")
    first, second, third = wire.move(A, at(2)), wire.move(at(2), B), wire.move(B, C)
    wire.release(first, preview=[second, third, wire.step("ATTACH"), wire.move(C, B)])
    wire.wait(1)
    wire.release(first, second, third)
    while wire.report.last_completed_id != third.id:
        assert wire.vehicle.is_driving
        wire.wait(0.1)

    order, update = wire.orders
    middle = "2.000_0.000"
    assert way(order) == [("A", 0, True), (middle, 2, True), ("B", 4, False), ("C", 6, False)]
    assert [edge["released"] for edge in order["edges"]] == [True, False, False]
    assert (update["orderId"], update["orderUpdateId"]) == (order["orderId"], 1)
    assert way(update) == [(middle, 2, True), ("B", 4, True), ("C", 6, True)]
    assert update["nodes"][0] == order["nodes"][1]
    assert update["nodes"][-1]["nodePosition"]["theta"] == pytest.approx(4.0 - math.tau)
    assert ("startNodeId" in order["edges"][0]) == (protocol != "3.0")
    completed = dict.fromkeys(report.last_completed_id for report in wire.reports)
    assert list(completed) == [0, first.id, second.id, third.id]
    assert (wire.report.status, wire.report.station) == (AgvStatus.IDLE, "C")


def test_it_waits_at_the_end_of_the_base_and_a_horizon_gives_way_to_an_action():
    wire = Wire()
    back = wire.move(A, at(2), A)
    wire.release(back, preview=[wire.move(A, B)])
    wire.wait(20)
    assert (wire.vehicle.x, wire.report.status) == (0, AgvStatus.IDLE)
    attach = wire.step("ATTACH")
    wire.release(attach, preview=[wire.move(A, B)])
    wire.until(lambda: wire.report.attached_to == "s1")
    assert way(wire.orders[1]) == [("A", 4, True)]
    assert not wire.vehicle.errors and "cancelOrder" not in wire.instant


@pytest.mark.parametrize("is_attached", [False, True])
def test_it_faces_a_stations_way_where_its_shuttle_may_load(is_attached):
    wire = Wire()
    if is_attached:
        wire.finish(wire.step("ATTACH"))
    wire.release(wire.move(A, B, C), preview=[wire.move(C, B)])
    assert ("theta" in wire.orders[-1]["nodes"][2]["nodePosition"]) == is_attached


def test_a_lost_order_is_sent_again_unchanged_and_a_lost_state_is_asked_for():
    wire = Wire()
    wire.lose = lambda topic: topic == "order"
    move = wire.move(A, B)
    wire.release(move)
    wire.wait(3.5)
    wire.lose = lambda topic: topic == "state" and wire.vehicle.x == 6
    wire.until(lambda: wire.vehicle.x == 6)
    assert len({(order["orderId"], json.dumps(order["nodes"])) for order in wire.orders}) == 1
    assert [order["headerId"] for order in wire.orders] == list(range(len(wire.orders)))
    assert len(wire.orders) >= 4 and wire.report.status is AgvStatus.BUSY
    wire.lose = lambda topic: False
    wire.wait(2)
    assert wire.report.last_completed_id == move.id


def test_a_node_that_is_counted_from_far_off_does_not_yet_free_the_piece_behind():
    wire = Wire()
    first, second = wire.move(A, at(4)), wire.move(at(4), B)
    wire.release(first, second)
    wire.wait(3)
    ahead = [{"nodeId": "B", "sequenceId": 4, "released": True}]
    wire.says(lastNodeId="4.000_0.000", lastNodeSequenceId=2, nodeStates=ahead)
    assert wire.report.last_completed_id == 0
    wire.until(lambda: wire.report.last_completed_id)
    assert wire.vehicle.x >= 4 - 0.25


def test_arrival_needs_a_standstill():
    wire = Wire()
    wire.release(wire.move(A, B))
    wire.says(driving=True)
    wire.wait(10)
    assert (wire.report.status, wire.report.station) == (AgvStatus.BUSY, "")
    wire.says()
    assert (wire.report.status, wire.report.station) == (AgvStatus.IDLE, "B")


def test_a_cancelled_order_is_no_arrival_and_nothing_queued_starts_after_it():
    wire = Wire()
    first, second = wire.move(A, B), wire.move(B, C)
    wire.release(first, second)
    wire.wait(3)
    wire.vehicle.clear_order()
    wire.wait(3)
    assert (wire.report.status, wire.report.current_command_id) == (AgvStatus.FAILED, first.id)
    wire.release(second)
    wire.wait(3)
    assert len(wire.orders) == 1

    wire.finish(wire.move(A, at(2), at(4), B, C))
    assert [node["nodePosition"]["x"] for node in wire.orders[-1]["nodes"]] == pytest.approx(
        [3, 4, 6, 6]
    )


@pytest.mark.parametrize("mode", ["MANUAL", "SERVICE", "TEACH_IN", "STARTUP", "restart"])
def test_a_vehicle_that_has_lost_its_order_is_a_new_boot(mode):
    wire = Wire()
    wire.release(wire.move(A, B))
    wire.wait(3)
    boot = wire.report.boot_id
    if mode == "restart":
        wire.vehicle.restart()
    else:
        wire.vehicle.clear_order()
        wire.says(operatingMode=mode)
        said = len(wire.sent)
        wire.wait(100)
        assert wire.report.status is AgvStatus.FAILED and len(wire.sent) == said
    wire.says()
    assert wire.report.boot_id != boot and wire.report.status is AgvStatus.IDLE
    wire.finish(wire.move(A, B))
    assert wire.report.station == "B"


def test_a_vehicle_that_was_driven_off_its_lane_is_not_sent_across_the_floor():
    wire = Wire()
    wire.vehicle.x, wire.vehicle.y = 3, 2
    wire.says()
    wire.release(wire.move(A, B))
    assert wire.report.error == "it stands 2.00 m off its path" and not wire.orders


def test_after_a_restart_of_the_bridge_the_old_base_is_driven_and_its_horizon_cancelled():
    wire = Wire()
    wire.release(wire.move(A, at(4)), preview=[wire.move(at(4), B)])
    wire.wait(1)
    wire.start_bridge()
    wire.wait(1)
    assert "still busy" in wire.report.error and "cancelOrder" not in wire.instant
    wire.until(lambda: wire.report.status is AgvStatus.IDLE)
    assert wire.vehicle.x == 4 and wire.instant.count("cancelOrder") == 1
    wire.finish(wire.move(A, at(4), B))
    assert [node["nodeId"] for node in wire.orders[-1]["nodes"]] == ["4.000_0.000", "B"]


def test_a_withdrawn_move_is_cancelled_and_the_next_waits_until_that_has_finished():
    wire = Wire()
    wire.release(wire.move(A, B))
    wire.wait(2)
    cancel = {"actionId": "9", "actionType": "cancelOrder", "actionStatus": "RUNNING"}
    wire.vehicle.overrides = {"actionStates": [cancel]}
    wire.release(wire.move(at(2), A))
    wire.wait(5)
    assert wire.instant.count("cancelOrder") == len(wire.orders) == 1
    wire.says()
    wire.until(lambda: wire.report.station == "A")


def test_a_refusal_fails_the_move_but_an_error_that_lingers_fails_no_other():
    wire = Wire()
    wire.vehicle.x = 0.4  # which the bridge has not heard
    move = wire.move(A, B)
    wire.release(move)
    wire.wait(0.1)
    assert wire.report.current_command_id == move.id and "out of reach" in wire.report.error
    wire.says(errors=[*wire.vehicle.errors, {"errorType": "orderError", "errorLevel": "WARNING"}])
    wire.lose = lambda topic: topic == "order" and len(wire.orders) < 4
    wire.finish(wire.move(A, B))


def test_a_critical_error_ends_the_move():
    wire = Wire(protocol="3.0.0")
    wire.release(wire.move(A, B))
    wire.wait(1)
    wire.says(errors=[{"errorType": "NODE_UNREACHABLE", "errorLevel": "CRITICAL"}])
    assert wire.report.error == "it cannot go on: NODE_UNREACHABLE"
    assert not wire.vehicle.is_driving


def test_a_carrier_that_senses_its_coupling_stops_when_that_is_lost():
    wire = Wire(coupling="loads")
    wire.finish(wire.step("ATTACH"))
    assert wire.report.attached_to == ""  # the sensor outranks the action
    wire.says(loads=[{}])
    assert (wire.report.attached_to, wire.report.loaded) == ("s1", False)
    wire.release(wire.move(A, B))
    wire.wait(1)
    wire.says(loads=[])
    assert wire.report.error == "it has lost its coupling" and not wire.vehicle.is_driving


def test_a_line_guided_vehicle_gets_its_own_ids_and_no_positions():
    wire = Wire(positions=False, node_ids={"B": "17"}, edge_ids={("B", "C"): "e5"})
    wire.finish(wire.move(A, B))
    assert wire.report.station == "B"
    wire.finish(wire.move(A, B, C))
    order = wire.orders[-1]
    assert way(order) == [("17", 0, True), ("C", 2, True)] and order["edges"][0]["edgeId"] == "e5"
    assert "nodePosition" not in order["nodes"][0]


@pytest.mark.parametrize(
    ("limits", "holds"),
    [
        ({"maxArrayLens": {"order.nodes": 3}}, lambda order: len(order["nodes"]) <= 3),
        ({"maximumArrayLengths": {"order.edges": 1}}, lambda order: len(order["edges"]) <= 1),
        (
            {"maxStringLens": {"msgLen": 900}},
            lambda order: len(json.dumps(order, separators=(",", ":"))) <= 900,
        ),
        (
            {"maxStringLens": {"idNumericalOnly": True, "idLen": 9}},
            lambda order: all(
                len(id) <= 9 and id.isdigit()
                for id in [order["orderId"]]
                + [node["nodeId"] for node in order["nodes"]]
                + [edge["edgeId"] for edge in order["edges"]]
            ),
        ),
    ],
)
def test_the_factsheets_limits_are_kept(limits, holds):
    wire = Wire(node_ids={"A": "1", "B": "2"})
    wire.receive("factsheet", {"protocolLimits": limits})
    wire.finish(wire.move(A, *map(at, range(1, 6)), B))
    assert wire.report.station == "B" and all(map(holds, wire.orders))


def test_orders_keep_the_factsheets_interval():
    wire = Wire()
    wire.receive("factsheet", {"protocolLimits": {"timing": {"minOrderInterval": 2}}})
    for start, end in pairwise([A, at(0.5), at(1), at(1.5)]):
        wire.finish(wire.move(start, end))
    seconds = [float(order["timestamp"][-7:-1]) for order in wire.orders]
    assert len(seconds) == 3 and all(b - a > 1.99 for a, b in pairwise(seconds))
