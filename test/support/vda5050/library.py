"""The planner and the bridge with AGVs of others' libraries on mosquitto, and their judge."""

import json
import math
import os
import random
import shutil
import subprocess
import sys
from collections import defaultdict
from contextlib import ExitStack
from functools import cache
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import pytest

from ahasp_planner import read_problem
from ahasp_planner.ros.launching.broker import HOST, find_mosquitto, free_port, local_broker
from ahasp_planner.ros.launching.processes import child_process
from ahasp_planner.ros.robots.clock import SimulatedClock

SPEED_UP = 15
# One single aisle, which every task has to use. Sources are P, destinations C, parking places K.
FLOOR = """
version: 1
site:
  stations:
    J0: {x: 0, y: 0}
    J1: {x: 6, y: 0}
    J2: {x: 12, y: 0}
    J3: {x: 18, y: 0}
    P1: {x: 0, y: -4, yaw: -1.57}
    P2: {x: 18, y: -4, yaw: -1.57}
    C1: {x: 6, y: -4}
    C2: {x: 12, y: -4}
    C3: {x: 18, y: 4}
    C4: {x: -4, y: 0}
    K1: {x: 0, y: 4}
    K2: {x: 6, y: 4}
    K3: {x: 12, y: 4}
  lanes:
    - {from: J0, to: J1}
    - {from: J1, to: J2}
    - {from: J2, to: J3}
    - {from: J0, to: P1}
    - {from: J3, to: P2}
    - {from: J1, to: C1}
    - {from: J2, to: C2}
    - {from: J3, to: C3}
    - {from: J0, to: C4}
    - {from: J0, to: K1}
    - {from: J1, to: K2}
    - {from: J2, to: K3}
traffic: {radius: 0.8, parking: [K1, K2, K3], drive_through: all}
fleet:
  speed: 1.5
  attach_time: 4
  detach_time: 4
  load_time: 10
  unload_time: 10
  carriers: {c1: K1, c2: K2, c3: K3}
  shuttles: {s1: C1, s2: C2, s3: C3, s4: C4}
"""


def require(found, what):
    """CI installs what these tests need, so there a skipped one has not passed."""
    if not found:
        (pytest.fail if os.environ.get("AHASP_REQUIRE_MQTT") else pytest.skip)(f"needs {what}")


@cache
def has_library():
    probe = ["node", "-e", "require.resolve('vda-5050-lib')"]
    return shutil.which("node") and subprocess.run(probe, capture_output=True).returncode == 0


class Make(NamedTuple):
    """How a fleet is started, and the settings that docs/vda5050.md gives for it."""

    command: list
    settings: dict


def npm_library():
    require(has_library(), "Node.js and npm's vda-5050-lib on NODE_PATH, as .ci/run has them")
    return Make(
        ["node", Path(__file__).with_name("agvs.js")],
        {"manufacturer": "lib", "protocol": "2.0", "field_names": {"actions": "instantActions"}},
    )


def pypi_sdk():
    require(find_spec("aiomqtt"), "vda5050-sdk[mqtt], from the extra dev")
    return Make(
        [sys.executable, Path(__file__).with_name("sdk_agvs.py")],
        {"manufacturer": "sdk", "vary_sequence_id": True, "send_tolerance": True, "horizon": 0},
    )


