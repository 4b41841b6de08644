"""The planner node. It reads the plant when configured, and runs the fleet while active."""

import logging
import os
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

from rclpy.lifecycle import TransitionCallbackReturn

from ahasp_planner.execution.settings import Settings
from ahasp_planner.model import InputError, Problem
from ahasp_planner.ros import topics
from ahasp_planner.ros.logs import ToRos
from ahasp_planner.ros.parameters import PLANT_FILE, Parameter, Parameters
from ahasp_planner.ros.planner.clocked import ClockedNode
from ahasp_planner.ros.planner.session import Session
from ahasp_planner.ros.plant import read_plant

# Up to here all distances are found at once, rather than while feedback waits. A site with more
# stations is a lane graph, most of whose nodes no task will ever name.
FEW_STATIONS = 300

_DEFAULTS = Settings()
PARAMETERS = (
    PLANT_FILE,
    Parameter("journal_file", "", "Empty for one under ROS_HOME, by domain and namespace"),
    Parameter("autostart", True, "Configure and activate at start"),
    Parameter("listen_time", 2.0, "Seconds to listen for another planner at start", (0, 600)),
    Parameter("frame_id", "map", "The frame of the plant's coordinates"),
    Parameter("planning_time", 0.5, "Wall-clock seconds for each search", (0.001, 600), live=True),
    Parameter(
        "threads", 0, "Search threads, at most all cores but one; 0 for that", (0, 256), True
    ),
    Parameter("agv_timeout", _DEFAULTS.agv_timeout, "Seconds until an AGV is silent", (0.1, 3600)),
    Parameter(
        "overdue_factor",
        _DEFAULTS.overdue_factor,
        "A step is overdue after this many times its planned duration, plus overdue_grace",
        (1, 1000),
    ),
    Parameter("overdue_grace", _DEFAULTS.overdue_grace, "Seconds; see overdue_factor", (0, 86400)),
    Parameter("drift", _DEFAULTS.drift, "Seconds off the plan that start a search", (0.1, 1e9)),
    Parameter(
        "change_price",
        _DEFAULTS.change_price,
        "The cost that a new plan must save for each task that it gives other AGVs",
        (0, 1e9),
    ),
    Parameter("max_wait", _DEFAULTS.max_wait, "Seconds until a task's turn comes", (1, 1e9)),
    Parameter("learn_pace", _DEFAULTS.learn_pace, "Plan with how long steps have really taken"),
    Parameter("horizon", _DEFAULTS.horizon, "How many waiting tasks get AGVs", (1, 20000)),
    Parameter("retention", _DEFAULTS.retention, "Seconds to remember a closed task", (1, 1e9)),
    Parameter("max_open_tasks", _DEFAULTS.max_open_tasks, "More are refused", (1, 20000)),
)


class PlannerNode(ClockedNode):
    def __init__(self, **options: Any) -> None:
        super().__init__(topics.PLANNER, **options)
        self._plant: Problem | None = None
        self._session: Session | None = None
        self._failure: Exception | None = None
        self._values = Parameters(self, PARAMETERS, in_use=lambda: self._plant is not None)
        if self._values["autostart"]:
            for trigger in (self.trigger_configure, self.trigger_activate):
                if trigger() != TransitionCallbackReturn.SUCCESS:
                    assert self._failure
                    raise self._failure

    def on_configure(self, state: object) -> Any:
        return self._attempt(self._configure)

    def on_activate(self, state: object) -> Any:
        return self._attempt(self._start)

    def on_deactivate(self, state: object) -> Any:
        return self._attempt(self._stop)

    def on_cleanup(self, state: object) -> Any:
        self._plant = None
        return TransitionCallbackReturn.SUCCESS

    def on_shutdown(self, state: object) -> Any:
        return self._attempt(self._stop)

    def destroy_node(self) -> None:
        self._stop()
        super().destroy_node()

    def _attempt(self, step: Callable[[], None]) -> Any:
        """rclpy swallows an exception in a transition without a word, so say it here."""
        try:
            step()
        except Exception as error:
            self._failure = error
            if self.executor:  # otherwise this is the autostart, and `main` says it
                self.get_logger().error(
                    str(error) if isinstance(error, InputError) else repr(error)
                )
            return TransitionCallbackReturn.FAILURE
        return TransitionCallbackReturn.SUCCESS

    def _configure(self) -> None:
        self._plant = self._read_plant()

    def _read_plant(self) -> Problem:
        logger, handler = logging.getLogger("ahasp_planner"), ToRos(self)
        logger.addHandler(handler)
        try:
            plant = read_plant(self._values["plant_file"])
        finally:
            logger.removeHandler(handler)
        if len(plant.site.stations) <= FEW_STATIONS:
            plant.site.distances(list(plant.site.stations))
        return plant

    def _start(self) -> None:
        assert self._plant
        names = {field.name for field in fields(Settings)} & {p.name for p in PARAMETERS}
        settings = Settings(**{name: self._values[name] for name in names})
        journal = Path(self._values["journal_file"] or self._default_journal()).expanduser()
        self._session = Session(
            self, self._plant, settings, journal, self._values, self._read_plant, self._give_up
        )

    def _give_up(self, error: InputError) -> None:
        """End as if activating had failed."""
        if self._values["autostart"]:
            raise error
        self.get_logger().error(str(error))
        self.trigger_deactivate()

    def _stop(self) -> None:
        if self._session:
            self._plant = self._session.plant  # it may have been reloaded
            self._session.close()
            self._session = None

    def _default_journal(self) -> Path:
        home = Path(os.environ.get("ROS_HOME") or "~/.ros")
        domain = f"domain_{self.context.get_domain_id()}"
        return home.joinpath(topics.PLANNER, domain, *self.get_namespace().split("/"), "journal.db")
