"""A Gazebo server of our own, and the way to it over gz-transport."""

import json
import os
import re
import select
import signal
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, NamedTuple

from ahasp_planner.gazebo import topics
from ahasp_planner.gazebo.body import Sighting
from ahasp_planner.gazebo.installation import GazeboError, Installation
from ahasp_planner.gazebo.world import STEP
from ahasp_planner.model import Problem
from ahasp_planner.processes import child_process

PERIOD = 0.1  # simulated seconds from one frame to the next
START_TIMEOUT = 240.0
LOG_LINES = 8
_STEPS = round(PERIOD / STEP)
_CHATTER = re.compile("absl::|descriptor|NameManager")  # in the log of every run
_RUN_FREE = -1  # in place of a number of steps

Orders = Sequence[tuple[topics.Wire, topics.Value]]


class Frame(NamedTuple):
    """The truth at one moment, and the models that have touched since the last."""

    time: float
    agvs: Mapping[str, Sighting]
    touches: Sequence[Sequence[str]]


class Link:
    """Runs `world`, which must have odometry every `PERIOD`, paused, and keeps logs beside it.

    Make it on the main thread: its processes are killed when the thread that started them ends.
    """

    def __init__(
        self,
        gazebo: Installation,
        plant: Problem,
        world: Path,
        partition: str,
        patience: float,
        gui: bool,
    ) -> None:
        self._folder, self._patience, self._unread = world.parent, patience, b""
        env = {name: value for name, value in gazebo.environment.items() if name != "GZ_RELAY"}
        env |= {"GZ_IP": "127.0.0.1", "GZ_PARTITION": partition}
        with ExitStack() as stack:

            def start(name: str, command: list[str], piped: bool = False, **more: str) -> Any:
                log = self._folder / f"{name}.log"
                process = child_process(command, log, env | more, piped, signal.SIGKILL)
                return stack.enter_context(process)

            home = str(self._folder)  # where Gazebo leaves logs and settings
            self._server = start("server", [gazebo.gz, "sim", "-s", str(world)], HOME=home)
            self._relay = start("relay", gazebo.relay, piped=True)
            self._gui = start("gui", [gazebo.gz, "sim", "-g"]) if gui else None
            senses, controls = (
                [(wire.agv, wire.gz, wire.type) for wire in wires(plant)]
                for wires in (topics.senses, topics.controls)
            )
            self._write(world=topics.WORLD, senses=senses, controls=controls)
            # Each joint starts closed, and a step with all of them closed would take very long.
            first = [(topics.let_go(carrier).gz, None) for carrier in plant.fleet.carriers]
            self._write(first=first, steps=_STEPS, period=PERIOD)
            self._read(START_TIMEOUT)
            self.close = stack.pop_all().close

    def step(self, orders: Orders) -> None:
        """Send these, and have the world go on to its next frame."""
        self.send(orders, _STEPS)

    def run_free(self) -> None:
        self.send((), _RUN_FREE)

    def send(self, orders: Orders, steps: int = 0) -> None:
        self._write(send=[(wire.gz, value) for wire, value in orders], steps=steps)

    def frames(self) -> list[Frame]:
        """Wait for the next frame. There may be several, if the world runs free."""
        return [
            Frame(
                frame["time"],
                {name: Sighting(frame["time"], *pose) for name, pose in frame["poses"].items()},
                frame["touches"],
            )
            for frame in self._read(self._patience)
        ]

    def check(self) -> None:
        """A window that was closed is no fault."""
        for name, process in (("server", self._server), ("relay", self._relay), ("gui", self._gui)):
            status = process and process.poll()
            if status or (status == 0 and process is not self._gui):
                how = f"of signal {-status}" if status < 0 else f"with status {status}"
                raise self._failure(f"Gazebo's {name} has died {how}", name)

    def _write(self, **message: object) -> None:
        with suppress(BrokenPipeError):  # the next read says why
            self._relay.stdin.write(json.dumps(message).encode() + b"\n")

    def _read(self, patience: float) -> list[Any]:
        """Only time spent waiting counts, so a process that was suspended blames nobody."""
        pipe, waited, moment = self._relay.stdout, 0.0, 0.2
        while b"\n" not in self._unread:
            if select.select([pipe], [], [], moment)[0]:
                if more := os.read(pipe.fileno(), 1 << 20):
                    self._unread += more
                    continue
                time.sleep(moment)
            self.check()
            if (waited := waited + moment) > patience:
                raise self._failure(f"Gazebo has stalled: it has not answered for {patience:g} s")
        *lines, self._unread = self._unread.split(b"\n")
        return [json.loads(line) for line in lines]

    def _failure(self, cause: str, log: str = "server") -> GazeboError:
        text = re.sub(
            r"\x1b\[[\d;]*m", "", (self._folder / f"{log}.log").read_text(errors="replace")
        )
        last = [line for line in text.splitlines() if not _CHATTER.search(line)][-LOG_LINES:]
        return GazeboError("\n".join([cause, *last]))
