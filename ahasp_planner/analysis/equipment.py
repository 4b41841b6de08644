"""How often each door and station's equipment is needed in a plan or a run."""

from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

from ahasp_planner.analysis.timeline import AnyPlan
from ahasp_planner.model import Equipment, Problem, Timing
from ahasp_planner.model.checks import listed
from ahasp_planner.model.equipment import STEPS


class Use(NamedTuple):
    name: str
    guards: str  # in words
    permits: int
    stood: float | None  # seconds that carriers stand right before a door, for whatever reason


def equipment_use(problem: Problem, plan: AnyPlan) -> list[Use]:
    counts: Counter[Equipment | None] = Counter()
    stood: dict[Equipment, float] = defaultdict(float)
    for task_id, timing in plan.tasks.items() if problem.equipment else ():
        assert isinstance(timing, Timing)
        task = problem.tasks_by_id[task_id]
        stations = timing.meeting, task.source, task.destination, task.destination
        counts.update(map(problem.guards.of_step, stations, STEPS))
    for track in (plan.tracks or {}).values() if problem.guards.doors else ():
        last = None
        for visit, after in pairwise(track):
            door = problem.guards.doors.get((visit.station, after.station))
            if door and door is not last:
                counts[door] += 1
                stood[door] += (visit.depart or visit.arrive) - visit.arrive
            last = door
    return [
        Use(item.name, _guarded(item), counts[item], stood.get(item)) for item in problem.equipment
    ]


def _guarded(item: Equipment) -> str:
    lanes = listed([" to ".join(lane) for lane in item.guards])
    return lanes or f"{', '.join(item.steps)} at {item.at}"
