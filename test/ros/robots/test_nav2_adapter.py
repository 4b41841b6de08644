import math
from importlib.util import find_spec
from itertools import pairwise

import pytest
import yaml

from support.ros import PATIENCE, PLANT, msg

# isort: split

from ahasp_planner.resources import SHARE
from ahasp_planner.ros import topics
from ahasp_planner.ros.robots.nav2.settings import Settings
from support.nav2 import interfaces
from support.nav2.drivers import Drivers
from support.orders import Orders

IDLE, FAILED = msg.AgvState.IDLE, msg.AgvState.FAILED
FLOOR = PLANT.replace("{from: B, to: C}", "{from: B, to: C, speed: 0.5}") + (
    "traffic: {radius: 0.8, parking: [A], drive_through: all}\n"
)


@pytest.fixture
def nav2_is_sourced(rig):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in interfaces.environment().items():
            patch.setenv(name, value)
        yield


class Carrier(Drivers):
    """c1 with the test for its planner."""

    def __init__(self, rig, plant=FLOOR, **parameters):
        super().__init__(rig, "c1")
        rig.plant.write_text(plant)
        self.orders, self.server = Orders(rig, "c1"), self.nav2(0, 0)
        self.process = self.adapter(**parameters)
        self.reports(status=IDLE, station="A")

    def reports(self, words="", **fields):
        def matches(state):
            return words in state.error and all(getattr(state, k) == v for k, v in fields.items())

        if not self.rig.remote.wait(
            lambda: self.orders.state and matches(self.orders.state), PATIENCE
        ):
            pytest.fail(f"{self.orders.state}\n{self.rig.output()}")
        return self.orders.state

    def completes(self, id):
        return self.reports(status=IDLE, last_completed_id=id)

    def fails(self, id, words):
        state = self.reports(status=FAILED, current_command_id=id)
        assert words in state.error
        self.orders.withdraw()

    def is_at_x(self, x):
        self.rig.until(lambda: self.orders.state.pose.position.x >= x - 0.01)


@pytest.mark.parametrize("action", ["NavigateToPose", "FollowPath"])
def test_a_carrier_and_a_shuttle_do_a_task_for_the_planner(rig, nav2_is_sourced, action):
    rig.plant.write_text(FLOOR if action == "FollowPath" else PLANT)
    carrier, shuttle = Drivers(rig, "c1"), Drivers(rig, "s1")

    def read_the_tag():  # some time after the coupling has opened
        if "detach" in shuttle.calls:
            shuttle.senses["tag"] = "D"

    rig.node.create_timer(0.5, read_the_tag)
    shuttle.senses["tag"] = "B"
    rig.planner()
    carrier.nav2(0, 0)
    carrier.adapter()
    shuttle.adapter(station_topic="tag")
    rig.submit("T", "C", "D")
    rig.until(lambda: rig.has("DONE", "T"))
    assert carrier.calls == ["attach", "detach"]
    assert shuttle.calls == ["attach", "load", "detach", "unload"]
    goals = carrier.events("goal")
    assert {(goal["kind"], goal["frame"]) for goal in goals} == {(action, "map")}
    assert pytest.approx([6, 4, 3]) in [goal["way"][-1] for goal in goals]


def test_the_path_grows_with_what_is_released_and_stops_only_at_corners(rig, nav2_is_sourced):
    c1 = Carrier(rig)
    c1.trouble(blocked_at_x=1.5)
    first = c1.orders.move("A", (2, 0))
    c1.is_at_x(1.5)
    c1.orders.move((2, 0), (4, 0))
    rig.until(lambda: c1.events("abort"))  # as Nav2 ends a goal that is replaced
    c1.orders.move((4, 0), "B", (6, 2))
    last = c1.orders.move((6, 2), "C")
    rig.until(lambda: len(c1.events("goal")) == 3)
    assert c1.orders.state.last_completed_id == 0
    c1.trouble(blocked_at_x=3)
    assert c1.reports(last_completed_id=first).pose.position.x >= 2
    c1.trouble()
    assert c1.completes(last).station == "C"
    ways = [goal["way"] for goal in c1.events("goal")]
    assert ways.pop(3) == [pytest.approx([6, 0, math.pi / 2], abs=0.11)]  # the turn
    assert [way[-1][:2] for way in ways] == [[2, 0], [4, 0], [6, 0], [6, 4]]
    assert ways[1][0][0] == pytest.approx(1.5, abs=0.11) and ways[-1][-1][2] == pytest.approx(3)
    assert all(math.dist(a[:2], b[:2]) < 0.051 for way in ways for a, b in pairwise(way))
    assert len(c1.events("succeed")) == 3
    assert FAILED not in [state.status for state in c1.orders.states if state.current_command_id]


