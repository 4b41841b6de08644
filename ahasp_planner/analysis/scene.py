"""All that the report's scripts draw and replay, as plain data. Times are in seconds."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from ahasp_planner.analysis.floor import Floor
from ahasp_planner.analysis.timeline import AnyPlan, Turn, lateness, losses, timeline
from ahasp_planner.analysis.tracks import Track
from ahasp_planner.model import AnyProblem, Problem, Routes, Visit
from ahasp_planner.petri import PetriNet, firing_sequence

LISTED = 10  # rows of a table of the worst tasks or places


def scene(problem: AnyProblem, shown: AnyPlan, planned: AnyPlan | None) -> dict[str, Any]:
    """The plan or run that is `shown`, and for a run the plan that it is held against."""
    turns = timeline(problem, shown)
    planned_turns = timeline(problem, planned) if planned else {}
    numbers = {task.id: number for number, task in enumerate(problem.tasks)}
    traffic = problem.traffic if isinstance(problem, Problem) else None
    charging = problem.charging if isinstance(problem, Problem) else None
    marked = dict.fromkeys(traffic.parking or () if traffic else (), "parking")
    marked |= dict.fromkeys(charging.chargers if charging else (), "charger")
    floor = Floor(
        problem.site,
        _stations_in_use(problem, turns, marked),
        traffic.radius if traffic else None,
        problem.travel if isinstance(problem, Problem) else None,
    )
    if isinstance(problem, Problem):
        floor.doors = [lane for item in problem.equipment for lane in item.guards]
    batteries = shown.batteries or {}
    tracks, stations = shown.tracks or {}, problem.site.stations
    kinds = list(dict.fromkeys(problem.kinds.values()))
    agvs = []
    for kind in kinds:
        names = [agv for agv in turns if problem.kinds[agv] == kind]
        for agv, badge in zip(names, badges(names), strict=True):
            start = turns[agv][0].steps[0].origin if turns[agv] else problem.starts[agv].station
            agvs.append(
                {
                    "name": agv,
                    "kind": kinds.index(kind),
                    "badge": badge,
                    "home": floor.path(start, start),
                    "turns": [_turn(turn, numbers[turn.task], floor) for turn in turns[agv]],
                    "spells": _spells(turns[agv], tracks.get(agv), batteries.get(agv, ())),
                    "battery": [(_time(t), round(level, 4)) for t, level in batteries.get(agv, ())],
                    "track": [_visit(visit) for visit in tracks[agv]] if agv in tracks else None,
                    "planned": [
                        [numbers[turn.task], _time(turn.start), _time(turn.end)]
                        for turn in planned_turns.get(agv, ())
                    ],
                }
            )
    ends = [t.done for plan in (shown, planned) if plan for t in plan.tasks.values()]
    return {
        "kinds": kinds,
        "agvs": agvs,
        "tasks": _tasks(problem, shown, planned),
        "floor": floor.document(),
        "losses": [
            {
                "place": loss.spot.words,
                "ends": [(stations[name].x, stations[name].y) for name in loss.spot],
                "seconds": _time(loss.seconds),
            }
            for loss in losses(problem, turns)
        ],
        "reserve": charging and charging.reserve,
        "compared": planned is not None,
        "end": _time(max(ends + [track[-1].arrive for track in tracks.values()])),
    }


def _depths(routes: Routes) -> dict[str, int]:
    """For each task, the longest chain of transitions before it, which is its column in the net."""
    net = PetriNet(routes)
    found: dict[str, int] = {}
    for name in firing_sequence(net):
        found[name] = max((found[other] + 1 for other in net.predecessors(name)), default=0)
    return found


def _tasks(problem: AnyProblem, shown: AnyPlan, planned: AnyPlan | None) -> list[dict[str, Any]]:
    late, columns = lateness(problem, shown), _depths(shown.routes)
    return [
        {
            "id": task.id,
            "stations": list(task.stations.values()),
            "due": task.due,
            "done": _time(shown.tasks[task.id].done),
            "late": late.get(task.id, 0),
            "planned": _time(planned.tasks[task.id].done) if planned else None,
            "depth": columns[task.id],
        }
        for task in problem.tasks
    ]


def _turn(turn: Turn, task: int, floor: Floor) -> dict[str, Any]:
    steps = [
        [step.phase, _time(step.start), _time(step.end), floor.path(step.origin, step.target)]
        for step in turn.steps
    ]
    return {"task": task, "joined": _time(turn.joined), "steps": steps}


def _spells(
    turns: Sequence[Turn], visits: Sequence[Visit] | None, levels: Sequence[tuple[float, float]]
) -> list[tuple[str, float, float]]:
    """What is drawn besides the steps: stops, and what a carrier does between its tasks."""
    spells = [stop[:3] for turn in turns for stop in turn.stops]
    spells += [("charge", t0, t1) for (t0, low), (t1, high) in pairwise(levels) if high > low]
    if visits:
        track = Track(visits)
        gaps = zip(
            (0.0, *(t.end for t in turns)), (*(t.start for t in turns), math.inf), strict=True
        )
        spells += [("park", *drive) for gap in gaps for drive in track.drives(*gap)]
    return [(phase, _time(start), _time(end)) for phase, start, end in spells]


def _visit(visit: Visit) -> list[float]:
    depart = visit.arrive if visit.depart is None else visit.depart
    return [round(visit.x, 2), round(visit.y, 2), _time(visit.arrive), _time(depart)]


def _time(seconds: float) -> float:
    return round(seconds, 2)


def _stations_in_use(
    problem: AnyProblem, turns: Mapping[str, Sequence[Turn]], marked: Mapping[str, str]
) -> dict[str, str]:
    """Those of tasks first, for they get first choice of the room for a label."""
    of_tasks = {station for task in problem.tasks for station in task.stations.values()}
    others = {free.station for free in problem.starts.values()}
    others |= {turn.steps[0].origin for route in turns.values() for turn in route}
    others |= set(marked) | {name for loss in losses(problem, turns)[:LISTED] for name in loss.spot}
    used = [name for name in problem.site.stations if name in of_tasks or name in others]
    used.sort(key=lambda name: name not in of_tasks)
    return {name: marked.get(name, "station") for name in used}


def badges(names: Sequence[str]) -> list[str]:
    """A short number for each AGV: the one that ends its name, if those tell them apart."""
    endings = [found[0] for name in names if (found := re.search(r"[1-9][0-9]?$", name))]
    if len(set(endings)) == len(names):
        return endings
    return [str(number) for number in range(1, len(names) + 1)]