class Hall:
    def __init__(self, rig, make):
        require(find_mosquitto(), "mosquitto")
        self.rig, self.port, folder = rig, free_port(), rig.folder
        self.config, self.troubles = folder / "bridge.json", folder / "troubles"
        self.output, self.tasks = folder / "agvs.jsonl", {}
        rig.plant.write_text(FLOOR)
        self.plant = read_problem(rig.plant)
        self.troubles.touch()
        self._configure(make.settings)
        self._broker = rig.stack.enter_context(ExitStack())
        self.restart_broker()
        rig.stack.enter_context(child_process([*make.command, self._fleet_file()], self.output))
        self.bridge = rig.start("vda5050_bridge", config_file=self.config)
        SimulatedClock(rig.node, SPEED_UP)
        rig.planner(use_sim_time=True, planning_time=0.1, overdue_grace=3600)
        rig.until(lambda: all(rig.says(f"agv {name}", "idle") for name in self.plant.kinds))

    def submit(self, count):
        rng = random.Random(0)
        for number in range(count):
            ends = f"P{rng.randint(1, 2)}", f"C{rng.randint(1, 4)}"
            self.tasks[f"T{number}"] = ends
            assert self.rig.submit(f"T{number}", *ends, due_in=20.0 * number + 20).code == 0

    def count_done(self):
        return sum(self.rig.has("DONE", task) for task in self.tasks)

    def until_done(self, count):
        """The rig's patience is for each task."""
        for done in range(self.count_done(), count):
            self.rig.until(lambda done=done: self.count_done() > done)

    def arm(self, trouble):
        with self.troubles.open("a") as file:
            print(trouble, file=file)

    def restart_broker(self):
        self._broker.close()
        self._broker.enter_context(local_broker(self.port, self.rig.folder, self.rig.folder / "mq"))

    def restart_bridge(self):
        self.bridge.kill()
        self.bridge.wait()
        self.bridge = self.rig.start("vda5050_bridge", config_file=self.config)

    def events(self, kind):
        lines = self.output.read_text().split("\n")[:-1]
        assert all(line.startswith("{") for line in lines), lines[-30:]
        return [json.loads(line) for line in lines if line.startswith(f'{{"event":"{kind}"')]

    def least_gap(self):
        """Between any two carriers, by every position that they gave themselves."""
        stations, gap = self.plant.site.stations, math.inf
        places = {
            n: (stations[at].x, stations[at].y) for n, at in self.plant.fleet.carriers.items()
        }
        for event in self.events("position"):
            places[event["agv"]] = event["x"], event["y"]
            gap = min(gap, *(math.dist(*pair) for pair in combinations(places.values(), 2)))
        return gap

    def check(self):
        """Each action was begun once, each load went the right way, and no two carriers touched."""
        actions, stations = defaultdict(list), self.plant.site.stations
        for event in self.events("action"):
            actions[event["task"]].append(event)
        assert actions.keys() == self.tasks.keys()
        for task, ends in self.tasks.items():
            kinds = [event["type"] for event in actions[task]]
            assert kinds == ["attach", "attach", "pick", "detach", "detach", "drop"], task
            for event, end in zip(actions[task][2::3], ends, strict=True):
                assert math.dist((event["x"], event["y"]), (stations[end].x, stations[end].y)) < 0.1
        assert self.events("crash") == []
        assert self.least_gap() >= 2 * self.plant.traffic.radius

    def _configure(self, settings):
        known = {"duration": "$duration", "task": "$task"}
        coupling = {"parameters": known | {"partner": "$partner"}}
        handling = {"parameters": known | {"stationType": "floor", "loadType": "EPAL"}}
        actions = {"attach": coupling, "detach": coupling, "load": handling, "unload": handling}
        config = {
            "broker": {"host": HOST, "port": self.port},
            "defaults": settings | {"resend_after": 0.3, "actions": actions},
            "agvs": dict.fromkeys(self.plant.kinds),
        }
        self.config.write_text(json.dumps(config))

    def _fleet_file(self):
        agvs = {}
        for name, (start, _) in self.plant.starts.items():
            place = self.plant.site.stations[start]
            agvs[name] = {
                "kind": self.plant.kinds[name],
                "station": start,
                "x": place.x,
                "y": place.y,
            }
        fleet = {"url": f"mqtt://{HOST}:{self.port}", "orders": str(self.troubles), "agvs": agvs}
        path = self.rig.folder / "fleet.json"
        path.write_text(
            json.dumps(fleet | {"speed": self.plant.fleet.speed, "timeLapse": SPEED_UP})
        )
        return path
