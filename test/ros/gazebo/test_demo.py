"""`ahasp demo --gazebo`: what it finds, and how it ends."""

import json
import os
import re
import signal
import subprocess
import time

import pytest
from PIL import Image, ImageDraw

from support.gazebo import descendants, is_running, server_of
from support.ros import AHASP, CORRIDOR, PATIENCE, PIPES

TASKS = "tasks:\n" + "".join(
    f"  - {{id: T{n}, source: {'WE'[n % 2]}, destination: {'EW'[n % 2]}, due: 1}}\n"
    for n in range(2)
)
# The least radius, a hairpin, a dead end, lanes of a few centimetres, a slow lane and a curve.
CRAMPED = """
version: 1
site:
  stations:
    K1: {x: 0, y: 0}
    A: {x: 0.6, y: 0}
    a1: {x: 0.62, y: 0}
    a2: {x: 0.7, y: 0.05}
    B: {x: 3, y: 0.05}
    hairpin: {x: 1, y: 0.7, yaw: -1}
    b1: {x: 3.3, y: 0.1}
    b2: {x: 3.58, y: 0.2}
    b3: {x: 3.83, y: 0.35}
    C: {x: 4.05, y: 0.55, yaw: 3}
    K2: {x: 3, y: -0.45}
  lanes:
    - {from: K1, to: A}
    - {from: A, to: a1}
    - {from: a1, to: a2}
    - {from: a2, to: B}
    - {from: B, to: hairpin, speed: 0.4}
    - {from: B, to: b1}
    - {from: b1, to: b2}
    - {from: b2, to: b3}
    - {from: b3, to: C}
    - {from: B, to: K2}
traffic: {radius: 0.2, parking: [K1, K2], block: 0.3, drive_through: [c1]}
fleet:
  speed: 2
  attach_time: 0
  detach_time: 0
  load_time: 5
  carriers: {c1: K1, c2: K2}
  shuttles: {s1: A, s2: A, s3: C}
objective: {distance_weight: 0}
tasks:
  - {id: T1, source: A, destination: C, due: 1}
  - {id: T2, source: C, destination: hairpin, due: 1}
  - {id: T3, source: hairpin, destination: A, due: 1}
  - {id: T4, source: A, destination: A, due: 1}
"""
WALLED = """
version: 1
site:
  map: map.yaml
  robot_radius: 0.4
  stations: {A: {x: 1, y: 1}, B: {x: 5, y: 1}}
fleet: {attach_time: 1, detach_time: 1, load_time: 1, carriers: {c1: A}, shuttles: {s1: A}}
tasks: [{id: T1, source: A, destination: B}]
"""


@pytest.fixture
def demo(tmp_path):
    processes = []

    def start(plant, *words):
        (tmp_path / "plant.yaml").write_text(plant)
        command = [*AHASP, "demo", "plant.yaml", "--gazebo", "--json", "--output", "report.html"]
        processes.append(subprocess.Popen([*command, *words], cwd=tmp_path, **PIPES))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()


def outcome_of(process, status=0):
    output, progress = process.communicate(timeout=3 * PATIENCE)
    assert process.returncode == status and "Traceback" not in progress, (output[:999], progress)
    outcome = json.loads(output)
    print({key: value for key, value in outcome.items() if not isinstance(value, dict)})
    return outcome


@pytest.mark.parametrize(
    "words",
    [
        (),
        ("--delay", "0.2"),
        pytest.param(("--free-run", "--delay", "0.2", "--speed-up", "2"), marks=pytest.mark.long),
    ],
    ids=["lock-step", "late", "late and running free"],
)
def test_a_cramped_floor_is_driven_within_its_margin(demo, tmp_path, words):
    outcome = outcome_of(demo(CRAMPED, "--tracks", "run.json", *words))
    assert (outcome["transport"], outcome["completed"], outcome["touches"]) == ("gazebo", 4, [])
    assert outcome["worst_overshoot"] < 0.05 and 0 < outcome["worst_stray"] < 0.05
    assert 0 < outcome["least_gap"] < 0.5
    tracks = json.loads((tmp_path / "run.json").read_text())["tracks"]
    assert {"hairpin", "b2"} <= {at.get("station") for track in tracks.values() for at in track}


def test_carriers_wait_for_a_solid_door_to_rise(demo, tmp_path):
    plant = CORRIDOR + TASKS + "equipment: {gate: {guards: [M, E], time: 15}}"
    outcome = outcome_of(demo(plant, "--tracks", "run.json"))
    assert (outcome["completed"], outcome["touches"]) == (2, [])
    tracks = json.loads((tmp_path / "run.json").read_text())["tracks"]
    assert min(at["arrive"] for at in tracks["c2"] if at.get("station") == "M") > 15


def test_without_traffic_gazebo_reports_a_collision(demo):
    plant = re.sub(r"traffic:\n(  .*\n)+", "", CORRIDOR)
    outcome = outcome_of(demo(plant + TASKS), status=1)
    assert outcome["touches"][0].startswith("c1 and c2 touch at") and outcome["least_gap"] < 0.01
    assert "has touched" in outcome["failed_commands"][0]


@pytest.mark.parametrize("lanes", ["", "  lanes: [{from: A, to: B}]\n"], ids=["round", "through"])
def test_a_maps_walls_are_solid(demo, tmp_path, lanes):
    image = Image.new("L", (60, 40), 255)
    ImageDraw.Draw(image).rectangle((28, 20, 31, 39), 0)
    image.save(tmp_path / "map.png")
    (tmp_path / "map.yaml").write_text(
        "{image: map.png, resolution: 0.1, origin: [0, 0, 0], negate: 0,"
        " occupied_thresh: 0.65, free_thresh: 0.19}"
    )
    plant = WALLED
    if lanes:  # which run through the wall
        plant = plant.replace(
            "map: map.yaml\n  robot_radius: 0.4\n", f"backdrop: map.yaml\n{lanes}"
        )
    touches = outcome_of(demo(plant), status=int(bool(lanes)))["touches"]
    assert [touch.partition(" touch")[0] for touch in touches] == ["c1 and a wall"] * bool(lanes)


@pytest.mark.parametrize(
    ("victim", "number", "words"),
    [
        (server_of, signal.SIGKILL, "Gazebo's server has died of signal 9"),
        pytest.param(server_of, signal.SIGSTOP, "Gazebo has stalled", marks=pytest.mark.long),
        (int, signal.SIGKILL, ""),
    ],
    ids=["dies", "stalls", "the demo dies"],
)
def test_no_process_is_left_when_gazebo(demo, victim, number, words):
    process = demo(CORRIDOR + TASKS, "--speed-up", "1")
    assert any("MOVE" in line for line in process.stderr)
    children = descendants(process.pid)
    os.kill(victim(process.pid), number)
    output, progress = process.communicate(timeout=PATIENCE)
    assert process.returncode and not output
    assert words in progress and "Traceback" not in progress
    deadline = time.monotonic() + PATIENCE
    while any(map(is_running, children)):
        assert time.monotonic() < deadline, children
        time.sleep(0.1)
