"""A door of our Gazebo world. It gives its permit only once its leaf is seen to be up."""

import math

from ahasp_planner.gazebo import topics
from ahasp_planner.gazebo.body import Sighting
from ahasp_planner.gazebo.doors import rise
from ahasp_planner.model import Equipment
from ahasp_planner.ros.equipment.timed import TimedEquipment
from ahasp_planner.ros.robots.driven.controls import Controls

SLACK = 0.03  # metres below the top that count as open


class Door(TimedEquipment):
    def __init__(self, controls: Controls, equipment: Equipment) -> None:
        self._controls, self._rise = controls, rise(controls.plant)
        self._height, self._heard = 0.0, -math.inf
        self._has_orders = False
        super().__init__(controls.node, equipment, controls.time)

    def sense(self, seen: Sighting) -> None:
        self._height, self._heard = seen.height, self._controls.steady()

    def is_ready(self) -> bool:
        is_seen = self._controls.steady() - self._heard <= self._controls.timeout
        return bool(self.wanted) and is_seen and self._height >= self._rise - SLACK

    def tick(self) -> None:
        """A driver that restarts leaves the leaf alone until the planner wants something."""
        self._has_orders = self._has_orders or bool(self.wanted)
        if self._has_orders:
            self._controls.hold(topics.door(self.name), self._rise * bool(self.wanted))
        super().tick()
