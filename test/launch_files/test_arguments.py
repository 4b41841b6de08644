"""The launch files under the real `ros2 launch`, alone and within a parent."""

import os
import shutil
import signal
import subprocess
from contextlib import contextmanager

import pytest

from support.ros import PLANT

# isort: split

from ahasp_planner.resources import SHARE
from ahasp_planner.ros.launching.broker import HOST, free_port, local_broker
from ahasp_planner.ros.launching.isolation import private_domain

pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="needs ros2, which has no wheels")

PARENT = """
from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription
from launch_ros.actions import PushRosNamespace, SetParameter

def generate_launch_description():
    settings = PushRosNamespace("up"), SetParameter({name!r}, {value!r})
    return LaunchDescription([*settings, IncludeLaunchDescription({file!r})])
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ROS_HOME", str(tmp_path / "home"))
    (tmp_path / "plant.yaml").write_text(PLANT + "tasks: [{id: T, source: C, destination: D}]")
    (tmp_path / "real.yaml").write_text(
        "/**: {ros__parameters: {frame_id: hall}}\n"
        "/**/ahasp_planner: {ros__parameters: {journal_file: real.db, listen_time: 0}}\n"
    )
    with private_domain():
        yield tmp_path


@contextmanager
def launch(*words):
    """Yield the lines of its output."""
    command = ["ros2", "launch", "--noninteractive", *words, "plant_file:=plant.yaml"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, env=os.environ | {"PYTHONUNBUFFERED": "1"}, **pipes) as process:
        try:
            yield process.stdout
        finally:
            process.send_signal(signal.SIGINT)
            process.communicate()


def parent(folder, file, name, value):
    text = PARENT.format(name=name, value=value, file=str(SHARE / "launch" / file))
    (folder / "parent.launch.py").write_text(text)
    return "parent.launch.py"


def test_arguments_win_over_a_parameter_file_that_starts_with_a_wildcard():
    words = "planner.launch.py", "params_file:=real.yaml", "journal_file:=mine.db"
    with launch("ahasp_planner", *words) as lines:
        assert "from the journal mine.db" in next(line for line in lines if "Running" in line)


def test_a_parent_can_set_parameters(folder):
    with launch(parent(folder, "planner.launch.py", "journal_file", "parents.db")) as lines:
        running = next(line for line in lines if "Running" in line)
    assert "[up.ahasp_planner]" in running and "from the journal parents.db" in running


def test_the_demo_ends_by_itself_and_leaves_the_real_journal_alone(folder):
    words = "params_file:=real.yaml", "namespace:=hall", f"domain_id:={os.environ['ROS_DOMAIN_ID']}"
    with launch(parent(folder, "demo.launch.py", "drift", 20), *words) as lines:
        output = "".join(lines)
    assert "1 of 1 tasks done" in output and "[up.hall.ahasp_planner]" in output
    assert "ERROR" not in output and "FATAL" not in output
    assert not (folder / "real.db").exists()


def test_the_vda5050_bridge_reaches_its_broker(folder):
    pytest.importorskip("paho.mqtt")
    port, words = free_port(), ("vda5050.launch.py", "config_file:=mqtt.yaml", "namespace:=hall")
    (folder / "mqtt.yaml").write_text(
        f"broker: {{host: {HOST}, port: {port}}}\nagvs: {{c1: {{manufacturer: m}}}}"
    )
    with local_broker(port, folder, folder / "log"), launch("ahasp_planner", *words) as lines:
        assert "[hall.vda5050_bridge]" in next(line for line in lines if "connected" in line)


def test_the_console_is_served_beside_the_planner():
    pytest.importorskip("tornado")
    with launch("ahasp_planner", "planner.launch.py", "console:=true", "console_port:=0") as lines:
        assert "http://127.0.0.1:" in next(line for line in lines if "The console is at" in line)
