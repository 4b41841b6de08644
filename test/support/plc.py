"""The example's PLCs on free ports of loopback."""

import os
import socket

import pytest

from ahasp_planner import read_problem
from ahasp_planner.formats.plc import read_plc_config
from ahasp_planner.resources import EXAMPLE_FLOOR

PLANT_FILE = EXAMPLE_FLOOR.with_name("press_shop.yaml")
CONFIG_FILE = EXAMPLE_FLOOR.with_name("plc.yaml")
PLANT = read_problem(PLANT_FILE)


def need_libraries():
    for name in () if os.environ.get("AHASP_REQUIRE_ROS") else ("pymodbus", "asyncua"):
        pytest.importorskip(name, reason="needs the extra `plc`")


def free_ports(count):
    sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [opened.getsockname()[1] for opened in sockets]
    for opened in sockets:
        opened.close()
    return ports


def example_config(folder, *settings):
    """Each of the `settings` is a line for both PLCs."""
    text, (modbus, opcua) = CONFIG_FILE.read_text(), free_ports(2)
    text = text.replace("port: 15020", f"port: {modbus}").replace(":14840", f":{opcua}")
    lines = "".join(f"    {line}\n" for line in settings)
    (folder / "plc.yaml").write_text(text.replace("    heartbeat:", lines + "    heartbeat:"))
    return folder / "plc.yaml"


def read_config(folder, text):
    (folder / "plc.yaml").write_text(text)
    return read_plc_config(folder / "plc.yaml", PLANT)


class Memory:
    def __init__(self):
        self.saved = {}

    def save(self, key, value):
        self.saved[key] = value
