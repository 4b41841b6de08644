"""The topic fleet_details, and the latency that it tells of."""

import time
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ahasp_planner import msg
from ahasp_planner.execution.effects import CommandSequence, Effect
from ahasp_planner.execution.events import Event, Report
from ahasp_planner.execution.views.view import View
from ahasp_planner.history.archive import Archive
from ahasp_planner.model.room import room_at

PERIOD = 1.0
BOUNDS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)  # seconds


class Details:
    def __init__(self, publisher: Any, stamped: Callable[[Any], Any], history: Archive) -> None:
        self._publisher, self._stamped, self._history = publisher, stamped, history
        self._counts, self._sum = [0] * (len(BOUNDS) + 1), 0.0

    def time(self, event: Event, effects: Sequence[Effect], since: float) -> None:
        """The effects have just been carried out, and the event came at this steady time."""
        sequences = (it for it in effects if isinstance(it, CommandSequence))
        if effects and isinstance(event, Report) and any(it.commands for it in sequences):
            seconds = time.monotonic() - since
            self._counts[bisect_left(BOUNDS, seconds)] += 1
            self._sum += seconds

    def refresh(self, view: View, doubt: str) -> None:
        if not self._publisher.get_subscription_count():
            return
        room, holders = view.plant.room, view.holders()
        message = msg.FleetDetails(
            doubt=doubt,
            waits=[msg.AgvWait(agv=name, cause=int(it)) for name, it in view.waits().items()],
            room=room if isinstance(room, int) else 0,
            chambers=[
                msg.Chamber(station=name, room=room_at(room, name), shuttles=holders.get(name, []))
                for name in (room if isinstance(room, Mapping) else holders)
            ],
            history_serial=self._history.serial,
            history_trouble=self._history.trouble,
            latency_bounds=BOUNDS,
            latency_counts=self._counts,
            latency_sum=self._sum,
        )
        self._publisher.publish(self._stamped(message))
