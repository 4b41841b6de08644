import random

import pytest

from ahasp_planner.execution.events import AgvStatus
from ahasp_planner.vda5050.agv import Closed, Connected, Correct
from ahasp_planner.vda5050.config import PROTOCOLS, ActionSpec
from support.vda5050.wire import ACTIONS, A, B, Wire


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("senses", [{}, {"loads": None}])
def test_each_step_is_an_order_of_one_node(protocol, senses):
    wire = Wire("s1", protocol=f"{protocol}.0")
    wire.says(**senses)
    seen = []
    for step in ("ATTACH", "LOAD", "DETACH", "UNLOAD"):
        wire.finish(wire.step(step))
        seen.append((wire.report.attached_to, wire.report.loaded))
    assert seen == [("c1", False), ("c1", True), ("", True), ("", False)]
    assert wire.done == ["attach", "pick", "detach", "drop"]
    assert [len(order["nodes"]) for order in wire.orders] == [1] * 4


def test_parameters_are_filled_in_and_a_passive_half_gets_no_order():
    parameters = {"at": "$station of $task", "for": ["$duration"], "height": 0.5}
    wire = Wire("s1", actions=ACTIONS | {"attach": None, "load": ActionSpec("lift", parameters)})
    wire.finish(wire.step("ATTACH"))
    assert wire.report.attached_to == "c1" and not wire.orders
    wire.finish(wire.step("LOAD", task='"$x'))
    values = [entry["value"] for entry in wire.vehicle.done[0]["actionParameters"]]
    assert values == ['B of "$x', [2.0], 0.5]


def test_a_shuttle_inside_its_chamber_is_at_its_station():
    wire = Wire("s1")
    wire.vehicle.y = -1.5
    wire.says()
    wire.finish(wire.step("ATTACH"))
    assert wire.report.station == "B"


@pytest.mark.parametrize("restarts", [False, True])
def test_a_failed_action_is_repeated_only_on_an_operators_word(restarts):
    wire = Wire("s1")
    load = wire.step("LOAD")
    wire.release(load)
    wire.wait(1)
    wire.vehicle.end_action("FAILED")
    if restarts:  # and the planner, which has not heard of the failure, sends the step again
        wire.start_bridge()
        wire.wait(1)
        wire.release(load := wire.step("LOAD"))
    wire.wait(10)
    assert (wire.report.current_command_id, len(wire.orders)) == (load.id, 1)
    assert wire.report.error == "pick failed: no reason given"
    wire.release()
    wire.finish(wire.step("LOAD"))
    assert wire.done == ["pick"]


def test_an_action_that_ends_while_the_bridge_is_down_still_counts():
    wire = Wire()
    wire.release(wire.step("ATTACH"))
    wire.vehicle.advance(5)
    wire.start_bridge()
    wire.wait(1)
    assert wire.report.attached_to == "s1"
    wire.finish(wire.step("ATTACH"))
    assert wire.done == ["attach"]


def test_an_action_that_never_left_is_sent_under_its_old_id():
    wire = Wire()
    wire.finish(wire.move(A, B, A))
    wire.lose = lambda topic: topic == "order"
    wire.release(wire.step("ATTACH"))
    wire.lose = lambda topic: False
    wire.start_bridge()
    wire.wait(1)
    wire.finish(wire.step("ATTACH"))
    _, lost, again = wire.orders
    assert (lost["orderId"], lost["nodes"]) == (again["orderId"], again["nodes"])


@pytest.mark.parametrize("is_heard", [True, False])
def test_what_may_have_happened_before_a_vehicles_restart_is_left_to_an_operator(is_heard):
    wire = Wire()
    wire.lose = lambda topic: topic == "state" and not is_heard
    wire.release(wire.step("ATTACH"))
    wire.wait(0.5)
    wire.receive("connection", {"connectionState": "CONNECTIONBROKEN"})
    wire.vehicle.advance(5)
    wire.inbox.clear()
    wire.vehicle.restart()
    wire.lose = lambda topic: False
    wire.wait(10)
    assert "see whether the step has happened" in wire.report.error and len(wire.orders) == 1
    wire.handle(Correct("s1", loaded=False))
    assert wire.report.attached_to == "s1"


