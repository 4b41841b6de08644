"""Equipment for a simulated fleet."""

from collections.abc import Callable

from rclpy.node import Node

from ahasp_planner.model import Equipment
from ahasp_planner.msg import EquipmentRequest
from ahasp_planner.ros.equipment.client import EquipmentClient


class TimedEquipment(EquipmentClient):
    """It gives each permit after its `time`, on the clock `now`. Call `tick` as that goes on."""

    def __init__(self, node: Node, equipment: Equipment, now: Callable[[], float]) -> None:
        self._time, self._now = equipment.time, now
        self.wanted, self._since, self._told = 0, 0.0, False
        super().__init__(node, equipment.name)

    def permits(self, request: EquipmentRequest) -> bool:
        if request.id != self.wanted:
            self.wanted, self._since = request.id, self._now()
        self._told = self.is_ready()
        return self._told

    def is_ready(self) -> bool:
        return bool(self.wanted) and self._now() >= self._since + self._time

    def tick(self) -> None:
        if self.is_ready() != self._told:
            self.report()
