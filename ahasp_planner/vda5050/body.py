"""Where a vehicle stands and what it holds: by its state, or where that is silent by memory."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ahasp_planner.execution.effects import CommandType
from ahasp_planner.model import Problem, Station
from ahasp_planner.model.speeds import SpeedLimits
from ahasp_planner.vda5050.link import Link

UNKNOWN_PARTNER = "something"
_RESULTS = {  # the field of `Memory` that each step sets, and to what
    CommandType.ATTACH: ("attached", True),
    CommandType.DETACH: ("attached", False),
    CommandType.LOAD: ("loaded", True),
    CommandType.UNLOAD: ("loaded", False),
}


class Memory(NamedTuple):
    """What must outlast the bridge. It is on disk before the action that it names is sent."""

    attached: bool = False
    loaded: bool = False
    charging: bool = False  # on our order, so that it is ours to end
    # The latest step, and its action. That has the same id as its order.
    step: int = 0
    task: str = ""
    partner: str = ""
    action_id: str = ""
    order_before: str = ""
    finished: bool = False
    reported: bool = True  # the planner has heard how it ended, so the same step anew is a retry


class Body:
    def __init__(self, link: Link, plant: Problem, memory: Memory) -> None:
        self.memory, self.plant = memory, plant
        self._link, self._vehicle = link, link.vehicle
        self.is_carrier = plant.kinds[link.vehicle.name] == "carrier"
        self._stations = list(plant.site.stations.values())
        self._points = np.array([complex(station.x, station.y) for station in self._stations])
        self._by_node = {link.vehicle.node_id(station.name): station for station in self._stations}
        self._home = plant.site.stations[plant.starts[link.vehicle.name].station]
        self._set_down: dict[str, Station] = {}  # by the last node that it still names there

    @cached_property
    def lane_limits(self) -> SpeedLimits:
        return SpeedLimits(self.plant.site)

    @property
    def is_carried(self) -> bool:
        return self.memory.attached and not self.is_carrier

    @property
    def attached_to(self) -> str:
        return (self.memory.partner or UNKNOWN_PARTNER) if self.memory.attached else ""

    def remember(self, **changes: object) -> None:
        self.memory = self.memory._replace(**changes)  # type: ignore[arg-type]

    def observe(self) -> None:
        """Take in the state. A sensor outranks what an action should have brought about."""
        state = self._link.state
        action = state.actions.get(self.memory.action_id)
        is_open = self.memory.action_id and not self.memory.finished
        if is_open and action and action.status == "FINISHED":
            self.finish(CommandType(self.memory.step))
        if state.loaded is not None and not self.is_carrier:
            self.remember(loaded=state.loaded)
        elif state.loaded is not None and self._vehicle.coupling == "loads":
            self.remember(attached=state.loaded)

    def finish(self, step: CommandType, station: str = "") -> None:
        """With the `station` of a step for which the vehicle got no order."""
        at, link = self.plant.site.stations.get(station), self._link
        self._set_down = {link.state.last_node_id: at} if at and not self.is_carrier else {}
        field, value = _RESULTS[step]
        self.remember(finished=True, **{field: value})

    def shows(self, step: CommandType) -> bool:
        field, value = _RESULTS[step]
        return bool(getattr(self.memory, field) == value)

    def distance_to(self, x: float, y: float) -> float:
        """Zero for a vehicle that gives no position: its word for a node must do."""
        pose = self._link.pose
        return math.hypot(pose.x - x, pose.y - y) if pose else 0.0

    def is_at(self, point: Station) -> bool:
        return self.distance_to(point.x, point.y) <= self._vehicle.tolerance

    def station(self) -> Station | None:
        state, pose = self._link.state, self._link.pose
        last = self._by_node.get(state.last_node_id)
        is_at_a_step = state.order_id and state.order_id == self.memory.action_id
        if state.driving and not is_at_a_step:  # some take up even an order's first node by driving
            return None
        if pose is None:
            has_left = self.is_carrier and state.since_last_node > self._vehicle.tolerance
            return None if has_left else self._set_down.get(state.last_node_id, last)
        if last and self.is_at(last):  # two stations may share a position
            return last
        nearest = self._stations[np.abs(self._points - complex(pose.x, pose.y)).argmin()]
        for station in (self._home, nearest):
            if self.is_at(station):
                return station
        return None if self.is_carrier else last  # a shuttle waits inside the chamber
