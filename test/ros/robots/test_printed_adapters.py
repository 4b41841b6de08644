"""The adapter in docs/robots.md, and the one that was printed there before there was traffic."""

import math
import re
import signal
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

from support.ros import CORRIDOR, PATIENCE, PLANT, msg

# isort: split

from rclpy.qos import QoSProfile

from ahasp_planner.ros import topics

RELEASED = Path(__file__).with_name("released_adapter.txt")  # never to be changed
QUICK = "fleet:\n  speed: 20"


def start(rig, script, **stations):
    processes = []
    for name, station in stations.items():
        command = [sys.executable, script, name, station]
        command += ["--ros-args", "-r", f"__ns:={rig.namespace}"]
        with rig.log.open("ab") as log:
            processes.append(rig.stack.enter_context(subprocess.Popen(command, stderr=log)))
        rig.stack.callback(processes[-1].kill)
    return processes


def test_the_adapter_in_the_docs_does_a_task_and_ends_quietly_on_ctrl_c(rig):
    page = (Path(__file__).parents[3] / "docs" / "robots.md").read_text()
    script = rig.folder / "my_agv.py"
    script.write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    rig.plant.write_text(PLANT.replace("fleet:", QUICK))
    rig.planner()
    adapters, states = start(rig, script, c1="A", s1="B"), rig.collect(topics.AGV_STATES)
    rig.submit("T", unload_time=1000.0)
    rig.until(lambda: rig.has("UNLOADING", "T"))
    rig.until(lambda: (states[-1].agv, states[-1].status) == ("s1", msg.AgvState.BUSY))
    for adapter in adapters:  # one is idle, and one in the middle of an action
        adapter.send_signal(signal.SIGINT)
    assert [adapter.wait(PATIENCE) for adapter in adapters] == [0, 0]
    assert "Traceback" not in rig.output()


def test_the_released_adapter_is_safe_and_finishes_on_a_floor_with_traffic(rig):
    """It tells no pose, so a carrier counts as anywhere on the MOVE that it reports running."""
    rig.plant.write_text(CORRIDOR.replace("fleet:", QUICK).replace("load_time: 10", "load_time: 2"))
    paths, reports = {}, rig.collect(topics.AGV_STATES._replace(qos=QoSProfile(depth=topics.DEEP)))

    def note(sequence):
        for move in (command for command in sequence.commands if command.path):
            paths[move.id] = [(p.pose.position.x, p.pose.position.y) for p in move.path]

    for name in ("c1", "c2"):
        topics.commands(name)._replace(qos=topics.latched(300)).subscribe(rig.node, note)
    rig.planner(change_price=0.0)  # the default is more than a second carrier saves here
    start(rig, RELEASED, c1="K1", c2="K2", s1="W", s2="E")
    rig.until(lambda: rig.output().count("can take work") >= 4)
    ids = [f"T{n}" for n in range(4)]
    for n, id in enumerate(ids):
        rig.submit(id, "WE"[n % 2], "EW"[n % 2], due_in=0.1)
    rig.until(lambda: rig.has("DONE", *ids))
    assert {task.carrier for task in rig.tasks.values()} == {"c1", "c2"}
    assert msg.AgvState.FAILED not in {report.status for report in reports}

    places = {"c1": [(0, 0)], "c2": [(16, 0)]}
    stamped = sorted(reports, key=lambda r: (r.header.stamp.sec, r.header.stamp.nanosec))
    for report in (report for report in stamped if report.agv in places):
        if path := paths.get(report.current_command_id):
            places[report.agv] = [
                (x + (u - x) * n / 20, y + (v - y) * n / 20)
                for (x, y), (u, v) in pairwise(path)
                for n in range(21)
            ] or path
        elif path := paths.get(report.last_completed_id):
            places[report.agv] = path[-1:]
        assert min(math.dist(a, b) for a in places["c1"] for b in places["c2"]) >= 1.2 - 1e-3
    assert len(paths) > 15
