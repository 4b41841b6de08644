"""What sets one make of vehicle apart from another. No state here is forced."""

import math
from itertools import pairwise

import pytest

from ahasp_planner.execution.events import AgvStatus
from ahasp_planner.vda5050.config import Support
from support.vda5050.wire import ACTIONS, A, B, C, D, Puppet, Wire, at

THETA, SPEED = "order.nodes.nodePosition.theta", "order.edges.maxSpeed"
REFUSALS = """
    VALIDATION_FAILURE UNSUPPORTED_PARAMETER INVALID_ORDER INVALID_ORDER_ACTION UNKNOWN_MAP_ID
    OUTDATED_ORDER_UPDATE ORDER_UPDATE_FOLLOWING_CANCEL INSUFFICIENT_MEMORY NO_ROUTE_TO_TARGET
    OTHER_ORDER_ACTIVE START_NODE_OUT_OF_RANGE MOBILE_ROBOT_NOT_AVAILABLE
"""


def listing(**supports):
    names = {"theta": THETA, "speed": SPEED, "speed_3": "order.edges.maximumSpeed"}
    entries = [{"parameter": names.get(k, k), "support": v} for k, v in supports.items()]

    class Listing(Puppet):
        def factsheet(self):
            return self.header() | {"protocolFeatures": {"optionalParameters": entries}}

    return Listing


def thetas(order):
    return [node["nodePosition"].get("theta") for node in order["nodes"]]


def speeds(order, name="maxSpeed"):
    return [edge.get(name) for edge in order["edges"]]


def carry(wire, station):
    """The shuttle is coupled, and gets somewhere without a word."""
    wire.finish(wire.step("ATTACH"))
    wire.wait(20)
    wire.vehicle.x, wire.vehicle.y = station.x, station.y


def test_a_shuttle_that_has_ridden_is_asked_where_it_is():
    wire = Wire("s1")
    carry(wire, C)
    began = wire.time
    wire.finish(wire.step("LOAD", station="C"))
    assert wire.done == ["attach", "pick"] and wire.time - began < 3
    assert wire.orders[-1]["nodes"][0]["nodePosition"]["y"] == C.y


def test_a_position_that_lags_is_given_time_and_one_that_stays_wrong_fails():
    wire = Wire("s1")
    carry(wire, at(6, 3))
    wire.release(load := wire.step("LOAD", station="C"))
    wire.wait(2)
    wire.vehicle.y = C.y
    wire.until(lambda: wire.report.last_completed_id == load.id)
    wire.release(wire.step("DETACH", station="D"))
    wire.wait(8)
    assert wire.report.error == "it says that it is 6.00 m from D" and len(wire.orders) == 2


@pytest.mark.parametrize("positions", [True, False])
def test_a_passive_shuttle_shows_where_it_was_put_down(positions):
    wire = Wire("s1", positions=positions, actions=ACTIONS | {"attach": None, "detach": None})
    carry(wire, D)
    wire.finish(detach := wire.step("DETACH", station="D"))
    assert {r.station for r in wire.reports if r.last_completed_id == detach.id} == {"D"}


@pytest.mark.parametrize(
    "names", [("actionType",), ("actionName",), ("actionType", "actionName"), None]
)
def test_a_field_goes_by_the_names_that_are_chosen(names):
    chosen = {"actionType": names, "actions": ("instantActions",)} if names else {}
    chosen |= {"allowedDeviationXY": ("allowedDeviationXy",)} if names else {}
    wire = Wire(protocol="2.0.0", send_tolerance=True, field_names=chosen)
    wire.finish(wire.move(A, B))
    request, position = wire.sent[0][1], wire.orders[0]["nodes"][0]["nodePosition"]
    (action,) = request["instantActions" if names else "actions"]
    assert action.keys() - {"actionId", "blockingType"} == {
        *(names or ("actionType", "actionName"))
    }
    assert ("allowedDeviationXY" in position, position["allowedDeviationXy"]) == (not names, 0.25)


@pytest.mark.parametrize(
    "settings",
    [{"make": listing(theta="REQUIRED")}, {"optional_fields": {"theta": Support.REQUIRED}}],
)
def test_theta_is_on_every_node_where_it_is_required(settings):
    wire = Wire(**settings)
    wire.finish(wire.step("ATTACH"))
    first, second = wire.move(A, D, A), wire.move(A, B, C)
    wire.release(first, preview=[second])
    wire.wait(1)
    wire.finish(first, second)
    action, order, update = wire.orders
    assert thetas(action) == [0]
    assert thetas(order) == pytest.approx([0, math.pi / 2, -math.pi / 2, 0, math.pi / 2])
    assert update["nodes"][0] == order["nodes"][2]
    assert thetas(update)[-1] == pytest.approx(C.yaw - math.tau)


