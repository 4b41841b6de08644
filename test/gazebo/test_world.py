import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
import yaml

from ahasp_planner.cli.main import main
from ahasp_planner.resources import EXAMPLE_PLANT


@pytest.fixture
def folder(tmp_path):
    assert main(["gazebo", str(EXAMPLE_PLANT), "--output", str(tmp_path / "out")]) == 0
    return tmp_path / "out"


def test_each_agv_is_a_model_at_its_station_with_its_topics_bridged(folder):
    world = ElementTree.parse(folder / "world.sdf")
    assert world.findtext(".//model[@name='carrier_2']/pose").split()[:2] == ["36.0", "16.0"]
    entries = yaml.safe_load((folder / "bridge.yaml").read_text())
    bridged = {e["gz_topic_name"]: (e["ros_topic_name"], e["direction"]) for e in entries}
    assert bridged.pop("/clock") == ("/clock", "GZ_TO_ROS")
    for model in world.iterfind(".//model[plugin]"):
        name = model.get("name")
        assert bridged.pop(f"/model/{name}/cmd_vel") == (f"agvs/{name}/cmd_vel", "ROS_TO_GZ")
        assert bridged.pop(f"/model/{name}/odometry") == (f"agvs/{name}/odometry", "GZ_TO_ROS")
    tags = ("topic", "attach_topic", "detach_topic")
    assert {topic.text for tag in tags for topic in world.iter(tag)} == bridged.keys()


def test_libsdformat_finds_the_world_valid(folder):
    tool = shutil.which("gz") or shutil.which("ign")
    if not tool:
        pytest.skip("needs libsdformat and its command (gz or ign)")
    check = subprocess.run(
        [tool, "sdf", "-k", folder / "world.sdf"], capture_output=True, text=True
    )
    assert check.stdout.strip() == "Valid." and not re.search("Warning|Error", check.stderr)


def test_a_plant_without_coordinates_is_refused(tmp_path, capsys):
    plant = tmp_path / "plant.yaml"
    plant.write_text(
        "version: 1\nsite: {stations: [A], distances: [[0]]}\n"
        "fleet: {carriers: {c: A}, shuttles: {s: A}}"
    )
    assert main(["gazebo", str(plant), "--output", str(tmp_path)]) == 2
    assert "plant.yaml: site.stations: a Gazebo world needs" in capsys.readouterr().err
