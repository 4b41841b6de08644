"""The demo's fleet over VDA 5050: a broker, the bridge, and vehicles of each version in turn."""

import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from itertools import cycle
from pathlib import Path
from typing import Any

from ahasp_planner.model import InputError, Problem
from ahasp_planner.ros.launching.broker import HOST, free_port, local_broker
from ahasp_planner.ros.launching.demo import MAX_LAG, RECORD
from ahasp_planner.ros.launching.processes import node_process
from ahasp_planner.ros.plant import read_plant
from ahasp_planner.simulation.vda5050.fleet import PARAMETERS
from ahasp_planner.vda5050.config import PROTOCOLS


def virtual_config(plant: Problem, port: int) -> dict[str, Any]:
    """A configuration file's content, for the vehicles of `simulation.vda5050`."""
    timed = {"parameters": PARAMETERS}
    actions = dict.fromkeys(("attach", "load", "detach", "unload"), timed)
    return {
        "version": 1,
        "broker": {"host": HOST, "port": port},
        "defaults": {"manufacturer": "virtual", "actions": actions},
        "agvs": {
            name: {"protocol": protocol}
            for name, protocol in zip(plant.kinds, cycle(PROTOCOLS), strict=False)
        },
    }


@contextmanager
def vda5050_fleet(
    plant: Path, speed_up: float, folder: Path, log: Path
) -> Iterator[list["subprocess.Popen[bytes]"]]:
    if not find_spec("paho"):
        raise InputError("needs paho-mqtt: install ahasp_planner's [vda5050] extra")
    port, config = free_port(), folder / "vda5050.json"
    config.write_text(json.dumps(virtual_config(read_plant(str(plant)), port)))
    files = {"plant_file": plant.resolve(), "config_file": config}
    memory = {"memory_file": folder / "vda5050.db"}
    simulation = {"speed_up": speed_up, "max_lag": MAX_LAG, "record_file": folder / RECORD}
    with (
        local_broker(port, folder, log) as broker,
        node_process("vda5050_bridge", files | memory, log) as bridge,
        node_process("vda5050_fleet", files | simulation, log) as fleet,
    ):
        yield [broker, bridge, fleet]