def test_what_the_factsheet_lacks_is_left_out_and_an_operator_is_told():
    make = listing(**{"order.edges.length": "REQUIRED", "order.edges.trajectory": "REQUIRED"})
    wire = Wire(make=make)
    wire.finish(wire.move(A, B, C))
    (order,) = wire.orders
    assert (thetas(order), speeds(order)) == ([None] * 3, [None] * 2)
    assert speeds(order, "length") == [6, 4]
    for words, warning in zip(("trajectory", "maxSpeed", "theta"), wire.agv.warnings, strict=True):
        assert words in warning

    wire = Wire(make=make, optional_fields={"maxSpeed": Support.SUPPORTED})
    wire.finish(wire.move(A, B, C))
    assert speeds(wire.orders[0]) == [None, 0.5] and len(wire.agv.warnings) == 2


def test_a_factsheet_that_comes_late_does_not_change_an_order_under_way():
    wire = Wire(ask_factsheet=False)
    wire.release(first := wire.move(A, at(4)))
    wire.wait(1)
    wire.receive("factsheet", listing(theta="REQUIRED").factsheet(wire.vehicle))
    wire.finish(first, wire.move(at(4), B))
    order, update = wire.orders
    assert update["nodes"][0] == order["nodes"][1] and "factsheetRequest" not in wire.instant


@pytest.mark.parametrize(("protocol", "name"), [("2.1.0", "maxSpeed"), ("3.0.0", "maximumSpeed")])
def test_a_lanes_limit_is_on_each_of_its_edges_and_only_in_its_direction(protocol, name):
    wire = Wire(protocol=protocol)
    wire.finish(wire.move(A, B, at(6, 2), C, B))
    assert speeds(wire.orders[-1], name) == [None, 0.5, 0.5, None]
    wire.vehicle.x, wire.vehicle.y = 6.1, 1
    wire.wait(40)
    wire.finish(wire.move(B, C))
    assert speeds(wire.orders[-1], name) == [0.5]


def test_a_speed_that_is_required_is_the_fleets_where_no_lane_has_a_lower_one():
    wire = Wire(protocol="3.0.0", make=listing(speed_3="REQUIRED"))
    wire.finish(wire.move(D, A, B, C))
    assert speeds(wire.orders[0], "maximumSpeed") == [1.2, 0.5]


def test_an_order_never_begins_with_the_last_nodes_ids_if_that_is_chosen():
    wire = Wire(vary_sequence_id=True)
    for step in ("ATTACH", "DETACH"):
        wire.finish(wire.step(step))
    wire.finish(wire.move(A, at(3)), wire.move(at(3), B))
    assert [order["nodes"][0]["sequenceId"] for order in wire.orders] == [2, 0, 2]
    assert wire.report.station == "B"


def test_a_carrier_that_shunts_during_a_step_is_still_at_its_station():
    class Shunting(Puppet):
        def state(self):
            return super().state() | {"driving": bool(self.running)}

    wire = Wire(make=Shunting)
    wire.finish(wire.step("ATTACH"))
    assert {report.station for report in wire.reports} == {"A"}


def test_no_message_has_an_edge_twice():
    wire = Wire()
    wire.finish(wire.move(A, B, A, B))
    assert [speeds(order, "edgeId") for order in wire.orders] == [["A-B", "B-A"], ["A-B"]]


def refusing(kind, level="WARNING", references=()):
    class Refusing(Puppet):
        refuses = True

        def receive(self, payload):
            if not self.refuses or b'"nodes"' not in payload:
                super().receive(payload)
            elif kind:
                self.errors = []
                self.complain(kind, "no", **dict.fromkeys(references, self.order_id))
                self.errors[0]["errorLevel"] = level
                self.report()

    return Refusing


@pytest.mark.parametrize("step", ["MOVE", "ATTACH", "CHARGE"])
@pytest.mark.parametrize(("kind", "words"), [("", "no error"), ("E4711", "E4711 (no)")])
def test_an_order_that_is_not_taken_is_sent_ever_less_often_and_then_fails(step, kind, words):
    wire = Wire(make=refusing(kind))
    wire.vehicle.battery = 30
    wire.wait(40)
    wire.release(command := wire.move(A, B) if step == "MOVE" else wire.step(step))
    wire.wait(30)
    assert (wire.report.status, wire.report.current_command_id) == (AgvStatus.FAILED, command.id)
    assert wire.report.error == f"it does not take the order, and reports {words}"
    wire.wait(100)
    assert [round(b - a) for a, b in pairwise(wire.order_times)] == [1, 2, 4, 5, 5, 5]


def test_that_is_within_a_minute_even_if_it_answers_no_request():
    wire = Wire()
    wire.lose = lambda topic: topic != "state"
    wire.release(wire.move(A, B))
    for pause in (26.5, 30):
        assert not wire.report.error
        wire.wait(pause)
        wire.vehicle.report()
    wire.wait(0.1)
    assert "does not take the order" in wire.report.error


@pytest.mark.parametrize("kind", REFUSALS.split())
@pytest.mark.parametrize("references", [[], ["orderId"], ["order_id"]])
def test_the_refusals_of_3_0_fail_an_update_at_once(kind, references):
    wire = Wire(protocol="3.0.0", make=refusing(kind, references=references))
    wire.vehicle.refuses = False
    wire.release(first := wire.move(A, B))
    wire.wait(1)
    wire.vehicle.refuses = True
    wire.release(first, wire.move(B, C))
    wire.wait(0.2)
    assert wire.report.error == f"it refused the order: {kind} (no)"


