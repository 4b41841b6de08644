import json
import os
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from support import maps
from support.ros import AHASP, PATIENCE, PIPES, PLANT, ahasp

# isort: split

from ahasp_planner.ros import AgvClient, Observation

TASKS = "tasks: [{id: T1, source: C, destination: D}, {id: T2, source: A, destination: B}]\n"


class Jammed(AgvClient):
    def observe(self):
        return Observation("B")

    def attach(self, command):
        raise RuntimeError("[red]jam\x1b[2J")


def test_an_operator_submits_watches_cancels_and_resolves(rig):
    rig.planner()
    for name in ("c1", "s1"):
        rig.stack.callback(Jammed(rig.node, name).close)
    jobs = rig.folder / "jobs.csv"
    jobs.write_text("id;source;destination;due;release\nT1;C;D;0;\nT2;C;D;9000;8000\nT3;Z;D;;\n")
    status, output = ahasp(rig, "submit", jobs)
    assert status == 1 and "2 of 3 tasks accepted" in output and "T3: UNKNOWN_STATION" in output
    rig.until(lambda: rig.has("BLOCKED", "T1") and rig.says("tasks", "1 blocked"))
    status, output = ahasp(rig, "monitor", "--once")
    assert status == 0 and "0 of 2 tasks done, 1 firing" in output
    assert "T1 is BLOCKED: ATTACH failed" in output and r"[red]jam\x1b[2J" in output
    assert "-> remove the cause, then: ahasp resolve T1 retry --namespace /hall/fleet" in output
    status, output = ahasp(rig, "cancel", "T2", "T1")
    assert status == 1 and "T2: cancelled" in output and "T1: WRONG_STATUS" in output
    assert ahasp(rig, "resolve", "T1", "abort") == (0, "T1: aborted\n")
    status, output = ahasp(rig, "submit", jobs)
    assert status == 1 and "T2: already CANCELLED" in output and "0 of 3 tasks accepted" in output
    assert rig.remote.call("resolve_task", id="T1", action=0).message == "unknown action 0"
    assert rig.remote.call("set_agv_available", agv="c1", available=True).code == 0


def test_a_list_in_gbk_with_no_ids_names_stations_by_name_or_id(rig):
    graph = maps.lif()
    graph["layouts"][0]["nodes"][1]["nodeName"] = "化成柜"
    (rig.folder / "floor.json").write_text(json.dumps(graph))
    plant = "site: {map: floor.json}\nfleet: {carriers: {c1: A}, shuttles: {s1: A}}\n"
    (rig.folder / "plant.yaml").write_text(plant)
    rig.planner()
    (rig.folder / "jobs.csv").write_bytes("from,to\n02,化成柜\n".encode("gbk"))
    for answer in ("-1: accepted", "-1: already known"):
        status, output = ahasp(rig, "submit", rig.folder / "jobs.csv")
        assert status == 0 and answer in output
    (task,) = (details.request for details in rig.remote.describe())
    assert (task.source, task.destination) == ("C", "化成柜")


def test_with_no_planner_a_command_says_so(rig):
    status, output = ahasp(rig, "cancel", "T1", "--timeout", "0.1")
    assert status == 1 and "no answer from /hall/fleet/ahasp_planner" in output


def test_a_bad_namespace_is_one_line_of_error():
    done = subprocess.run([*AHASP, "cancel", "T1", "--namespace", "a b"], **PIPES)
    assert (done.returncode, done.stderr) == (2, "error: 'a b' is not a valid ROS namespace\n")


@pytest.fixture
def demo(tmp_path):
    (tmp_path / "plant.yaml").write_text(PLANT + TASKS)
    (tmp_path / "tmp").mkdir()
    command = [*AHASP, "demo", tmp_path / "plant.yaml", "--output", tmp_path / "report.html"]
    env = os.environ | {"TMPDIR": str(tmp_path / "tmp")}
    return lambda *words: subprocess.Popen([*command, *words], env=env, **PIPES)


def nodes(folder):
    """The processes that were given a file in this folder."""
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            if f'plant_file:="{folder}'.encode() in path.read_bytes():
                found.append(path)
    return found


def test_the_demo_runs_over_ros_and_ends_with_a_report(demo, tmp_path):
    process = demo("--json")
    output, progress = process.communicate(timeout=PATIENCE)
    run = json.loads(output)
    assert (process.returncode, run["transport"], run["completed"]) == (0, "ros", 2)
    assert run["distance"] == run["planned_distance"] and "2 of 2 tasks done" in progress
    assert "T2" in Path(run["report"]).read_text()
    assert not nodes(tmp_path) and not list((tmp_path / "tmp").iterdir())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_demo_leaves_nothing_behind(demo, tmp_path, number):
    process = demo("--speed-up", "0.1")
    assert any("0 of 2 tasks done" in line for line in process.stderr)
    assert len(nodes(tmp_path)) == 2
    process.send_signal(number)
    assert "Traceback" not in process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 130
    assert not nodes(tmp_path) and not list((tmp_path / "tmp").iterdir())
