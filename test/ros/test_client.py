import queue
import re
import subprocess
import sys
from pathlib import Path

import pytest

from support.ros import PATIENCE, msg

# isort: split

from ahasp_planner.ros import AgvClient, Observation, topics

IDLE, BUSY, FAILED = msg.AgvState.IDLE, msg.AgvState.BUSY, msg.AgvState.FAILED


class Puppet(AgvClient):
    """Its LOAD ends when the test says so, and how."""

    def __init__(self, rig):
        super().__init__(rig.node, "s1", heartbeat=0.02)
        self.rig, self.started, self.endings = rig, [], queue.Queue()
        self.seen = Observation("B", 6, 0)
        self.states = rig.collect(topics.AGV_STATES)
        self.planner = topics.commands("s1").publisher(rig.node)
        rig.stack.callback(self.close)
        rig.until(lambda: self.states and self.planner.get_subscription_count())

    def observe(self):
        return self.seen

    def load(self, command):
        self.started.append(command.id)
        if error := self.endings.get(timeout=PATIENCE):
            raise error

    def send(self, *ids, kind=msg.Command.LOAD, **fields):
        commands = [msg.Command(id=id, type=kind) for id in ids]
        fields = {"boot_id": self.states[0].boot_id} | fields
        preview = [msg.Command(id=999, type=kind)]
        self.planner.publish(msg.CommandSequence(commands=commands, preview=preview, **fields))
        self.beats()

    def beats(self):
        count = len(self.states) + 5
        self.rig.until(lambda: len(self.states) >= count)

    def reports(self, status, current=0, completed=0):
        def latest():
            state = self.states[-1]
            return state.status, state.current_command_id, state.last_completed_id

        self.rig.until(lambda: latest() == (status, current, completed))
        return self.states[-1]


@pytest.fixture
def agv(rig):
    return Puppet(rig)


def test_commands_run_once_and_in_order_while_the_heart_beats(agv):
    agv.send(5, 6)
    agv.reports(BUSY, 5)
    agv.send(5, 6)
    agv.endings.put(None)
    agv.reports(BUSY, 6, completed=5)
    agv.endings.put(None)
    agv.reports(IDLE, completed=6)
    agv.send(4, 5, 6)
    assert agv.started == [5, 6]
    sequences = [state.sequence for state in agv.states]
    assert sequences == sorted(set(sequences))


def test_a_command_for_another_boot_is_not_run(agv):
    agv.send(5, boot_id=agv.states[0].boot_id ^ 1)
    agv.send(6)
    agv.reports(BUSY, 6)
    agv.endings.put(None)
    assert agv.started == [6]


def test_a_failure_stops_the_rest_and_lasts_until_a_new_command(agv):
    agv.endings.put(RuntimeError("fork jammed"))
    agv.send(5, 6)
    assert agv.reports(FAILED, 5).error == "fork jammed"
    agv.send()
    assert (agv.states[-1].status, agv.started) == (FAILED, [5])
    agv.endings.put(None)
    agv.send(7)
    agv.reports(IDLE, completed=7)


def test_recovering_waits_until_the_planner_has_withdrawn_the_command(agv):
    agv.send(5, kind=msg.Command.MOVE)
    assert agv.reports(FAILED, 5).error == "s1 cannot move"
    agv.recover()
    agv.send(highest_id=4)  # a late message, from before the command
    assert agv.states[-1].status == FAILED
    agv.send(highest_id=5)
    agv.reports(IDLE)


def test_a_withdrawn_command_is_told_so(agv):
    agv.send(5)
    agv.reports(BUSY, 5)
    assert not agv.withdrawn.is_set()
    agv.send(highest_id=5)
    agv.rig.until(agv.withdrawn.is_set)
    agv.endings.put(RuntimeError("gave up"))
    agv.reports(IDLE)


def test_a_fault_of_its_own_or_of_observing_is_reported(agv):
    agv.seen = Observation("B", fault="emergency stop")
    assert agv.reports(FAILED).error == "emergency stop"
    agv.send(5)
    assert not agv.started
    agv.seen = Observation(None, attached_to=None)
    agv.endings.put(None)
    assert agv.reports(IDLE, completed=5).station == ""
    agv.observe = lambda: 1 / 0
    assert "ZeroDivisionError" in agv.reports(FAILED, completed=5).error


def test_the_client_needs_nothing_of_the_planners():
    script = "import sys; from ahasp_planner.ros import AgvClient; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"networkx", "rich", "ahasp_planner.model", "ahasp_planner.search"} & set(modules)


def test_the_adapter_in_the_docs_does_a_task(rig):
    page = (Path(__file__).parents[2] / "docs" / "robots.md").read_text()
    adapter = rig.folder / "my_agv.py"
    adapter.write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    rig.plant.write_text(rig.plant.read_text().replace("fleet:", "fleet:\n  speed: 20"))
    rig.planner()
    for name, station in (("c1", "A"), ("s1", "B")):
        command = [
            sys.executable,
            adapter,
            name,
            station,
            "--ros-args",
            "-r",
            f"__ns:={rig.namespace}",
        ]
        process = rig.stack.enter_context(subprocess.Popen(command))
        rig.stack.callback(process.terminate)
    rig.submit("T")
    rig.until(lambda: rig.has("DONE", "T"))
    assert rig.tasks["T"].carrier == "c1"
