"""An MQTT broker on this machine only: mosquitto where it is installed, or else amqtt."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from ahasp_planner.model import InputError
from ahasp_planner.ros.launching.processes import child_process

HOST = "127.0.0.1"
START_TIMEOUT = 60.0


def find_mosquitto() -> str | None:
    """Debian puts it where only root's path looks."""
    return shutil.which("mosquitto", path=os.pathsep.join([*os.get_exec_path(), "/usr/sbin"]))


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


@contextmanager
def local_broker(port: int, folder: Path, log: Path) -> Iterator["subprocess.Popen[bytes]"]:
    """Yields once it listens. It takes anyone on this machine, and keeps nothing."""
    config = folder / "broker.conf"
    if mosquitto := find_mosquitto():
        config.write_text(f"listener {port} {HOST}\nallow_anonymous true\nset_tcp_nodelay true\n")
        if os.geteuid() == 0:  # a change of user would undo the signal at its parent's death
            config.write_text(f"{config.read_text()}user root\n")
        command = [mosquitto, "-c", str(config)]
    elif find_spec("amqtt"):
        anonymous = {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}}
        listeners = {"default": {"type": "tcp", "bind": f"{HOST}:{port}"}}
        config.write_text(json.dumps({"listeners": listeners, "plugins": anonymous}))
        command = [sys.executable, "-m", "amqtt.scripts.broker_script", "-c", str(config)]
    else:
        raise InputError("needs a broker: install mosquitto, or ahasp_planner's [broker] extra")
    with child_process(command, log) as process:
        wait_for_port(port, process, log)
        yield process


def wait_for_port(port: int, process: "subprocess.Popen[bytes]", log: Path) -> None:
    deadline = time.monotonic() + START_TIMEOUT
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex((HOST, port)) == 0:
                return
        time.sleep(0.02)
    raise InputError(f"the broker did not start:\n{log.read_text(errors='replace')}")
