"""What driving and tasks take, as shares of a battery. A slow pace is time, and no energy."""

from collections.abc import Sequence
from itertools import pairwise

from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.floor.closures import CLOSED_LENGTH
from ahasp_planner.model import Charging, Task
from ahasp_planner.model.travel import travel_on

MARGIN = 0.25  # of a task's need, for detours and bad days
NEARLY = 0.01  # what a full battery may lack


class Needs:
    def __init__(self, floor: Floor, rules: Charging) -> None:
        self._floor, self._rules = floor, rules
        self._regions, self._known = floor.regions, dict[tuple[str, str], float]()

    def drive(self, start: str, end: str) -> float:
        """Round all obstacles, or by the usual way if there is none round them."""
        plant, regions = self._floor.plant, self._floor.regions
        if regions is not self._regions:
            self._regions, self._known = regions, {}
        if (start, end) not in self._known:
            travel = travel_on(regions.detours, plant.motion, plant.objective.price)
            if travel.distance(start, end) >= CLOSED_LENGTH:
                travel = plant.travel
            self._known[start, end] = travel.time(start, end) / self._rules.runtime
        return self._known[start, end]

    def to_charger(self, start: str, chargers: Sequence[str]) -> float:
        """The nearest of those that the carrier can use, or of all if it can use none."""
        return min(self.drive(start, name) for name in chargers or self._rules.chargers)

    def bare(self, start: str, meeting: str, task: Task, chargers: Sequence[str]) -> float:
        """The task and then the way to charge, with nothing to spare."""
        fleet, stops = self._floor.plant.fleet, (start, meeting, task.source, task.destination)
        handling = (fleet.attach_time + fleet.load_time + fleet.detach_time) / self._rules.runtime
        driving = sum(self.drive(*leg) for leg in pairwise(stops))
        return handling + driving + self.to_charger(task.destination, chargers)

    def spare(
        self, meeting: str, task: Task, chargers: Sequence[str], full: float
    ) -> dict[str, float]:
        """The chargers from which a full battery is enough, each with what it then has to spare."""
        budget, names = full - NEARLY - self._rules.reserve, chargers or self._rules.chargers
        left = {name: budget - self.bare(name, meeting, task, chargers) for name in names}
        return {name: share for name, share in left.items() if share >= 0}

    def cushion(self, bare: float, task: Task, chargers: Sequence[str]) -> float:
        """For a bad day, and for parking first if the charger is taken."""
        return MARGIN * bare + (1 + MARGIN) * self.to_charger(task.destination, chargers)
