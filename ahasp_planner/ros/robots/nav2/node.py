"""The node `nav2_adapter`: one AGV of the plant, on the robot's own Nav2 and drivers."""

from typing import Any

from rclpy.node import Node

from ahasp_planner.model import InputError
from ahasp_planner.ros.plant import read_plant
from ahasp_planner.ros.robots.nav2.agv import Nav2Agv
from ahasp_planner.ros.robots.nav2.settings import declare


class Nav2Adapter(Node):
    def __init__(self, **options: Any) -> None:
        super().__init__("nav2_adapter", **options)
        settings = declare(self)
        plant = read_plant(settings.plant_file)
        if settings.agv not in plant.kinds:
            known = ", ".join(plant.kinds)
            raise InputError(f"parameter agv: must be one of {known}, not {settings.agv!r}")
        try:
            self._agv = Nav2Agv(self, settings, plant)
        except ModuleNotFoundError as error:
            raise InputError(f"{error.name} is missing: source the robot's Nav2") from None

    def destroy_node(self) -> None:
        self._agv.close()
        super().destroy_node()
