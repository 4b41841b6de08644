"""A running fleet as the planner's topics show it."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rclpy.node import Node
from rclpy.qos import QoSProfile

from ahasp_planner import msg
from ahasp_planner.execution.effects import TaskState
from ahasp_planner.execution.views.advice import speller
from ahasp_planner.ros import conversions, topics

QUIET_PLANNER = 3.0  # seconds without its state after which the view is out of date
LAG = 3.0  # seconds that task states may trail the fleet's state before some count as lost


class FleetView:
    """No history of `task_states` is relied on, as the middleware may keep only a part of it."""

    def __init__(self, node: Node) -> None:
        self.fleet, self.spell = msg.FleetState(), speller(node.get_namespace())
        self.equipment = msg.EquipmentOverview()
        self.marking: msg.Marking | None = None
        self.tasks: dict[str, TaskState] = {}  # the open ones
        self._heard = self._agreed = -math.inf
        self._epoch = 0  # of the planner that `tasks` was last filled from
        self._meanwhile: dict[str, TaskState] | None = None
        topics.FLEET_STATE.subscribe(node, self._on_fleet)
        topics.EQUIPMENT_OVERVIEW.subscribe(node, lambda it: setattr(self, "equipment", it))
        topics.MARKING.subscribe(node, lambda marking: setattr(self, "marking", marking))
        topics.TASK_STATES._replace(qos=QoSProfile(depth=topics.DEEP)).subscribe(
            node, lambda message: self._on_task(conversions.task_state_from(message))
        )

    @property
    def is_current(self) -> bool:
        """Each topic is discovered in its own time."""
        return bool(self.marking) and time.monotonic() - self._heard < QUIET_PLANNER

    @property
    def is_behind(self) -> bool:
        differs = self._epoch != self.fleet.epoch or self._heard - self._agreed > LAG
        return differs and self.is_current and not self.fleet.error_code

    @property
    def fired(self) -> int:
        return int(self.fleet.done_tasks)

    @property
    def agvs(self) -> dict[str, tuple[str, bool]]:
        """Each AGV's activity, and whether it is well."""
        return {a.name: (a.activity, a.available and not a.error_code) for a in self.fleet.agvs}

    @contextmanager
    def refilling(self) -> Iterator[dict[str, TaskState]]:
        """Yield a dict for all open tasks. The states that are heard meanwhile go on top."""
        tasks: dict[str, TaskState] = {}
        meanwhile: dict[str, TaskState] = {}
        epoch, self._meanwhile = self.fleet.epoch, meanwhile
        try:
            yield tasks
        finally:
            self._meanwhile = None
        self.tasks = {id: s for id, s in (tasks | meanwhile).items() if not s.status.is_final}
        self._epoch, self._agreed = epoch, time.monotonic()

    def _on_fleet(self, fleet: msg.FleetState) -> None:
        self.fleet, self._heard = fleet, time.monotonic()
        if fleet.open_tasks == len(self.tasks):
            self._agreed = self._heard

    def _on_task(self, state: TaskState) -> None:
        self.tasks[state.id] = state
        if state.status.is_final:
            del self.tasks[state.id]
        if self._meanwhile is not None:
            self._meanwhile[state.id] = state
