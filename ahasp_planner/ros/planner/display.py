"""All that the planner publishes only to be looked at, and the log of its AGVs' fitness."""

import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from geometry_msgs.msg import Pose
from rclpy.node import Node

from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.views.overview import Overview
from ahasp_planner.model.checks import MAX_NAME_LENGTH
from ahasp_planner.ros import backdrop, summaries, topics
from ahasp_planner.ros.planner import diagnostics, markers
from ahasp_planner.ros.planner.workers import Workers

MAX_STRANGERS = 20
STRANGER_MEMORY = 10.0  # seconds
SHARE = 0.05  # of a core, beyond which the fleet is shown less often
LONGEST_PAUSE = 0.3  # seconds; so at least every other refresh shows it
_LEVEL = re.compile(r"\d+%")  # a battery's, whose fall is no change of fitness


class Display:
    """It shows the coordinator that it was last told to `follow`."""

    def __init__(
        self,
        node: Node,
        publisher: Callable[[topics.Topic], Any],
        stamped: Callable[[Any], Any],
        frame_id: str,
    ) -> None:
        self._node, self._stamped, self._frame_id = node, stamped, frame_id
        self._site, self._fleet_state = publisher(topics.SITE), publisher(topics.FLEET_STATE)
        self._backdrop = publisher(backdrop.TOPIC)
        self._equipment = publisher(topics.EQUIPMENT_OVERVIEW)
        self._diagnostics, self._arrays = publisher(diagnostics.TOPIC), publisher(markers.TOPIC)
        self._strangers: dict[str, float] = {}  # when each was last heard
        self._logged: dict[str, str] = {}  # why each AGV was last said to be unfit
        self._doubt, self._pause_until = "", 0.0
        self._unreported: Overview | None = None  # one made since the last diagnostics
        self.poses: dict[str, Pose] = {}

    def follow(self, coordinator: Coordinator, epoch: int) -> None:
        self._coordinator, self._epoch, plant = coordinator, epoch, coordinator.view.plant
        self._markers = markers.Markers(plant.site, self._frame_id)
        self._strangers.clear()
        self._unreported = None
        for agv in (fleet := self._overview()).agvs:
            if not agv.heard:  # which is no news
                self._logged.setdefault(agv.name, agv.unfit)
        self._backdrop.publish(self._stamped(backdrop.message(plant.site)))
        self._site.publish(self._stamped(summaries.site(plant)))
        if plant.site.has_coordinates:
            self._arrays.publish(self._markers.array(fleet, self.poses, anew=True))

    def log_fitness(self) -> None:
        for name, unfit in self._coordinator.view.unfit().items():
            before, self._logged[name] = self._logged.get(name, "?"), unfit
            if unfit != before and _LEVEL.sub("", unfit) != _LEVEL.sub("", before):
                if unfit:  # the text may be the AGV's own
                    self._node.get_logger().warning(f"{name} gets no work: {unfit!r}")
                else:
                    self._node.get_logger().info(f"{name} can take work")

    def note_stranger(self, name: str, kind: str = "AGV") -> None:
        """An AGV or equipment that the plant lacks has reported."""
        name = name[:MAX_NAME_LENGTH]
        if name not in self._strangers:
            if len(self._strangers) >= MAX_STRANGERS:
                return
            self._node.get_logger().warning(f"The plant has no {kind} {name!r}, which reports")
        self._strangers[name] = time.monotonic()

    def note_doubt(self, doubt: str) -> None:
        """Why the planner does not yet take over the fleet, or nothing."""
        if doubt and not self._doubt:
            self._node.get_logger().warning(doubt)
        elif self._doubt and not doubt:
            self._node.get_logger().info("No other planner has been heard, so this one takes over")
        self._doubt = doubt

    def refresh(self) -> None:
        """The fleet's state and the markers are made only while somebody listens."""
        lately = time.monotonic() - STRANGER_MEMORY
        self._strangers = {name: at for name, at in self._strangers.items() if at > lately}
        drawable = self._coordinator.view.plant.site.has_coordinates
        drawn = drawable and self._arrays.get_subscription_count()
        watched = any(it.get_subscription_count() for it in (self._fleet_state, self._equipment))
        if not (drawn or watched) or (began := time.monotonic()) < self._pause_until:
            return
        spent = time.thread_time()
        fleet = self._unreported = self._overview()
        if watched:
            self._equipment.publish(self._stamped(summaries.equipment_overview(fleet)))
            message = summaries.fleet_state(fleet, self.poses)
            message.epoch = self._epoch
            self._fleet_state.publish(self._stamped(message))
        if drawn:
            self._arrays.publish(self._markers.array(fleet, self.poses))
        self._pause_until = began + min((time.thread_time() - spent) / SHARE, LONGEST_PAUSE)

    def diagnose(self, workers: Workers, journal: Path) -> None:
        fleet, self._unreported = self._unreported, None
        if self._diagnostics.get_subscription_count():
            name = self._node.get_fully_qualified_name()
            report = diagnostics.report(name, fleet or self._overview(), workers, journal)
            self._diagnostics.publish(self._stamped(report))

    def _overview(self) -> Overview:
        coordinator = self._coordinator
        fleet = coordinator.view.overview(coordinator.halted, self._node.get_namespace())
        warnings = (self._doubt, *fleet.warnings) if self._doubt else fleet.warnings
        return fleet._replace(warnings=warnings, unknown_agvs=tuple(sorted(self._strangers)))
