"""The times, tracks, battery levels and holds in a plan file or a run's file, read as they are."""

from dataclasses import replace
from itertools import pairwise

from ahasp_planner.formats.limits import MAX_AGVS, MAX_TASKS
from ahasp_planner.formats.node import Node
from ahasp_planner.formats.plan import parse_routes
from ahasp_planner.model import Plan, Problem, Timing, Visit
from ahasp_planner.model.checks import MAX_NUMBER, check_number, unknown
from ahasp_planner.model.plan import HOLD_CAUSES, Hold
from ahasp_planner.petri import DeadlockError, PetriNet, firing_sequence

_TIMES = ("depart", "attach", "retrieve", "load", "deliver", "detach", "detached", "done")
_ROUNDING = 1e-6  # seconds by which times may be out of order


def is_run(document: Node) -> bool:
    """Whether the file tells what happened, and not what should."""
    return bool(document["run"]) and document["run"].flag()


def is_timed(document: Node) -> bool:
    """Whether the file says more than follows from its routes."""
    return bool(document["tracks"]) or is_run(document)


def parse_timed(document: Node, problem: Problem) -> tuple[Problem, Plan[Timing]]:
    """The file's plan, and the problem with just its tasks: a run may have left some undone."""
    timings: dict[str, Timing] = {}
    for node in document["tasks"].elements(MAX_TASKS):
        id = node["id"].text()
        if id not in problem.tasks_by_id:
            raise node["id"].error(unknown("task", id, problem.tasks_by_id))
        if id in timings:
            raise node["id"].error(f"task {id!r} is repeated")
        timing = _timing(node, problem)
        timings[id] = timing._replace(tardiness=problem.tasks_by_id[id].tardiness(timing.done))
    if not is_run(document) and (missing := [t.id for t in problem.tasks if t.id not in timings]):
        raise document["tasks"].error(f"has no times for the problem's task {missing[0]!r}")
    routes = _routes(document, problem, timings)
    distance = sum((timing.distance for timing in timings.values()), 0.0)
    if document["distance"]:  # it may count ways to park, which are no task's
        distance = _number(document["distance"])
    tardiness = sum((timing.tardiness for timing in timings.values()), 0.0)
    plan = Plan(
        routes,
        {id: timings[id] for id in firing_sequence(PetriNet(routes))},
        problem.objective.cost(distance, tardiness),
        distance,
        tardiness,
        tracks=_tracks(document["tracks"], problem) if document["tracks"] else None,
        batteries=_batteries(document["batteries"], problem) or None,
        holds=_holds(document["holds"], problem) or None,
    )
    return replace(problem, tasks=tuple(t for t in problem.tasks if t.id in timings)), plan


def _timing(node: Node, problem: Problem) -> Timing:
    for kind, names in (("carrier", problem.fleet.carriers), ("shuttle", problem.fleet.shuttles)):
        if node[kind].text() not in names:
            raise node[kind].error(unknown(kind, node[kind].text(), names))
    times = {key: _number(node[key]) for key in _TIMES}
    for earlier, later in pairwise(times):
        if times[later] < times[earlier] - _ROUNDING:
            raise node[later].error(f"is before `{earlier}`")
    return Timing(
        node["carrier"].text(),
        node["shuttle"].text(),
        _station(node["origin"], problem),
        _station(node["meeting"], problem),
        **times,
        distance=_number(node["distance"]),
        tardiness=0.0,
    )


def _routes(document: Node, problem: Problem, timings: dict[str, Timing]) -> dict[str, list[str]]:
    """Each AGV's tasks by their times. Routes that were edited since would be drawn wrongly."""
    routes: dict[str, list[str]] = {agv: [] for agv in problem.starts}
    given = parse_routes(document)
    ranks = {(agv, id): rank for agv, route in given.items() for rank, id in enumerate(route)}
    for id, timing in timings.items():
        for agv in timing.agvs:
            routes[agv].append(id)
    remedy = "" if is_run(document) else ": to have changed routes laid anew, take out `tracks`"
    for agv, route in routes.items():
        route.sort(key=lambda id: (timings[id].attach, ranks.get((agv, id), 0)))
    for agv in {**routes, **given}:
        if routes.get(agv) != list(given.get(agv, ())):
            raise document["routes"][agv].error(f"does not agree with the times in `tasks`{remedy}")
    try:
        firing_sequence(PetriNet(routes))
    except DeadlockError as error:
        raise document["routes"].error(f"cannot have these times: {error}") from None
    return routes


def _tracks(node: Node, problem: Problem) -> dict[str, list[Visit]]:
    if not problem.site.has_coordinates:
        raise node.error("cannot be drawn on this plant, whose site has no coordinates")
    _by_carrier(node, problem)
    return {name: _track(node[name], problem) for name in problem.fleet.carriers}


def _batteries(node: Node, problem: Problem) -> dict[str, list[tuple[float, float]]]:
    found: dict[str, list[tuple[float, float]]] = {}
    for name, history in _by_carrier(node, problem).items():
        for entry in history.elements():
            if len(entry.elements()) != 2:
                raise entry.error("must be [time, level]")
            levels, time = found.setdefault(name, []), _number(entry[0])
            if levels and time < levels[-1][0] - _ROUNDING:
                raise entry.error("is earlier than the level before")
            levels.append((time, _number(entry[1], high=1.0)))
    return found


def _holds(node: Node, problem: Problem) -> dict[str, list[Hold]]:
    found: dict[str, list[Hold]] = {}
    for name, entries in node.named(MAX_AGVS).items():
        if name not in problem.starts:
            raise entries.error(unknown("AGV", name, problem.starts))
        holds = found[name] = []
        for entry in entries.elements():
            if len(entry.elements()) != 3:
                raise entry.error("must be [start, end, cause]")
            if (cause := entry[2].text()) not in HOLD_CAUSES:
                raise entry[2].error(unknown("cause", cause, HOLD_CAUSES))
            start = _number(entry[0], low=holds[-1].end if holds else 0.0)
            holds.append(Hold(start, _number(entry[1], low=start), cause))
    return found


def _by_carrier(node: Node, problem: Problem) -> dict[str, Node]:
    for name, entry in (entries := node.named(MAX_AGVS)).items():
        if name not in problem.fleet.carriers:
            raise entry.error(unknown("carrier", name, problem.fleet.carriers))
    return entries


def _track(node: Node, problem: Problem) -> list[Visit]:
    if not (entries := node.elements()):
        raise node.error("needs at least one visit")
    visits: list[Visit] = []
    for entry in entries:
        x, y = (_number(entry[key], low=-MAX_NUMBER) for key in "xy")
        arrive = _number(entry["arrive"])
        depart = None if entry is entries[-1] and not entry["depart"] else _number(entry["depart"])
        if visits and arrive < (visits[-1].depart or 0.0) - _ROUNDING:
            raise entry["arrive"].error("is before the carrier left the visit before")
        if depart is not None and depart < arrive - _ROUNDING:
            raise entry["depart"].error("is before `arrive`")
        named = entry["station"] and entry["station"].text()
        visits.append(
            Visit(x, y, arrive, depart, _station(entry["station"], problem) if named else "")
        )
    if not any(visit.station for visit in visits):
        raise node.error("names no station")
    visits[-1] = visits[-1]._replace(depart=None)
    return visits


def _station(node: Node, problem: Problem) -> str:
    with node.blame():
        problem.site.check_known(node.text())
    return node.text()


def _number(node: Node, low: float = 0.0, high: float = MAX_NUMBER) -> float:
    with node.blame():
        check_number(number := node.number(), low=low, high=high)
    return number
