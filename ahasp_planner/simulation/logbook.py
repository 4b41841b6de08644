"""When each task's steps really began and ended, as the world saw it."""

from collections import defaultdict
from typing import Any

from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.model import Problem, Timing

ANY_TASK = "\0"  # for the MOVE of a vehicle that is not told what it drives for
_TIMES = {
    CommandType.ATTACH: ("attach", "retrieve"),
    CommandType.LOAD: ("load", "deliver"),
    CommandType.DETACH: ("detach", "detached"),
    CommandType.UNLOAD: ("unload", "done"),
}


class Logbook:
    """All that a carrier drives between two detaches counts towards the second one's task."""

    def __init__(self, plant: Problem) -> None:
        self._stations = dict(plant.fleet.carriers)  # of each carrier's last detach
        self._metres = dict.fromkeys(self._stations, 0.0)  # since then
        self._tasks: dict[str, dict[str, Any]] = defaultdict(dict)
        self._departures: dict[str, tuple[str, float]] = {}  # for which task, and when

    def began(self, agv: str, command: Command, now: float) -> None:
        if (
            command.type is CommandType.MOVE
            and self._departures.get(agv, ("",))[0] != command.task_id
        ):
            self._departures[agv] = command.task_id, now
        if command.type in _TIMES:
            entry = self._tasks[command.task_id]
            entry.setdefault(_TIMES[command.type][0], now)
            if command.type is CommandType.ATTACH and agv in self._stations:
                task_id, depart = self._departures.get(agv, ("", now))
                entry["depart"] = min(
                    depart if task_id in (command.task_id, ANY_TASK) else now, entry["attach"]
                )
                entry.update(carrier=agv, shuttle=command.partner)
                entry.update(origin=self._stations[agv], meeting=command.station)

    def drove(self, carrier: str, metres: float) -> None:
        self._metres[carrier] += metres

    def ended(self, agv: str, command: Command, now: float) -> None:
        if command.type in _TIMES:
            entry, key = self._tasks[command.task_id], _TIMES[command.type][1]
            entry[key] = max(now, entry.get(key, now))
            if command.type is CommandType.DETACH and agv in self._stations:
                entry["distance"] = self._metres[agv]
                self._departures.pop(agv, None)
                self._stations[agv], self._metres[agv] = command.station, 0.0

    def timings(self, problem: Problem) -> dict[str, Timing]:
        """Of the problem's tasks whose every step was done here."""
        fields = Timing._fields[:-1]
        return {
            task.id: Timing(*(entry[key] for key in fields), task.tardiness(entry["done"]))  # type: ignore[call-arg]
            for task in problem.tasks
            if (entry := self._tasks.get(task.id, {})).keys() >= set(fields)
        }
