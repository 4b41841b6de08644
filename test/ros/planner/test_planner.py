import math
import signal
import sqlite3
import time
from contextlib import closing

import pytest
import yaml

from support.ros import PATIENCE, msg, stand

# isort: split

from builtin_interfaces.msg import Time
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState, GetState
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock

from ahasp_planner import srv
from ahasp_planner.execution import effects, events
from ahasp_planner.execution.views import advice
from ahasp_planner.resources import SHARE
from ahasp_planner.ros import topics
from ahasp_planner.ros.planner import diagnostics, markers
from ahasp_planner.ros.planner.node import PARAMETERS

Code = msg.ErrorCode


@pytest.mark.parametrize(
    ("enum", "message"),
    [
        (effects.Code, Code),
        (effects.CommandType, msg.Command),
        (effects.TaskStatus, msg.TaskState),
        (events.AgvStatus, msg.AgvState),
        (advice.Remedy, msg.AgvSummary),
        (events.Resolution, srv.ResolveTask.Request),
    ],
)
def test_the_coordinators_numbers_are_the_messages_constants(enum, message):
    constants = {name: getattr(message, name) for name in vars(type(message)) if name.isupper()}
    constants = {n: value for n, value in constants.items() if "__" not in n and n[0] != "_"}
    assert constants == {member.name: member.value for member in enum}


def test_the_parameter_file_shows_every_default():
    shown = yaml.safe_load((SHARE / "config" / "planner.yaml").read_text())
    defaults = {p.name: p.default for p in PARAMETERS if p.default != ""}
    assert shown["/**/ahasp_planner"]["ros__parameters"] == defaults


def test_bad_requests_are_rejected_and_a_fleet_that_starts_late_does_the_good_one(rig):
    rig.planner(use_sim_time=True)
    requests = topics.TASK_REQUESTS.publisher(rig.node)
    rig.until(requests.get_subscription_count)
    rig.until(lambda: rig.says("agv c1", "has not reported"))
    for id, fields in {
        "unknown": {"source": "<b>Z"},
        "unreachable": {"source": "island"},
        "nan": {"weight": math.nan},
        "x" * 1000: {},
        "good": {},
    }.items():
        requests.publish(msg.TaskRequest(id=id, **{"source": "C", "destination": "D"} | fields))
    rig.until(lambda: rig.says("tasks", "1 waiting: no carrier and no shuttle"))
    schedules, markings = rig.collect(topics.SCHEDULE), rig.collect(topics.MARKING)
    rig.start("simulated_fleet", speed_up=20)
    rig.until(lambda: rig.has("DONE", "good") and markings and markings[-1].fired)
    assert rig.has("REJECTED", "unknown", "unreachable", "nan", "x" * 129)
    assert rig.tasks["unreachable"].error_code == Code.UNREACHABLE_STATION
    assert "unknown station '<b>Z'" in rig.tasks["unknown"].message
    assert max(schedule.distance for schedule in schedules) == 16
    assert all([token.agv for token in marking.tokens] == ["c1", "s1"] for marking in markings)


def test_no_request_of_a_burst_is_dropped(rig):
    rig.planner()
    requests = topics.TASK_REQUESTS.publisher(rig.node)
    client = rig.node.create_client(
        srv.SubmitTask, "ahasp_planner/submit_task", qos_profile=topics.TASK_REQUESTS.qos
    )
    rig.until(lambda: requests.get_subscription_count() and client.service_is_ready())
    assert rig.submit("first").code == Code.OK
    rig.until(lambda: "first" in rig.tasks)
    calls = []
    for n in range(500):
        way = {"source": "island" if n == 250 else "C", "destination": "D"}
        requests.publish(msg.TaskRequest(id=f"topic {n}", **way))
        task = msg.TaskRequest(id=f"service {n}", **way)
        calls.append(client.call_async(srv.SubmitTask.Request(task=task)))
    rig.until(lambda: len(rig.tasks) == 1001 and all(call.done() for call in calls))
    assert len(rig.remote.call("list_tasks").tasks) == 999
    assert rig.has("REJECTED", "topic 250", "service 250")


