"""Fire routes in full, on a frozen snapshot. It grows with the tasks, so a worker runs it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from ahasp_planner.execution.effects import Fire
from ahasp_planner.execution.events import Fired
from ahasp_planner.model import Free, InputError, OrderedRoutes, Plan, Problem, Routes, Task, Timing
from ahasp_planner.model.checks import MAX_NUMBER
from ahasp_planner.model.plan import order_of
from ahasp_planner.petri import DeadlockError, decode
from ahasp_planner.petri.fdd import mended


def fire(draft: Fire) -> Fired:
    """The found routes if they serve more tasks, or cost clearly less. Or else the present ones."""
    try:
        found = draft.found or {}
        order = (*order_of(found), *order_of(draft.routes))
        # An AGV that the search did not have keeps none of its tasks: two orders could deadlock.
        taken = set[str]().union(*found.values())
        rest = {name: [id for id in its if id not in taken] for name, its in draft.routes.items()}
        plan = _plan(draft, OrderedRoutes({**rest, **found}, order))
    except (DeadlockError, InputError) as error:
        kept = fire(replace(draft, found=None)).timings if draft.found else {}
        return Fired(kept, f"its routes are unusable: {error}")
    if draft.found and not _needs_no_comparison(draft, plan):
        present = _plan(draft, draft.routes)
        # With traffic, the search has judged both on the floor, and these costs are in free flow.
        gains = draft.plant.traffic or plan.cost < present.cost * (1 - draft.min_gain)
        if not gains or len(plan.tasks) < len(present.tasks):
            plan = present
    timings = dict(plan.tasks)
    for task_id, timing in timings.items():
        if timing.tardiness and draft.tasks[task_id].task.due is None:  # only `paced` is late
            timings[task_id] = timing._replace(tardiness=0.0)
    return Fired(timings)


def problem_of(
    plant: Problem, free: Mapping[str, Free], tasks: Iterable[Task], room: Mapping[str, int]
) -> Problem | None:
    """These tasks for these AGVs, unless there is no task with `room`, no carrier or no shuttle."""
    tasks = tuple(task for task in tasks if room.get(task.destination, 1))
    carriers, shuttles = (
        {name: free[name].station for name in names if name in free}
        for names in (plant.fleet.carriers, plant.fleet.shuttles)
    )
    if not (carriers and shuttles and tasks):
        return None
    free_at = {name: min(time, MAX_NUMBER) for name, (_, time) in free.items()}
    fleet = replace(plant.fleet, carriers=carriers, shuttles=shuttles, free_at=free_at)
    rules = plant.traffic
    traffic = rules and replace(
        rules, drive_through=tuple(n for n in rules.drive_through if n in free)
    )
    limits = {station: places for station, places in room.items() if places} or None
    return replace(plant, fleet=fleet, tasks=tasks, traffic=traffic, room=limits)


def routes_of(timings: Mapping[str, Timing], agvs: Iterable[str]) -> dict[str, list[str]]:
    """All routes follow one order of the tasks, so they cannot deadlock."""
    routes: dict[str, list[str]] = {name: [] for name in agvs}
    for task_id, timing in timings.items():
        routes[timing.carrier].append(task_id)
        routes[timing.shuttle].append(task_id)
    return routes


def _needs_no_comparison(draft: Fire, found: Plan[Timing]) -> bool:
    """It has other tasks, or was cut back to the horizon, or cannot be the worse plan."""
    present = {task_id for route in draft.routes.values() for task_id in route}
    missing = len(present) - len(found.tasks)
    return bool(
        found.tasks.keys() - present
        or (draft.cut_back and missing > len(draft.plant.starts))
        or (draft.plant.traffic and not missing)
        or all(found.routes.get(name, []) == list(its) for name, its in draft.routes.items())
    )


def _plan(draft: Fire, routes: Routes) -> Plan[Timing]:
    """Less the tasks and AGVs that have left. That can cause no deadlock but for want of room."""
    fit = _within_batteries(draft, {name: routes[name] for name in routes if name in draft.free})
    crews = Counter(task_id for route in fit.values() for task_id in route)
    kept = {id: standing.paced for id, standing in draft.tasks.items() if crews[id] == 2}
    if (problem := problem_of(draft.plant, draft.free, kept.values(), draft.room)) is None:
        return Plan({}, {}, 0.0, 0.0, 0.0)
    due = {id for id in kept if draft.tasks[id].turn <= draft.now}

    def timed(routes: Routes, order: Iterable[str]) -> Plan[Timing]:
        if problem.spare:
            routes = mended(problem, OrderedRoutes(routes, order), due)
        return decode(problem, routes)

    known = problem.tasks_by_id
    order = (*draft.pinned, *order_of(routes))
    plan = timed({name: [id for id in fit[name] if id in known] for name in fit}, order)
    fair = routes_of(slots := _in_turn(draft, plan), plan.routes)
    return plan if fair == plan.routes else timed(fair, slots)


def _within_batteries(draft: Fire, routes: Routes) -> Routes:
    """What the search cannot know. Neither change can cause a deadlock."""
    pinned = draft.pinned
    if pinned:
        routes = {
            name: [id for id in pinned if name in pinned[id]]
            + [id for id in its if id not in pinned]
            for name, its in routes.items()
        }
    for name, others in draft.stand_ins.items():
        # Waiting costs a task with no due time nothing, but it should not while a carrier is idle.
        route, idle = routes.get(name, ()), [other for other in others if not routes.get(other)]
        tasks = (draft.tasks[id].task for id in route if id in draft.tasks)
        if idle and pinned.keys().isdisjoint(route) and any(task.due is None for task in tasks):
            routes = {**routes, name: [], idle[0]: route}
    return routes


def _in_turn(draft: Fire, plan: Plan[Timing]) -> dict[str, Timing]:
    """The plan's slots with equal tasks oldest first, and those whose turn has come in front."""

    def rank(task_id: str) -> float:
        turn = draft.tasks[task_id].turn
        return turn if turn <= draft.now else math.inf

    swaps = _oldest_first(draft, plan)
    slots = {swaps.get(task_id, task_id): timing for task_id, timing in plan.tasks.items()}
    return {task_id: slots[task_id] for task_id in sorted(slots, key=rank)}


def _oldest_first(draft: Fire, plan: Plan[Timing]) -> dict[str, str]:
    """Which task takes each one's place. One that its carrier has set out for stays."""
    begun = {id for name, id in draft.set_out.items() if id in plan.routes.get(name, ())[:1]}
    equals: defaultdict[object, list[str]] = defaultdict(list)
    for task_id, (task, *_) in draft.tasks.items():
        if task_id in plan.tasks and task_id not in begun and task_id not in draft.pinned:
            times = task.due, max(task.release, draft.now), task.unload_time
            equals[task.source, task.destination, task.weight, times].append(task_id)
    swaps: dict[str, str] = {}
    for by_age in equals.values():
        by_time = sorted(by_age, key=lambda task_id: plan.tasks[task_id].load)
        swaps.update(zip(by_time, by_age, strict=True))
    return swaps
