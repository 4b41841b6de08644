"""The web console as a node, for a launch file."""

import logging
from importlib.util import find_spec
from typing import Any

from rclpy.node import Node

from ahasp_planner.console.access import Access
from ahasp_planner.console.shift import SHIFTS
from ahasp_planner.model import InputError
from ahasp_planner.ros.logs import ToRos
from ahasp_planner.ros.parameters import Parameter, Parameters

PARAMETERS = (
    Parameter("address", Access.address, "Where to listen; any other address needs a token"),
    Parameter("port", Access.port, "The TCP port; 0 for any that is free", (0, 65535)),
    Parameter("allow_hosts", "", "Further host names to answer to, with commas between them"),
    # Anybody on the ROS network can read a parameter, so the tokens themselves are none.
    Parameter("token_file", "", "A file with the token that may give orders"),
    Parameter("watch_token_file", "", "A file with the token that may only watch"),
    Parameter("shifts", SHIFTS, "When the shifts begin, by the browser's clock"),
)


class ConsoleNode(Node):
    def __init__(self, **options: Any) -> None:
        super().__init__("ahasp_console", **options)
        if not find_spec("tornado"):
            raise InputError("the console needs Tornado: install ahasp_planner's [console] extra")
        from ahasp_planner.ros.console.link import Link

        values = Parameters(self, PARAMETERS)
        names = values["allow_hosts"].replace(",", " ").split()
        files = values["token_file"], values["watch_token_file"]
        access = Access.read(values["address"], values["port"], names, *files)
        self._link = Link(self, access, values["shifts"])
        logger = logging.getLogger("ahasp_planner.console")
        logger.setLevel(logging.INFO)
        logger.addHandler(ToRos(self))
        self.get_logger().info(f"The console is at {self._link.console.url}")

    def destroy_node(self) -> None:
        self._link.console.close()
        super().destroy_node()