def test_it_turns_on_the_spot_where_a_controller_would_not(rig, nav2_is_sourced):
    """The rotation shim and Regulated Pure Pursuit do that only from 0.785 rad."""
    c1 = Carrier(rig, path_handler_id="lanes")
    c1.trouble(pushed_to=(0, 0, -0.6))
    rig.until(lambda: c1.orders.state.pose.orientation.z < -0.2)
    c1.completes(c1.orders.move("A", (2, 0), (4, 1.3)))  # a bend of 0.58 rad
    c1.completes(c1.orders.move((4, 1.3), (6, 1.3)))  # and one that is known only at a standstill
    drives = [goal for goal in c1.events("goal") if len(goal["way"]) > 1]
    assert [goal["at"][2] for goal in drives] == pytest.approx([0, 0.576, 0], abs=0.01)
    assert {goal["handler"] for goal in c1.events("goal")} == {"lanes"}


def test_the_plant_says_which_bends_are_corners_and_that_it_drives_backwards(rig, nav2_is_sourced):
    plant = yaml.safe_load(FLOOR)
    plant["fleet"] |= {"acceleration": 0.5, "reverses": True, "max_bend": 0.7}
    c1 = Carrier(rig, yaml.safe_dump(plant))
    c1.trouble(pushed_to=(0, 0, 3.0))
    rig.until(lambda: abs(c1.orders.state.pose.orientation.z) > 0.9)
    c1.completes(c1.orders.move("A", (2, 0), (4, 1.3)))  # a bend of 0.58 rad
    (goal,) = c1.events("goal")
    assert math.remainder(goal["way"][-1][2] - math.pi, math.tau) == pytest.approx(0.576, abs=0.01)


def test_the_lowest_of_a_lanes_a_zones_and_the_robots_own_speed_holds(rig, nav2_is_sourced):
    floor = FLOOR.replace("{from: A, to: B}", "{from: A, to: B, speed: 0.5}")
    c1 = Carrier(rig, floor.replace("to: C, speed: 0.5", "to: C, speed: 1"), top_speed=0.8)

    def drives_at(limit, **trouble):
        c1.trouble(blocked_at_x=1, **trouble)
        rig.until(lambda: [event["limit"] for event in c1.events("limit")][-1:] == [limit])

    c1.trouble(blocked_at_x=1)
    c1.orders.move("A", (2, 0))
    drives_at("0.5 m/s")
    last = c1.orders.move((2, 0), "B")
    rig.until(lambda: c1.events("abort"))  # a new goal, at which the controller has forgotten it
    drives_at("0.5 m/s")
    drives_at("25 %", zone=25.0)
    drives_at("0.5 m/s", zone=90.0)
    drives_at("25 %", zone=25.0)
    drives_at("0.5 m/s", zone=0.0)
    c1.trouble()
    c1.completes(last)
    c1.completes(c1.orders.move("B", "C"))
    limits = [event["limit"] for event in c1.events("limit")]
    assert limits[-1] == "0 m/s" and "1 m/s" not in limits


def test_a_goal_is_judged_by_its_status_and_by_where_the_robot_stands(rig, nav2_is_sourced):
    c1 = Carrier(rig)
    stuck = {"error_code": 105, "error_msg": "a pallet"}
    for trouble, words in (
        ({"end": "abort"}, "/c1/follow_path aborted the goal: it gives no reason"),
        ({"end": "abort", "result": stuck}, "FAILED_TO_MAKE_PROGRESS, a pallet"),
        ({"inactive": True}, "rejected the goal"),
        ({"end": "succeed"}, "Nav2 reports success 6.00 m off B"),
    ):
        c1.trouble(**trouble)
        c1.fails(c1.orders.move("A", "B"), words)
    c1.trouble(pushed_to=(6, 3, 0), askew=1)
    rig.until(lambda: c1.orders.state.pose.position.y > 2.9)
    c1.fails(c1.orders.move("B", "C"), "Nav2 reports success 1.00 rad off C")
    c1.trouble()
    turned = c1.completes(c1.orders.move("B", "C"))  # only the turn is left
    assert turned.pose.orientation.z == pytest.approx(math.sin(1.5))


def test_the_robot_is_stopped_whenever_it_must_not_go_on(rig, nav2_is_sourced):
    c1 = Carrier(rig, stop_topic="stop")
    c1.completes(c1.orders.send(msg.Command.ATTACH, partner="s1", station="A"))
    c1.trouble(blocked_at_x=1)

    def set_out():
        goals, id = len(c1.events("goal")), c1.orders.move("A", "B")
        rig.until(lambda: len(c1.events("goal")) > goals)
        return id

    set_out()
    c1.orders.withdraw()
    c1.reports(status=IDLE)
    id, c1.senses["coupled"] = set_out(), False
    c1.fails(id, "the coupling was lost")
    id, c1.senses["stop"] = set_out(), True
    c1.fails(id, "emergency stop")
    c1.senses["stop"] = False
    id = set_out()
    c1.is_at_x(1)
    c1.trouble(blocked_at_x=1, pushed_to=(1, 0.6, 0))
    c1.fails(id, "m off its path")
    c1.trouble(blocked_at_x=1, pushed_to=(1, 0, 0))
    rig.until(lambda: abs(c1.orders.state.pose.position.y) < 0.01)
    set_out()
    c1.process.terminate()
    rig.until(lambda: len(c1.events("canceled")) == 5)


