"""The demo on a floor with traffic, and with the console."""

import json
import signal
import socket
import subprocess
import sys
from itertools import pairwise
from urllib.request import ProxyHandler, build_opener

import pytest

from support.plc import PLANT_FILE, example_config, need_libraries
from support.ros import CORRIDOR, PATIENCE

TASKS = "tasks:\n" + "".join(
    f"  - {{id: T{n}, source: {'WE'[n % 2]}, destination: {'EW'[n % 2]}, due: 1}}\n"
    for n in range(6)
)
BATTERIES = "charging: {chargers: [K1, K2], runtime: 90, charge_time: 20}\n"
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


@pytest.fixture
def demo(tmp_path):
    processes = []

    def start(plant, *words):
        (tmp_path / "plant.yaml").write_text(plant)
        command = [sys.executable, "-m", "ahasp_planner", "demo", "plant.yaml", "--json"]
        command += ["--output", "report.html", *words]
        processes.append(subprocess.Popen(command, cwd=tmp_path, **PIPES))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()


def test_the_tracks_are_the_worlds_own_record_with_its_batteries(demo, tmp_path):
    process = demo(CORRIDOR + BATTERIES + TASKS, "--tracks", "run.json")
    output, progress = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0, progress
    outcome, run = json.loads(output), json.loads((tmp_path / "run.json").read_text())
    assert (outcome["completed"], outcome["touches"], run["run"]) == (6, [], True)
    assert (len(run["tasks"]), run["cost"]) == (6, outcome["cost"])
    assert [track[0]["station"] for track in run["tracks"].values()] == ["K1", "K2"]
    assert 0 < outcome["lowest_charge"] < 0.8
    assert any(b > a for its in run["batteries"].values() for (_, a), (_, b) in pairwise(its))


@pytest.mark.long
def test_the_demo_ends_when_no_task_can_be_done(demo):
    process = demo(CORRIDOR + BATTERIES.replace("runtime: 90", "runtime: 5") + TASKS)
    output, progress = process.communicate(timeout=PATIENCE)
    assert (process.returncode, json.loads(output)["completed"]) == (1, 0), progress
    undone = json.loads(output)["undone"]
    assert list(undone) == [f"T{n}" for n in range(6)]
    assert all("batter" in cause or "charge" in cause for cause in undone.values()), undone


def test_a_file_that_cannot_be_written_is_refused_before_the_run(demo):
    process = demo(CORRIDOR + TASKS, "--tracks", "nowhere/run.json")
    error = process.communicate(timeout=PATIENCE)[1]
    assert (process.returncode, error.count("\n")) == (2, 1) and "nowhere/run.json" in error


@pytest.mark.long
def test_a_demo_that_serves_stays_up_and_reports_on_ctrl_c(demo, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    process = demo(CORRIDOR + TASKS, "--serve", "--port", str(port), "--speed-up", "100")
    address = f"http://127.0.0.1:{port}/"
    assert any(address in line for line in process.stderr)
    assert any("6 of 6 tasks done" in line for line in process.stderr)
    with build_opener(ProxyHandler({})).open(address, timeout=PATIENCE) as page:
        assert b"<html" in page.read()
    process.send_signal(signal.SIGINT)
    output, _ = process.communicate(timeout=PATIENCE)
    assert (process.returncode, json.loads(output)["completed"]) == (0, 6)
    assert "T5" in (tmp_path / "report.html").read_text()


def test_the_press_shop_behind_simulated_plcs(demo, tmp_path):
    need_libraries()
    config = example_config(tmp_path, "timeout: 10")
    process = demo(PLANT_FILE.read_text(), "--plc", str(config), "--speed-up", "15")
    output, progress = process.communicate(timeout=2 * PATIENCE)
    assert process.returncode == 0, progress
    assert json.loads(output)["completed"] == 6 and "roller_door: lets carrier_" in progress
