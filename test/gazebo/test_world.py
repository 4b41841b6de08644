import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from scipy.ndimage import binary_dilation

from ahasp_planner import read_problem
from ahasp_planner.cli.main import main
from ahasp_planner.gazebo.world import world
from ahasp_planner.model import Fleet, LaneSite, Problem, Station
from ahasp_planner.model.cells import Grid
from ahasp_planner.resources import EXAMPLE_FLOOR, EXAMPLE_PLANT


@pytest.fixture
def folder(tmp_path):
    assert main(["gazebo", str(EXAMPLE_PLANT), "--output", str(tmp_path / "out")]) == 0
    return tmp_path / "out"


def test_each_agv_is_a_model_at_its_station_with_its_topics_bridged(folder):
    sdf = ElementTree.parse(folder / "world.sdf")
    assert sdf.findtext(".//model[@name='carrier_2']/pose").split()[:2] == ["36.0", "16.0"]
    entries = yaml.safe_load((folder / "bridge.yaml").read_text())
    bridged = {e["gz_topic_name"]: (e["ros_topic_name"], e["direction"]) for e in entries}
    assert bridged.pop("/clock") == ("/clock", "GZ_TO_ROS")
    for model in sdf.iterfind(".//model[plugin]"):
        name = model.get("name")
        assert bridged.pop(f"/model/{name}/cmd_vel") == (f"agvs/{name}/cmd_vel", "ROS_TO_GZ")
        assert bridged.pop(f"/model/{name}/odometry") == (f"agvs/{name}/odometry", "GZ_TO_ROS")
    tags = ("topic", "attach_topic", "detach_topic")
    assert {topic.text for tag in tags for topic in sdf.iter(tag)} == bridged.keys()


def test_a_carriers_drive_has_the_plants_limits():
    drive = ElementTree.fromstring(world(read_problem(EXAMPLE_FLOOR))).find(".//plugin[left_joint]")
    limits = [drive.findtext(key) for key in ("max_linear_acceleration", "max_angular_velocity")]
    assert limits == ["0.5", "0.6"]


def test_libsdformat_finds_the_world_valid(folder):
    tool = shutil.which("gz") or shutil.which("ign")
    if not tool:
        pytest.skip("needs libsdformat and its command (gz or ign)")
    check = subprocess.run(
        [tool, "sdf", "-k", folder / "world.sdf"], capture_output=True, text=True
    )
    assert check.stdout.strip() == "Valid." and not re.search("Warning|Error", check.stderr)


SITE = "site: {stations: {A: {x: 0, y: 0}, B: {x: 3, y: 0}}, lanes: [{from: A, to: B}]}\n"
FLEET = "fleet: {carriers: {c: A}, shuttles: {s: A}}\n"
MANY = ", ".join(f"X{n}: A" for n in range(101))


@pytest.mark.parametrize(
    ("plant", "words"),
    [
        (
            "site: {stations: [A], distances: [[0]]}\n" + FLEET,
            "site.stations: a Gazebo world needs",
        ),
        (SITE + FLEET + "traffic: {radius: 0.1}", "traffic.radius: no carrier in Gazebo fits"),
        (SITE + FLEET.replace("c: A", "world: A"), "fleet.carriers.world: Gazebo keeps this name"),
        (
            SITE + FLEET.replace("s: A", MANY).replace("c: A", MANY.lower().replace("a", "A")),
            "fleet: has 10,201 pairs",
        ),
    ],
    ids=["coordinates", "radius", "name", "size"],
)
def test_a_plant_that_gazebo_cannot_hold_is_refused(tmp_path, capsys, plant, words):
    (tmp_path / "plant.yaml").write_text(f"version: 1\n{plant}")
    assert main(["gazebo", str(tmp_path / "plant.yaml"), "--output", str(tmp_path)]) == 2
    assert f"plant.yaml: {words}" in capsys.readouterr().err


def test_walls_cover_the_edge_of_each_obstacle_and_no_free_cell():
    free = np.random.default_rng(0).random((12, 16)) > 0.3
    free[2:9, 3:10] = False
    site = LaneSite([Station("A")], [], backdrop=Grid(free, 0.5, (10.0, 20.0, 0.0)))
    sdf = ElementTree.fromstring(world(Problem(site, Fleet({"c": "A"}, {"s": "A"}), ())))
    covered = np.zeros(free.shape, int)
    for wall in sdf.iter("collision"):
        if wall.get("name", "").startswith("wall"):
            at, size = (np.fromstring(wall.findtext(it), sep=" ")[:2] for it in ("pose", ".//size"))
            (x, y), (to_x, to_y) = np.rint(2 * (at - (10, 20) + [-size / 2, size / 2])).astype(int)
            covered[y:to_y, x:to_x] += 1
    assert (covered == (binary_dilation(free) & ~free)).all()


@pytest.mark.parametrize("radius", [0.2, 0.4, 0.8, 3])
def test_all_of_a_carrier_is_within_its_bumper_and_that_within_the_radius(radius):
    site = LaneSite([Station("A")], [], robot_radius=radius)
    sdf = ElementTree.fromstring(world(Problem(site, Fleet({"c": "A"}, {"s": "A"}), ())))
    reaches = {}
    for link in sdf.iterfind(".//model[@name='c']/link"):
        for shape in link.iterfind("collision"):
            at = sum(np.fromstring(part.findtext("pose"), sep=" ")[:2] for part in (link, shape))
            reaches[link.get("name"), shape.get("name")] = np.hypot(*at) + float(
                shape.findtext(".//radius")
            )
    assert max(reaches.values()) - 1e-5 < reaches["base", "bumper"] <= radius - 0.05 + 1e-5