def test_a_best_effort_agv_is_heard_and_a_late_subscriber_gets_its_command(rig):
    rig.planner()
    stand(rig, "c1", "D"), stand(rig, "s1", "B"), stand(rig, "stranger", "B")
    due = Time(sec=int(time.time()) - 1000, nanosec=123_456_000)
    rig.submit("T", due=due)
    rig.until(lambda: rig.has("APPROACHING", "T"))
    sequences = rig.collect(topics.commands("c1"))
    rig.until(lambda: sequences)
    (move,) = sequences[0].commands
    assert (sequences[0].boot_id, sequences[0].header.frame_id) == (2**64 - 1, "map")
    assert [(w.name, w.has_yaw) for w in move.path] == [("D", False), ("C", True), ("B", False)]
    assert (move.path[1].pose.position.x, move.path[1].pose.position.y) == (6, 4)
    end = rig.tasks["T"].expected_end
    late = end.sec - due.sec + (end.nanosec - due.nanosec) / 1e9
    assert rig.tasks["T"].tardiness == pytest.approx(late, abs=1e-6)
    rig.until(lambda: "no AGV 'stranger'" in rig.output())


def test_only_time_that_really_passes_makes_an_agv_silent(rig):
    rig.planner(use_sim_time=True, agv_timeout=0.1)
    clock, reports = rig.node.create_publisher(Clock, "/clock", 1), rig.collect(diagnostics.TOPIC)
    heartbeat = stand(rig, "c1", "A")

    def set_clock(seconds):
        ticker = rig.node.create_timer(0.02, lambda: clock.publish(Clock(clock=Time(sec=seconds))))
        rig.until(lambda: reports and reports[-1].header.stamp.sec == seconds)
        count = len(reports)
        rig.until(lambda: len(reports) > count)  # which takes several timeouts of real time
        rig.node.destroy_timer(ticker)

    rig.until(lambda: rig.says("agv c1", "idle"))
    heartbeat.cancel()
    for seconds in (0, 5000, 5000, 20):
        set_clock(seconds)
        assert rig.says("agv c1", "idle")
    set_clock(21)
    assert rig.says("agv c1", "is silent")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_node_in_the_middle_of_a_search(rig, number):
    planner = rig.planner(planning_time=600)
    stand(rig, "c1", "A"), stand(rig, "s1", "B")
    for n in range(30):
        rig.submit(f"T{n}", due_in=1.0 + n)
    rig.until(lambda: rig.says("search", "searching"))
    assert rig.remote.cancel("T0").code == Code.OK  # the search keeps nothing waiting
    planner.send_signal(number)
    assert planner.wait(PATIENCE) == 0


def test_the_lifecycle_and_the_parameters(rig):
    def change(label):
        transition = Transition(label=label)
        return rig.call(ChangeState, "change_state", transition=transition).success

    def set_parameter(name, value):
        parameters = [Parameter(name, value=value).to_parameter_msg()]
        return (
            rig.call(SetParameters, "set_parameters", parameters=parameters).results[0].successful
        )

    rig.planner(autostart=False, plant_file="missing.yaml", journal_file="")
    assert not change("configure") and "missing.yaml: cannot be read" in rig.output()
    client = rig.node.create_client(ChangeState, "ahasp_planner/change_state")
    rig.until(client.service_is_ready)
    client.call_async(ChangeState.Request(transition=Transition(id=Transition.TRANSITION_ACTIVATE)))
    assert rig.call(GetState, "get_state").current_state.label == "unconfigured"
    assert set_parameter("plant_file", str(rig.plant)) and set_parameter("agv_timeout", 5)
    assert change("configure") and change("activate")
    assert set_parameter("planning_time", 1)
    for name, value in [("agv_timeout", 6), ("planning_time", 0), ("threads", 1.5)]:
        assert not set_parameter(name, value)
    rig.submit("T")
    for label in ("deactivate", "cleanup", "configure", "activate"):
        assert change(label)
    assert list(rig.remote.tasks()) == ["T"]
    assert list(rig.folder.glob("ros_home/ahasp_planner/domain_*/hall/fleet/journal.db"))


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"agv_timeout": 0}, "agv_timeout: must be from 0.1"),
        ({"agv_timeout": "soon"}, "agv_timeout: must be of type float"),
        ({"plant_file": ""}, "plant_file: is not set"),
    ],
)
def test_a_bad_parameter_ends_the_node_with_its_name(rig, parameters, words):
    assert rig.planner(**parameters).wait(PATIENCE) == 2
    assert words in rig.output()