def test_after_a_crash_the_old_goal_is_cancelled_and_the_partner_is_known(rig, nav2_is_sourced):
    c1 = Carrier(rig)
    c1.completes(c1.orders.send(msg.Command.ATTACH, partner="s1", station="A"))
    c1.trouble(blocked_at_x=3)
    c1.orders.move("A", "B")
    c1.is_at_x(3)
    c1.process.kill()
    c1.adapter()
    c1.reports(status=IDLE, last_completed_id=0, station="", attached_to="s1")
    rig.until(lambda: c1.events("canceled"))
    c1.trouble()
    c1.orders.released = []
    assert c1.completes(c1.orders.move("A", "B")).station == "B"
    assert c1.events("goal")[-1]["way"][0][0] == pytest.approx(3, abs=0.11)


@pytest.mark.long
def test_a_server_that_has_died_is_noticed_and_used_again_when_it_is_back(rig, nav2_is_sourced):
    c1 = Carrier(rig, PLANT, timeout=4)
    c1.nav2(0, 0, "tf-only")
    rig.until(lambda: rig.node.count_publishers("/c1/tf") == 2)
    c1.trouble(blocked_at_x=0)
    id = c1.orders.move("A", "B")
    rig.until(lambda: c1.events("goal"))
    c1.server.kill()
    c1.reports("/c1/navigate_to_pose", status=FAILED, current_command_id=id)
    c1.orders.withdraw()
    c1.reports(status=FAILED, current_command_id=0)  # so no operator can overlook it
    c1.nav2(0, 0)
    c1.reports("has given no feedback for 4 s")
    id = c1.orders.move("A")
    c1.completes(id)


def test_a_step_needs_both_its_service_and_its_sensor_and_is_never_done_twice(rig):
    s1, orders = Drivers(rig, "s1"), Orders(rig, "s1")
    s1.senses |= {"tag": "nowhere", "coupled": True}
    s1.adapter(station_topic="tag", attach_service="", step_timeout=6)

    def ends(kind):
        id = orders.send(kind, partner="c1", station="B")
        rig.until(
            lambda: (
                orders.state.last_completed_id == id
                or (orders.state.status, orders.state.current_command_id) == (FAILED, id)
            )
        )
        orders.withdraw()
        return orders.state.error

    rig.until(lambda: orders.state and "not by a command" in orders.state.error)
    rig.until(lambda: "'nowhere', which is no station" in orders.state.error)
    s1.senses |= {"tag": "B", "coupled": False}
    rig.until(lambda: orders.state.status == IDLE)
    assert ends(msg.Command.ATTACH) == "/s1/coupled did not turn true within 6 s"
    s1.jammed = {"load"}
    assert ends(msg.Command.LOAD) == "/s1/load failed: jammed"
    s1.jammed = set()
    assert not ends(msg.Command.LOAD) and not ends(msg.Command.LOAD) and orders.state.loaded
    assert s1.calls == ["load", "load"]


def test_it_charges_until_withdrawn_or_full_and_never_drives_off_plugged_in(rig, nav2_is_sourced):
    services = {f"{name}_service": name for name in ("charge", "stop_charging")}
    c1 = Carrier(rig, battery_topic="battery", **services)
    levels = rig.collect(topics.battery("c1"))
    id = c1.orders.send(msg.Command.CHARGE, station="A")
    rig.until(lambda: c1.calls and levels and levels[-1].percentage == 0.5)
    c1.senses["battery"] = 1.0
    c1.completes(id)
    c1.senses["battery"], c1.jammed = 0.25, {"stop_charging"}
    rig.until(lambda: levels[-1].percentage == 0.25)
    c1.orders.send(msg.Command.CHARGE, station="A")
    rig.until(lambda: c1.calls == ["charge", "stop_charging", "charge"])
    c1.orders.withdraw()
    c1.fails(c1.orders.move("A", "B"), "/c1/stop_charging failed")
    assert not c1.events("goal")


@pytest.mark.parametrize(
    "parameters, words",
    [
        ({"agv": "c9"}, "parameter agv: must be one of c1, s1, not 'c9'"),
        ({"attach_service": "a b"}, "parameter attach_service: 'a b' is no ROS name"),
        pytest.param(
            {},
            "is missing: source the robot's Nav2",
            marks=pytest.mark.skipif(bool(find_spec("nav2_msgs")), reason="Nav2 is installed"),
        ),
    ],
)
def test_what_cannot_work_is_refused_at_the_start(rig, parameters, words):
    assert rig.start("nav2_adapter", **{"agv": "c1"} | parameters).wait(PATIENCE) == 2
    assert words in rig.output()


def test_the_example_has_every_parameter_at_its_default():
    example = yaml.safe_load((SHARE / "config" / "nav2_adapter.yaml").read_text())
    assert example["/**"]["ros__parameters"] == vars(Settings())
