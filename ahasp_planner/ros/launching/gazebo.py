"""The demo's fleet in Gazebo."""

import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ahasp_planner.gazebo.installation import GazeboError
from ahasp_planner.ros.launching.demo import RECORD, Processes
from ahasp_planner.ros.launching.processes import node_process


@dataclass
class InGazebo:
    """A `Fleet`. Once it has run, it has Gazebo's `figures`."""

    gui: bool = False
    lock_step: bool = True
    delay: float = 0.0
    figures: dict[str, Any] = field(default_factory=dict)

    @contextmanager
    def __call__(
        self, plant: Path, speed_up: float, folder: Path, log: Path
    ) -> Iterator[Processes]:
        record = folder / RECORD
        parameters = {
            "plant_file": plant,
            "speed_up": speed_up,
            "record_file": record,
            "gui": self.gui,
            "lock_step": self.lock_step,
            "delay": self.delay,
            "odometry_timeout": 0.5 + self.delay,
        }
        with node_process("gazebo_fleet", parameters, log) as process:
            yield [process]
        if not record.exists():  # no word of a touch must not pass for no touch
            raise GazeboError(f"Gazebo's record is lost:\n{log.read_text(errors='replace')}")
        self.figures = pickle.loads(record.read_bytes()).figures()
