"""A task list as requests to a planner, which are the same each time that it is sent."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from ahasp_planner.model import Task

Fields = dict[str, Any]  # of a TaskRequest, with its times in seconds
Delays = Mapping[str, float]  # from a task's arrival to its `due` and its `release`

_SOONEST = 1e-9  # zero would mean never
_GRID = 997  # milliseconds; a prime, so that no round change of a time is a multiple of it


def is_simulated(clock: float) -> bool:
    """Whether a planner's clock began at zero, so that it knows no dates."""
    return clock < 1e9


def outcome(accepted: int, known: int, total: int) -> str:
    """`accepted` includes those that were `known`."""
    split = f": {accepted - known} new, {known} already known" if known else ""
    return f"{accepted} of {total} tasks accepted{split}"


@dataclass(frozen=True)
class TaskList:
    """The tasks' times count from `start` if one was given, and else from when it was read.

    `moments` has, for each task, the Unix times of the keys that hold a date or a clock time.
    """

    tasks: tuple[Task, ...]
    moments: Mapping[str, Mapping[str, float]]
    start: datetime | None
    read_at: float

    @property
    def dated(self) -> list[str]:
        """The tasks whose requests depend on the kind of clock that the planner has."""
        return [] if self.start else [id for id, moments in self.moments.items() if moments]

    def requests(self, known: Mapping[str, Delays] | None = None) -> list[Fields]:
        """For a simulated clock, give those of the `dated` tasks that the planner knows."""
        return [
            {"id": task.id, **task.stations, "weight": float(task.weight)}
            | ({} if task.unload_time is None else {"unload_time": float(task.unload_time)})
            | self._time(task, "release", task.release, known)
            | ({} if task.due is None else self._time(task, "due", task.due, known))
            for task in self.tasks
        ]

    def _time(
        self, task: Task, key: str, seconds: float, known: Mapping[str, Delays] | None
    ) -> Fields:
        moment = self.moments[task.id].get(key)
        if moment is not None and known is not None:
            seconds = self._delay(moment, known.get(task.id, {}).get(key))
        elif moment is not None:
            return {key: max(moment, _SOONEST)}
        elif self.start:
            return {key: self.start.timestamp() + seconds}
        return {f"{key}_in": float(seconds) or _SOONEST * (key == "due")}

    def _delay(self, moment: float, first: float | None) -> float:
        """The seconds until the moment, or the `first` delay if that was for the same moment.

        Delays count from the last point of a grid in time. So an earlier one was for this moment
        if it leads back from it to such a point.
        """
        then, now = round(moment * 1000), int(self.read_at * 1000) // _GRID * _GRID
        if first is not None and (delay := round(first * 1000)) > 0:
            sent = then - delay
            if sent <= now and sent % _GRID == 0:
                return delay / 1000
        return max(0, then - now) / 1000
