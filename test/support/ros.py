"""Real nodes in processes of their own, and a node in the test that talks to them over DDS."""

import os
import subprocess
import sys
import textwrap
from contextlib import ExitStack

import pytest

try:
    from ahasp_planner import msg
except ImportError:
    if os.environ.get("AHASP_REQUIRE_ROS"):
        raise
    pytest.skip("needs rclpy and the messages: use scripts/test", allow_module_level=True)

from ahasp_planner.ros import topics
from ahasp_planner.ros.launching.processes import node_process
from ahasp_planner.ros.planner import diagnostics

PATIENCE = 120.0  # only ever used up by a failing test

AHASP = [sys.executable, "-m", "ahasp_planner"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}

PLANT = textwrap.dedent("""
    version: 1
    site:
      stations:
        A: {x: 0, y: 0}
        B: {x: 6, y: 0}
        C: {x: 6, y: 4, yaw: 3.0}
        D: {x: 0, y: 4}
        island: {x: 20, y: 20}
      lanes: [{from: A, to: B}, {from: B, to: C}, {from: C, to: D}]
    fleet:
      attach_time: 1
      detach_time: 1
      load_time: 2
      unload_time: 1
      carriers: {c1: A}
      shuttles: {s1: B}
""")


def stand(rig, agv, station, **fields):
    """An AGV that only ever reports, from a best-effort publisher. Returns its timer."""
    state = msg.AgvState(agv=agv, station=station, **{"boot_id": 2**64 - 1} | fields)
    publisher = topics.AGV_STATES.publisher(rig.node)

    def report():
        state.sequence += 1
        publisher.publish(state)

    return rig.node.create_timer(0.05, report)


# One lane with a siding, on which two carriers must give way to each other. Loading is
# slow and distance is free, so that it pays to use both.
CORRIDOR = textwrap.dedent("""
    version: 1
    site:
      stations:
        K1: {x: 0, y: 0}
        W: {x: 3, y: 0}
        M: {x: 8, y: 0}
        E: {x: 13, y: 0}
        K2: {x: 16, y: 0}
        siding: {x: 8, y: 3}
      lanes:
        - {from: K1, to: W}
        - {from: W, to: M}
        - {from: M, to: E}
        - {from: E, to: K2}
        - {from: M, to: siding}
    traffic:
      radius: 0.6
      parking: [K1, K2]
    fleet:
      attach_time: 0.1
      detach_time: 0.1
      load_time: 10
      unload_time: 0.1
      carriers: {c1: K1, c2: K2}
      shuttles: {s1: W, s2: E}
    objective: {distance_weight: 0}
""")


def ahasp(rig, name, *words):
    """The exit status and the output of a command, during which the rig's own AGVs run on."""
    with (rig.folder / "ahasp.out").open("w+") as file:
        command = [*AHASP, name, f"--timeout={PATIENCE}", *map(str, words)]
        command += ["--namespace", rig.namespace]
        process = subprocess.Popen(command, stdout=file, stderr=file)
        rig.until(lambda: process.poll() is not None)
        file.seek(0)
        output = file.read()
    assert "Traceback" not in output, output
    return process.returncode, output


class Rig:
    """One fleet's namespace. It keeps the last of each task state and diagnostic that it hears."""

    def __init__(self, remote, folder):
        self.remote, self.node, self.folder = remote, remote.node, folder
        self.namespace = remote.node.get_namespace()
        self.plant, self.log = folder / "plant.yaml", folder / "nodes.log"
        self.plant.write_text(PLANT)
        self.stack, self.tasks, self.diagnostics, self._clients = ExitStack(), {}, {}, {}
        topics.TASK_STATES.subscribe(self.node, lambda task: self.tasks.update({task.id: task}))
        diagnostics.TOPIC.subscribe(self.node, self._on_diagnostics)
        self.node.create_timer(1.0, self.check_log)  # rather than wait for a node that has crashed

    def start(self, executable, **parameters):
        parameters = {"plant_file": self.plant} | parameters
        return self.stack.enter_context(
            node_process(executable, parameters, self.log, self.namespace)
        )

    def planner(self, **parameters):
        defaults = {"journal_file": self.folder / "journal.db", "planning_time": 0.02}
        return self.start(
            "planner", **defaults | {"agv_timeout": 60, "listen_time": 0} | parameters
        )

    def collect(self, topic):
        """A list that grows with the topic's messages."""
        messages = []
        topic.subscribe(self.node, messages.append)
        return messages

    def until(self, condition):
        assert self.remote.wait(condition, PATIENCE), (self.diagnostics, self.output())

    def call(self, kind, service, /, node="", **fields):
        """DDS may lose its first answer to a new client, so a mere question is asked again."""
        name = f"{node or self.remote.planner}/{service}"
        if name not in self._clients:
            self._clients[name] = self.node.create_client(kind, name)
        client, is_question = self._clients[name], service.startswith(("get_", "describe_"))
        self.until(client.service_is_ready)
        future = client.call_async(kind.Request(**fields))
        if is_question and not self.remote.wait(future.done, 5.0):
            future = client.call_async(kind.Request(**fields))
        self.until(future.done)
        return future.result()

    def submit(self, task_id, source="C", destination="D", **fields):
        request = msg.TaskRequest(id=task_id, source=source, destination=destination, **fields)
        return self.remote.call("submit_task", task=request)

    def has(self, status, *task_ids):
        wanted = getattr(msg.TaskState, status)
        return all(id in self.tasks and self.tasks[id].status == wanted for id in task_ids)

    def says(self, subject, words):
        return subject in self.diagnostics and words in self.diagnostics[subject].message

    def output(self):
        return self.log.read_text() if self.log.exists() else ""

    def check_log(self):
        assert "Traceback" not in self.output(), self.output()

    def _on_diagnostics(self, array):
        for status in array.status:
            if status.hardware_id == self.remote.planner:
                self.diagnostics[status.name.partition(": ")[2]] = status
