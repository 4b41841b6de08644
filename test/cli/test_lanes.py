import json

import numpy as np
import pytest
import yaml
from PIL import Image

from ahasp_planner import read_problem, solve
from ahasp_planner.cli.main import main
from support import maps

PLANT = """\
# The east hall.
version: 1
site:
  map: floor.yaml
  robot_radius: 0.3
  room: 2
  stations:
    007: {x: 0, y: 0, yaw: 1.5}
    "a: b": {x: 12, y: 0}
    Öfen: {x: 12, y: 6}
traffic:
  radius: 0.4

fleet:  # as bought
  carriers: {c1: 007, c2: Öfen}
  shuttles: {s1: Öfen}
tasks: [{id: T, source: 007, destination: "a: b", due: 600}]
"""


def write_map(folder, name, *boxes, **header):
    """14 by 8 m from (-1, -1), with a grey level for each box of rows and columns."""
    pixels = np.full((80, 140), 255, np.uint8)
    for top, bottom, left, right, grey in boxes:
        pixels[top:bottom, left:right] = grey
    document = maps.occupancy(folder, pixels, f"{name}.png", **header)
    (folder / f"{name}.yaml").write_text(yaml.safe_dump(document))


@pytest.fixture
def lanes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_map(tmp_path, "floor", (30, 50, 50, 90, 0))

    def lanes(*options, text=PLANT, output="laned.yaml"):
        (tmp_path / "plant.yaml").write_text(text)
        return main(["lanes", "plant.yaml", "--output", output, *options])

    return lanes


def test_the_refusal_of_traffic_names_the_command_that_mends_it(lanes, tmp_path, capsys):
    (tmp_path / "out").mkdir()
    assert lanes("--route-graph", "graph.geojson", output="out/laned.yaml") == 0
    assert main(["plan", "plant.yaml"]) == 2
    assert "`ahasp lanes PLANT --output FILE`" in capsys.readouterr().err

    problem, text = read_problem("out/laned.yaml"), (tmp_path / "out/laned.yaml").read_text()
    assert text.startswith("# The east hall.\n") and text.endswith(
        PLANT[PLANT.index("\n\nfleet") :]
    )
    assert (
        problem.traffic.parking == ("park_1", "park_2") and problem.site.stations["007"].yaw == 1.5
    )
    assert (problem.site.grid.free.shape, problem.site.robot_radius) == ((80, 140), 0.3)
    assert solve(problem, time_limit=0.05).tracks
    assert Image.open("out/laned.png").width > 1000

    (tmp_path / "routed.yaml").write_text(
        "site: {map: graph.geojson}\n" + text[text.index("traffic:") :]
    )
    routed = read_problem("routed.yaml").site
    assert set(routed.lanes) == set(problem.site.lanes)
    assert [(at.x, at.y) for at in routed.stations.values()] == [
        (at.x, at.y) for at in problem.site.stations.values()
    ]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(yaml.load(PLANT, yaml.BaseLoader), indent=2),
        PLANT.replace("0.3", "&radius 0.3").replace("# as bought", "\n  speed: *radius"),
        PLANT.replace("\n", "\r\n").replace("site:", "Site:"),
    ],
    ids=["json", "anchor", "windows"],
)
def test_any_layout_of_the_plant_is_written_whole(lanes, text):
    assert lanes(text=text) == 0
    problem = read_problem("laned.yaml")
    assert (problem.tasks[0].due, problem.tasks[0].destination, problem.room) == (600, "a: b", 2)
    assert problem.fleet.speed == (0.3 if "*" in text else 1.2)


def test_masks_are_read_as_nav2_reads_them(lanes, tmp_path, capsys):
    write_map(tmp_path, "keep", (50, 80, 60, 80, 0), (0, 30, 0, 140, 205))  # grey is unknown
    slow = (0, 80, 20, 40, 64), (0, 80, 100, 110, 0)  # 75, and 100 which gives no limit
    write_map(tmp_path, "slow", *slow, mode="scale", free_thresh=0, occupied_thresh=1)
    assert lanes("--keepout-mask", "keep.yaml", "--speed-mask", "slow.yaml") == 0
    site = read_problem("laned.yaml").site
    assert max(at.y for at in site.path("007", "a: b")) > 4.3
    assert {lane.speed for lane in site.lanes} == {None, 0.3}
    options = "--speed-base", "0", "--speed-multiplier", "0.01", "--speed-absolute"
    assert lanes("--speed-mask", "slow.yaml", *options) == 0
    assert {lane.speed for lane in read_problem("laned.yaml").site.lanes} == {None, 0.75, 1.0}
    assert lanes("--speed-mask", "floor.yaml") == 0
    assert "sets no limit" in capsys.readouterr().err


def test_a_station_that_cannot_be_served_is_named_and_the_rest_is_drawn(lanes, capsys):
    assert lanes(text=PLANT.replace("traffic:", "    rack: {x: 6, y: 3}\ntraffic:")) == 1
    assert "plant.yaml:11: site.stations.rack: is in an obstacle" in capsys.readouterr().err
    assert "rack" in read_problem("laned.yaml").site.stations


def test_parking_that_cuts_off_a_station_is_named(lanes, capsys):
    text = PLANT.replace("traffic:", "    K: {x: 12, y: 0.5}\ntraffic:\n  parking: [K]")
    assert lanes(text=text) == 1
    assert "carriers parked on K cut off a: b" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("old", "new", "output", "message"),
    [
        ("", "", "plant.yaml", "plant.yaml: is an input"),
        ("", "", "floor.yml", "floor.png: is an input"),
        ("  map: floor.yaml\n", "", "laned.yaml", "site: has no occupancy map"),
        ("  robot_radius: 0.3\n", "", "laned.yaml", "site.robot_radius: is missing"),
        ("radius: 0.4", "radius: 0.4\n  parking: [K]", "laned.yaml", "unknown station 'K'"),
        (PLANT, "image: floor.png", "laned.yaml", "is no plant"),
    ],
    ids=range(6),
)
def test_bad_input_is_refused_and_nothing_is_written(
    lanes, tmp_path, capsys, old, new, output, message
):
    assert lanes(text=PLANT.replace(old, new), output=output) == 2
    assert message in capsys.readouterr().err
    assert sorted(file.name for file in tmp_path.iterdir()) == [
        "floor.png",
        "floor.yaml",
        "plant.yaml",
    ]


def test_the_map_is_the_reports_backdrop_and_may_be_missing(lanes, tmp_path, capsys):
    lanes()
    report = ["report", "laned.yaml", "--time-limit", "0.05", "--output", "report.html"]
    assert main(report) == 0 and "data:image/png" in (tmp_path / "report.html").read_text()
    (tmp_path / "floor.png").unlink()
    assert main(report) == 0 and "data:image/png" not in (tmp_path / "report.html").read_text()
    assert "without its backdrop" in capsys.readouterr().err
