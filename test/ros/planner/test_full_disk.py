"""The planner on a file system that really fills."""

import sys

import pytest

from support.disk import small_disk
from support.ros import msg

# isort: split

from rclpy.qos import QoSProfile

from ahasp_planner.execution.journal import read_records
from ahasp_planner.ros import topics
from ahasp_planner.ros.launching.processes import child_process

Code = msg.ErrorCode
FULL = "the disk is full. The planner goes on by itself"


@pytest.fixture
def disk(tmp_path):
    with small_disk(tmp_path / "disk") as disk:
        yield disk


def submit_until_refused(rig, prefix):
    """The ids that were accepted, from what room the journal's files had left."""
    accepted = []
    while not (reply := rig.submit(id := f"{prefix}{len(accepted)}")).code:
        accepted.append(id)
    assert reply.code == Code.JOURNAL_FAILED and FULL in reply.message
    return accepted


def test_a_disk_that_fills_and_is_cleared_in_mid_run_loses_nothing(rig, disk):
    journal, loads, carrying = disk.path / "journal.db", [], None

    def count_loads(state):
        nonlocal carrying
        if state.agv == "s1":
            if state.loaded and not carrying:
                loads.append(state.station)
            carrying = state.loaded

    topics.AGV_STATES._replace(qos=QoSProfile(depth=topics.DEEP)).subscribe(rig.node, count_loads)
    requests = topics.TASK_REQUESTS.publisher(rig.node)
    planner, ids = rig.planner(journal_file=journal), []
    rig.start("simulated_fleet", speed_up=20)
    rig.until(lambda: carrying is not None)
    for spell in "AB":
        ids += [spell, f"{spell} by topic"]
        assert rig.submit(spell).code == Code.OK
        before = len(loads)
        rig.until(lambda before=before: len(loads) > before)
        disk.fill()
        ids += submit_until_refused(rig, spell)
        rig.until(lambda: rig.says("journal", FULL) and requests.get_subscription_count())
        requests.publish(msg.TaskRequest(id=f"{spell} by topic", source="D", destination="C"))
        assert FULL in rig.remote.call("list_tasks").message
        disk.clear()
        rig.until(lambda: rig.says("journal", "in order"))
    rig.until(lambda: rig.has("DONE", *ids) and len(loads) >= len(ids))
    assert len(loads) == len(ids) and set(rig.remote.tasks()) == set(ids)
    assert {name for kind, name in read_records(journal) if kind == "task"} == set(ids)
    errors = [line for line in rig.output().splitlines() if "[ERROR]" in line]
    assert planner.poll() is None and [FULL in line for line in errors] == [True, True]


def test_the_request_that_finds_the_disk_full_is_kept(rig, disk):
    rig.planner(journal_file=disk.path / "journal.db")
    requests, ids = topics.TASK_REQUESTS.publisher(rig.node), [f"T{n}" for n in range(20)]
    rig.until(lambda: requests.get_subscription_count() and rig.says("journal", "in order"))
    disk.fill()
    for id in ids:
        requests.publish(msg.TaskRequest(id=id, source="C", destination="D"))
    rig.until(lambda: rig.says("journal", FULL))
    disk.clear()
    rig.until(lambda: rig.has("QUEUED", *ids))


@pytest.mark.parametrize("end", ["kill", "terminate"])
def test_a_restart_on_a_full_disk_waits_for_room(rig, disk, end):
    """After a kill the journal can still be read. After a clean end, not even that."""
    first = rig.planner(journal_file=disk.path / "journal.db")
    rig.submit("T")
    getattr(first, end)()
    first.wait()
    disk.fill()
    rig.planner(journal_file=disk.path / "journal.db")
    rig.until(lambda: rig.says("journal", FULL))
    assert rig.submit("U").code == Code.JOURNAL_FAILED
    disk.clear()
    rig.until(lambda: rig.says("journal", "in order"))
    assert list(rig.remote.tasks()) == ["T"]


def test_a_first_start_waits_though_not_even_the_log_can_be_made(rig, disk, monkeypatch):
    monkeypatch.setenv("ROS_HOME", str(disk.path))
    monkeypatch.delenv("ROS_LOG_DIR", raising=False)
    disk.fill(files=True)
    command = [sys.executable, "-m", "ahasp_planner.ros.main", "planner", "--ros-args"]
    command += ["-r", f"__ns:={rig.namespace}", "-p", f"plant_file:={rig.plant}"]
    with child_process([*command, "-p", "listen_time:=0"], rig.log) as planner:
        rig.until(lambda: rig.says("journal", FULL) or planner.poll())
        assert planner.poll() is None, rig.output()
        disk.clear()
        rig.until(lambda: rig.says("journal", "in order"))
        assert rig.submit("T").code == Code.OK
