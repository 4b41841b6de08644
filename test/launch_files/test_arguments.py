"""The launch files under the real `ros2 launch`, alone and within a parent."""

import os
import shutil
import signal
import subprocess
from contextlib import contextmanager

import pytest
import yaml

from support.plc import PLANT_FILE, example_config, need_libraries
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


@pytest.mark.parametrize(
    ("namespace", "keys"),
    [
        ("", ("/**", "/**/{}")),
        ("hall", ("/hall/{}", "/**")),
        ("hall", ("/hall/{}", "/*/{}", "/**/{}")),
    ],
)
def test_arguments_win_over_a_parameter_file_whatever_its_wildcards(folder, namespace, keys):
    """rcl takes sections in the order in which their keys first come, in any file."""
    pytest.importorskip("tornado")
    values = {"journal_file": "real.db", "listen_time": 0, "port": free_port()}
    sections = {
        key.format(node): {"ros__parameters": dict(values)}
        for key in keys
        for node in ("ahasp_planner", "ahasp_console")
    }
    (folder / "real.yaml").write_text(yaml.safe_dump(sections, sort_keys=False))
    port, journal = free_port(), "my: #1 'ü'.db"
    words = ["params_file:=real.yaml", f"journal_file:={journal}", "use_sim_time:=False"]
    words += [
        "console:=true",
        f"console_port:={port}",
        *[f"namespace:={namespace}"] * bool(namespace),
    ]
    with launch("ahasp_planner", "planner.launch.py", *words) as lines:
        said = (line for line in lines if "Running with" in line or "The console is at" in line)
        output = next(said) + next(said)
    assert f"from the journal {journal}" in output and f"127.0.0.1:{port}" in output


def test_an_argument_that_is_not_given_leaves_the_parameter_file_alone(folder):
    pytest.importorskip("tornado")
    port = free_port()
    (folder / "real.yaml").write_text(f"/**: {{ros__parameters: {{port: {port}}}}}")
    words = "planner.launch.py", "params_file:=real.yaml", "console:=true"
    with launch("ahasp_planner", *words) as lines:
        assert f":{port}" in next(line for line in lines if "The console is at" in line)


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


def test_the_plc_bridge_looks_for_its_plcs(folder):
    need_libraries()
    shutil.copy(PLANT_FILE, folder / "plant.yaml")
    words = "plc.launch.py", f"config_file:={example_config(folder)}", "namespace:=shop"
    with launch("ahasp_planner", *words) as lines:
        assert "[shop.plc_bridge]" in next(line for line in lines if "no connection" in line)


def test_the_console_is_served_beside_the_planner():
    pytest.importorskip("tornado")
    with launch("ahasp_planner", "planner.launch.py", "console:=true", "console_port:=0") as lines:
        assert "http://127.0.0.1:" in next(line for line in lines if "The console is at" in line)