def test_a_journal_in_use_or_from_another_plant_is_refused_untouched(rig):
    first, journal = rig.planner(), rig.folder / "journal.db"
    rig.submit("T")
    assert rig.planner().wait(PATIENCE) == 2 and "another planner" in rig.output()
    first.kill()
    first.wait()
    before = journal.read_bytes(), journal.with_name("journal.db-wal").read_bytes()
    rig.plant.write_text(rig.plant.read_text().replace("D", "E"))
    assert rig.planner().wait(PATIENCE) == 2
    assert f"{journal}: task 'T' is still open, but the plant file has no" in rig.output()
    assert (journal.read_bytes(), journal.with_name("journal.db-wal").read_bytes()) == before


def test_when_the_disk_fails_the_planner_says_so_and_accepts_nothing(rig):
    rig.planner()
    rig.submit("T")
    (rig.folder / "journal.db").unlink()
    assert rig.submit("U").code == Code.JOURNAL_FAILED
    rig.until(lambda: rig.says("journal", "nothing more is released"))
    assert rig.remote.call("list_tasks").code == Code.JOURNAL_FAILED


def test_the_markers_show_the_floor_and_the_fleet(rig):
    rig.planner()
    stand(rig, "c1", "D"), stand(rig, "s1", "B")
    arrays = rig.collect(markers.TOPIC)
    rig.submit("T")
    rig.until(lambda: arrays and arrays[-1].markers[-1].points)
    points = {marker.ns: len(marker.points) for marker in arrays[-1].markers if marker.points}
    assert points == {"lanes": 12, "stations": 5, "pairing": 2, "paths": 4}
    assert [m.text for m in arrays[-1].markers if m.ns == "agv names"] == ["c1", "s1"]
    (display,) = yaml.safe_load((SHARE / "config" / "fleet.rviz").read_text())[
        "Visualization Manager"
    ]["Displays"]
    assert display["Topic"]["Value"] == markers.TOPIC.name


def test_a_planner_that_cannot_write_its_journal_does_not_start(rig):
    with closing(sqlite3.connect(rig.folder / "journal.db")) as other_writer:
        other_writer.executescript("PRAGMA journal_mode = WAL; BEGIN IMMEDIATE")
        assert rig.planner().wait(PATIENCE) == 2
    (line,) = rig.output().splitlines()
    assert "the journal failed" in line and "journal.db" in line


def test_a_release_is_as_far_ahead_after_the_clock_has_stepped_back(rig):
    rig.planner(use_sim_time=True)
    clock, reports = rig.node.create_publisher(Clock, "/clock", 1), rig.collect(diagnostics.TOPIC)
    now = Clock()
    rig.node.create_timer(0.02, lambda: clock.publish(now))
    for seconds in (5000, 20):
        now.clock.sec = seconds
        rig.until(lambda: reports and reports[-1].header.stamp == now.clock)
        rig.submit("T", release_in=30.0)
    assert rig.remote.describe()[0].request.release == 50
