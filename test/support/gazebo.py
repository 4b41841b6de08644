"""A real Gazebo, or else the importing test file is skipped."""

import json
import os
import signal
from contextlib import suppress
from pathlib import Path

import pytest

from ahasp_planner.gazebo.installation import GazeboError, find
from ahasp_planner.gazebo.topics import WORLD
from ahasp_planner.processes import child_process

try:
    GAZEBO = find()
except GazeboError:
    if os.environ.get("AHASP_REQUIRE_GAZEBO"):
        raise
    pytest.skip("needs Gazebo: run scripts/demo --gazebo once", allow_module_level=True)


class Motors:
    """Switches carriers' drives off and on in Gazebo, of which the driver knows nothing."""

    def __init__(self, rig, partition, carriers):
        env = GAZEBO.environment | {"GZ_IP": "127.0.0.1", "GZ_PARTITION": partition}
        relay = child_process(GAZEBO.relay, rig.folder / "motors.log", env, True, signal.SIGKILL)
        self._relay = rig.stack.enter_context(relay)
        controls = [(name, f"/model/{name}/enable", "Boolean") for name in carriers]
        self._write(world=WORLD, senses=[], controls=controls)
        self._write(first=[], steps=0, period=0)
        assert self._relay.stdout.readline()

    def switch(self, carrier, on):
        self._write(send=[(f"/model/{carrier}/enable", on)], steps=0)

    def _write(self, **message):
        self._relay.stdin.write(json.dumps(message).encode() + b"\n")


def descendants(pid):
    """The command line of each process below this one, by its id."""
    found = {}
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):  # it has just ended
            for child in map(int, listing.read_text().split()):
                found[child] = Path(f"/proc/{child}/cmdline").read_text().replace("\0", " ")
                found |= descendants(child)
    return found


def server_of(pid):
    return next(child for child, command in descendants(pid).items() if "sim -s" in command)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False
