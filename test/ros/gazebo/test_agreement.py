"""A plant that says how its carriers move, and has room for one, against Gazebo."""

import json
import subprocess

import pytest

import support.gazebo  # noqa: F401
from support.ros import AHASP, PATIENCE, PIPES

PLANT = """
site:
  room: 1
  stations:
    K: {x: -3, y: 0}
    J: {x: 0, y: 0}
    M: {x: 12, y: 0}
    A: {x: 0, y: 3, yaw: 1.57}
    B: {x: 0, y: -3, yaw: 1.57}
    P: {x: 12, y: 3}
  lanes: [{from: K, to: J}, {from: J, to: M}, {from: J, to: A}, {from: J, to: B}, {from: M, to: P}]
traffic: {radius: 0.8, parking: [K], drive_through: all}
fleet:
  acceleration: 0.5
  turn_rate: 0.6
  reverses: true
  attach_time: 2
  detach_time: 2
  load_time: 2
  carriers: {c1: K}
  shuttles: {s1: A, s2: B}
tasks: [{id: T1, source: P, destination: B}]
"""


def run(folder, plant, *words):
    (folder / "plant.yaml").write_text(plant)
    command = [*AHASP, *words, "plant.yaml", "--json"]
    done = subprocess.run(command, cwd=folder, timeout=3 * PATIENCE, check=False, **PIPES)
    assert done.stdout, done.stderr
    return json.loads(done.stdout)


def in_gazebo(folder, plant):
    return run(folder, plant, "demo", "--gazebo", "--tracks", "run.json", "--output", "r.html")


def driving(plan):
    (task,) = plan["tasks"]
    return task["load"] - task["retrieve"] + task["detach"] - task["deliver"]


def test_driving_takes_as_long_as_planned(tmp_path):
    outcome = in_gazebo(tmp_path, PLANT)
    assert (outcome["completed"], outcome["touches"]) == (1, [])
    actual = driving(json.loads((tmp_path / "run.json").read_text()))
    assert actual == pytest.approx(driving(run(tmp_path, PLANT, "plan")), rel=0.1)


def test_shuttles_are_solid_to_each_other(tmp_path):
    """The pair loads where the other shuttle stands."""
    touches = in_gazebo(tmp_path, PLANT.replace("source: P", "source: A"))["touches"]
    assert touches[0].startswith("s1 and s2 touch at")
