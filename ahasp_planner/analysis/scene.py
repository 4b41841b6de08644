"""All that the report's scripts draw and replay, as plain data. Times are in seconds."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ahasp_planner.analysis.floor import Floor
from ahasp_planner.analysis.timeline import AnyPlan, Turn, lateness, timeline
from ahasp_planner.model import AnyProblem
from ahasp_planner.petri import PetriNet, firing_sequence


def scene(problem: AnyProblem, shown: AnyPlan, planned: AnyPlan | None) -> dict[str, Any]:
    """The plan or run that is `shown`, and for a run the plan that it is held against."""
    turns = timeline(problem, shown)
    planned_turns = timeline(problem, planned) if planned else {}
    numbers = {task.id: number for number, task in enumerate(problem.tasks)}
    floor = Floor(problem.site, _stations_in_use(problem, turns))
    kinds = list(dict.fromkeys(problem.kinds.values()))
    agvs = []
    for kind in kinds:
        names = [agv for agv in turns if problem.kinds[agv] == kind]
        for agv, badge in zip(names, _badges(names), strict=True):
            start = turns[agv][0].steps[0].origin if turns[agv] else problem.starts[agv].station
            agvs.append(
                {
                    "name": agv,
                    "kind": kinds.index(kind),
                    "badge": badge,
                    "home": floor.path(start, start),
                    "turns": [_turn(turn, numbers[turn.task], floor) for turn in turns[agv]],
                    "planned": [
                        [numbers[turn.task], _time(turn.start), _time(turn.end)]
                        for turn in planned_turns.get(agv, ())
                    ],
                }
            )
    return {
        "kinds": kinds,
        "agvs": agvs,
        "tasks": _tasks(problem, shown, planned),
        "floor": floor.document(),
        "compared": planned is not None,
        "end": _time(max(t.done for plan in (shown, planned) if plan for t in plan.tasks.values())),
    }


def _tasks(problem: AnyProblem, shown: AnyPlan, planned: AnyPlan | None) -> list[dict[str, Any]]:
    late = lateness(problem, shown)
    net = PetriNet(shown.routes)
    depths: dict[str, int] = {}  # the longest chain of transitions before each
    for name in firing_sequence(net):
        depths[name] = max((depths[other] + 1 for other in net.predecessors(name)), default=0)
    return [
        {
            "id": task.id,
            "stations": list(task.stations.values()),
            "due": task.due,
            "done": _time(shown.tasks[task.id].done),
            "late": late.get(task.id, 0),
            "planned": _time(planned.tasks[task.id].done) if planned else None,
            "depth": depths[task.id],
        }
        for task in problem.tasks
    ]


def _turn(turn: Turn, task: int, floor: Floor) -> dict[str, Any]:
    steps = [
        [step.phase, _time(step.start), _time(step.end), floor.path(step.origin, step.target)]
        for step in turn.steps
    ]
    return {"task": task, "wait": _time(turn.wait), "joined": _time(turn.joined), "steps": steps}


def _time(seconds: float) -> float:
    return round(seconds, 2)


def _stations_in_use(problem: AnyProblem, turns: Mapping[str, Sequence[Turn]]) -> list[str]:
    """Those of tasks first, for they get first choice of the room for a label."""
    of_tasks = {station for task in problem.tasks for station in task.stations.values()}
    others = {free.station for free in problem.starts.values()}
    others |= {turn.steps[0].origin for route in turns.values() for turn in route}
    used = [name for name in problem.site.stations if name in of_tasks or name in others]
    return sorted(used, key=lambda name: name not in of_tasks)


def _badges(names: Sequence[str]) -> list[str]:
    """A short number for each AGV: the one that ends its name, if those tell them apart."""
    endings = [found[0] for name in names if (found := re.search(r"[1-9][0-9]?$", name))]
    if len(set(endings)) == len(names):
        return endings
    return [str(number) for number in range(1, len(names) + 1)]