def test_a_load_that_shows_after_a_vehicles_restart_is_done():
    wire = Wire("s1")
    load = wire.step("LOAD")
    wire.release(load)
    wire.wait(1)
    wire.vehicle.loaded = True
    wire.vehicle.restart()
    wire.until(lambda: wire.report.last_completed_id == load.id)
    assert len(wire.orders) == 1


def test_only_the_end_of_its_own_task_parts_a_pair():
    wire = Wire()
    wire.finish(wire.step("ATTACH"))
    wire.handle(Closed("T0"))
    assert wire.report.attached_to == "s1"
    wire.handle(Closed("T1"))
    assert wire.report.attached_to == ""


def test_charging_lasts_until_it_is_withdrawn_and_ends_fit_to_drive():
    wire = Wire()
    wire.vehicle.battery = 30
    wire.says()
    wire.release(wire.step("CHARGE"))
    wire.wait(100)
    assert wire.vehicle.charging and wire.report.status is AgvStatus.BUSY
    wire.finish(wire.move(A, B))
    assert wire.instant.count("stopCharging") == 1 and wire.report.station == "B"


@pytest.mark.parametrize("change", [{"battery": 100}, {"charging": False}])
def test_charging_ends_by_itself(change):
    wire = Wire()
    wire.vehicle.battery = 30
    wire.says()
    charge = wire.step("CHARGE")
    wire.release(charge)
    wire.wait(5)
    vars(wire.vehicle).update(change)
    wire.until(lambda: wire.report.last_completed_id == charge.id)
    assert not wire.vehicle.charging


def test_charging_from_before_a_restart_is_ended_before_a_move():
    wire = Wire()
    wire.vehicle.battery = 30
    wire.says()
    wire.release(wire.step("CHARGE"))
    wire.wait(5)
    wire.start_bridge()
    wire.wait(1)
    wire.finish(wire.move(A, B))


@pytest.mark.parametrize("seed", range(60))
def test_no_storm_has_an_action_done_twice(seed):
    """The vehicle senses nothing, the planner resends to each new boot, and an operator looks."""
    rng, wire = random.Random(seed), Wire("s1", protocol=f"{PROTOCOLS[seed % 3]}.0")
    wire.says(loads=None)
    wire.lose = lambda topic: rng.random() < 0.3
    vehicle = wire.vehicle

    def restart_vehicle():
        vehicle.restart()
        wire.inbox.clear()
        wire.receive("connection", {"connectionState": "ONLINE"})

    def switch_to_manual():
        vehicle.clear_order()
        wire.says(loads=None, operatingMode="MANUAL")
        wire.says(loads=None)

    def lose_broker():
        wire.handle(Connected(False))
        vehicle.advance(rng.uniform(0, 3))
        wire.inbox.clear()
        wire.handle(Connected(True))

    def restart_bridge():
        vehicle.advance(rng.uniform(0, 3))
        wire.start_bridge()

    troubles = restart_vehicle, switch_to_manual, lose_broker, restart_bridge
    for task in ("T1", "T2"):
        for step in ("ATTACH", "LOAD", "DETACH", "UNLOAD"):
            boot = command = None
            while not command or wire.report.last_completed_id != command.id:
                assert wire.time < 2000, wire.report
                if rng.random() < 0.04:
                    rng.choice(troubles)()
                wire.wait(0.1)
                has_failed = command and wire.report.error and wire.report.current_command_id
                if has_failed and wire.agv.trouble == wire.report.error:
                    wire.release()
                    wire.handle(Correct(vehicle.partner, vehicle.loaded))
                if has_failed or wire.report.boot_id != boot:
                    boot, command = wire.report.boot_id, wire.step(step, task)
                    wire.release(command)
    assert wire.done == ["attach", "pick", "detach", "drop"] * 2