def test_a_refusal_counts_even_if_it_is_called_fatal():
    wire = Wire(make=refusing("orderError", "FATAL"))
    wire.release(move := wire.move(A, B))
    wire.wait(0.2)
    assert wire.report.current_command_id == move.id and "refused" in wire.report.error


def test_an_update_may_wait_while_the_base_is_driven():
    wire = Wire()
    wire.release(first := wire.move(A, at(60), B))
    wire.wait(1)
    wire.lose = lambda topic: topic == "order" and wire.vehicle.is_driving
    wire.finish(first, wire.move(B, C))
    assert not any(report.error for report in wire.reports)


def test_an_instant_action_that_is_ignored_is_given_up_too():
    wire = Wire()
    wire.vehicle.battery = 30
    wire.wait(40)
    wire.release(wire.step("CHARGE"))
    wire.wait(5)
    wire.vehicle.stop = lambda: None
    wire.release(move := wire.move(A, B))
    wire.wait(60)
    assert wire.report.current_command_id == move.id and wire.instant.count("stopCharging") < 10
    assert wire.report.error == "it does not obey stopCharging, and reports no error"


@pytest.mark.parametrize("counts", [True, False])
def test_a_repeated_online_is_no_fault(counts):
    wire = Wire()
    wire.receive("connection", {"headerId": 0, "connectionState": "ONLINE"}, retained=True)
    wire.release(wire.move(A, B, A), attach := wire.step("ATTACH"))
    for beat in range(1, 40):
        wire.receive("connection", {"headerId": beat * counts, "connectionState": "ONLINE"})
        wire.wait(0.5)
    assert wire.report.last_completed_id == attach.id
    assert {(r.boot_id, r.error) for r in wire.reports} == {(wire.report.boot_id, "")}
    assert not counts or wire.instant.count("stateRequest") < 15


def test_an_online_that_crosses_the_first_order_does_not_lose_it():
    wire = Wire()
    wire.release(attach := wire.step("ATTACH"))
    wire.receive("connection", {"connectionState": "ONLINE"})
    wire.until(lambda: wire.report.last_completed_id == attach.id)
    assert wire.done == ["attach"]


class Sleeper(Puppet):
    is_asleep, wakes = False, True

    def hibernate(self):
        self.clear_order()
        self._do_at_once({"actionId": "z", "actionType": "startHibernation"})
        self.report()
        self._announce("HIBERNATING")

    def receive(self, payload):
        if self.is_asleep and self.wakes and b"stopHibernation" in payload:
            self._announce("ONLINE")
        if not self.is_asleep:
            super().receive(payload)

    def _announce(self, word):
        self.is_asleep = word != "ONLINE"
        self._send("connection", b'{"connectionState": "%s"}' % word.encode())


def asleep(name="c1", **settings):
    wire = Wire(name, protocol="3.0.0", make=Sleeper, **settings)
    wire.vehicle.hibernate()
    wire.wait(0.1)
    return wire


@pytest.mark.parametrize("step", ["MOVE", "ATTACH"])
def test_a_vehicle_hibernates_in_peace_until_it_has_work(step):
    wire = asleep()
    said = len(wire.sent)
    wire.wait(300)
    assert (wire.report.status, wire.report.station, len(wire.sent)) == (AgvStatus.IDLE, "A", said)
    wire.finish(wire.move(A, B) if step == "MOVE" else wire.step(step))
    assert wire.instant.count("stopHibernation") == len(wire.orders) == 1
    assert not any(report.error for report in wire.reports)


def test_hibernation_clears_the_order_so_the_move_is_sent_again():
    wire = Wire(protocol="3.0.0", make=Sleeper)
    wire.release(wire.move(A, B))
    wire.wait(3)
    boot = wire.report.boot_id
    wire.vehicle.hibernate()
    wire.wait(1)
    assert wire.report.boot_id != boot and wire.report.status is AgvStatus.IDLE
    wire.finish(wire.move(A, B))


def test_a_new_bridge_wakes_a_vehicle_to_learn_where_it_is():
    wire = asleep()
    wire.start_bridge()
    wire.reports.clear()
    wire.receive("connection", {"connectionState": "HIBERNATING"}, retained=True)
    wire.wait(3)
    assert (wire.report.status, wire.report.station) == (AgvStatus.IDLE, "A")


def test_one_that_cannot_or_may_not_be_woken_is_a_fault():
    wire = asleep()
    wire.vehicle.wakes = False
    wire.release(wire.move(A, B))
    wire.wait(30)
    assert wire.report.error == "it is hibernating, and does not obey stopHibernation"
    wire = asleep(actions=ACTIONS | {"wake": None})
    wire.wait(30)
    assert wire.report.error == "is hibernating" and "stopHibernation" not in wire.instant
