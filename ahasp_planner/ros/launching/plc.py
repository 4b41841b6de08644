"""The demo's fleet, with its equipment behind simulated PLCs and the bridge."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ahasp_planner.processes import child_process
from ahasp_planner.ros.launching.demo import Processes, simulated_fleet
from ahasp_planner.ros.launching.processes import node_process


@contextmanager
def with_plcs(
    config: Path, plant: Path, speed_up: float, folder: Path, log: Path
) -> Iterator[Processes]:
    """With its `config`, this is a `Fleet`."""
    servers = ["simulate-plc", str(plant), str(config), "--speed-up", str(speed_up)]
    bridge = {"plant_file": plant, "config_file": config, "memory_file": folder / "plc.db"}
    with ExitStack() as stack:
        yield [
            stack.enter_context(
                child_process([sys.executable, "-m", "ahasp_planner", *servers], log)
            ),
            stack.enter_context(node_process("plc_bridge", bridge, log)),
            *stack.enter_context(simulated_fleet(plant, speed_up, folder, log, equipment=False)),
        ]
