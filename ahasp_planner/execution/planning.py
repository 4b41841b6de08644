"""Rolling-horizon replanning: when to search, and whether to adopt what was found.

An attached task waits for no other. So what is left to plan is always the same problem again: the
unattached tasks, with each AGV free at some station at some time.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ahasp_planner.execution import forecast, horizon, reach, turns
from ahasp_planner.execution.effects import Search
from ahasp_planner.execution.events import SearchDone
from ahasp_planner.execution.job import Run
from ahasp_planner.execution.state import State
from ahasp_planner.model import InputError, Plan, Problem, Routes, Timing
from ahasp_planner.model.checks import MAX_NUMBER
from ahasp_planner.petri import DeadlockError, decode

RETRY_DELAY = 5.0  # seconds until a failed search is tried again


def next_search(state: State) -> Search | None:
    """The search to start now, if the plan is out of date and a burst of causes has ended."""
    settings, now = state.settings, state.uptime.steady
    if (
        not state.search_wanted
        and not state.searching
        and (horizon.runs_low(state) or _has_drifted(state))
    ):
        state.want_search()
    if state.timings_stale or state.now.clock >= state.next_turn:
        _install(state, _repaired(state, state.routes))
    if not state.search_wanted or state.searching:
        return None
    first, last = state.search_wanted
    if now - last < settings.settle_time and now - first < settings.max_settle_time:
        return None
    state.search_wanted = None
    reach.explain_queued(state)
    problem = _next_problem(state)
    if problem is None:
        return None
    state.searching = True
    start = {
        name: [id for id in state.routes[name] if id in problem.tasks_by_id]
        for name in problem.starts
    }
    return Search(problem, start)


def consider(state: State, result: SearchDone) -> None:
    """Adopt the routes if they serve more tasks, or the same ones at a clearly lower cost."""
    state.searching, state.search_error = False, result.error
    try:
        found = _repaired(state, {**state.routes, **result.routes})
    except (DeadlockError, InputError) as error:
        found = _repaired(state, state.routes)
        state.search_error = f"its routes are unusable: {error}"
    if state.search_error:
        state.want_search(RETRY_DELAY)
    if not _needs_no_comparison(state, found):
        current = _repaired(state, state.routes)
        gains = found.cost < current.cost * (1 - state.settings.min_gain)
        # With traffic, the search has judged both on the floor, and these costs are in free flow.
        if not (gains or state.traffic) or len(found.tasks) < len(current.tasks):
            found = current
    _install(state, found)


def _needs_no_comparison(state: State, found: Plan[Timing]) -> bool:
    """It has other tasks, or was cut back to the horizon, or cannot be the worse plan."""
    missing = len(state.timings) - len(found.tasks)
    return bool(
        found.tasks.keys() - state.timings.keys()
        or (state.beyond_horizon and missing > len(state.agvs))
        or (state.traffic and not missing)
        or all(found.routes.get(name, []) == route for name, route in state.routes.items())
    )


def _next_problem(state: State) -> Problem | None:
    """Where obstacles cut the site apart, each region's tasks are a problem of their own."""
    regions: dict[int, list[str]] = {}
    for task_id, job in state.jobs.items():
        if not job.run and (region := reach.region_of(state, job)) is not None:
            regions.setdefault(region, []).append(task_id)
    found = (
        (region, _problem(state, horizon.nearest(state, ids), region))
        for region, ids in regions.items()
    )
    problems = {region: problem for region, problem in found if problem}
    state.beyond_horizon = any(len(p.tasks) < len(regions[at]) for at, p in problems.items())
    if not (waiting := [region for region in problems if region not in state.searched]):
        state.searched, waiting = set(), list(problems)
    if len(waiting) > 1:
        state.searched.add(waiting[0])
        state.want_search()
    else:
        state.searched = set()
    return problems[waiting[0]] if waiting else None


def _repaired(state: State, routes: Routes) -> Plan[Timing]:
    """Fire routes in full from the present state, less the tasks and AGVs that have left since."""
    fit = {agv: routes[agv] for agv in routes if agv in state.agvs and not state.agvs[agv].unfit}
    if state.regions.obstacles or state.too_far:
        fit = {
            agv: [
                id for id in route if id in state.jobs and reach.serves(state, agv, state.jobs[id])
            ]
            for agv, route in fit.items()
        }
    crews = Counter(task_id for route in fit.values() for task_id in route)
    kept = {id: None for id, job in state.jobs.items() if crews[id] == 2 and not job.run}
    problem = _problem(state, kept)
    if problem is None:
        return Plan({}, {}, 0.0, 0.0, 0.0)
    plan = decode(problem, {agv: [id for id in fit[agv] if id in kept] for agv in fit})
    fair = turns.in_turn(state, plan)
    return plan if fair == plan.routes else decode(problem, fair)


def _install(state: State, plan: Plan[Timing]) -> None:
    changes, timings = state.changes, dict(plan.tasks)
    for task_id, timing in timings.items():
        if timing.tardiness and state.jobs[task_id].task.due is None:  # only `paced` is late
            timings[task_id] = timing._replace(tardiness=0.0)
    for task_id in {**state.timings, **timings}:
        job = changes.shown[task_id] = state.jobs[task_id]
        job.waits = None
        if job.planned is None and task_id in timings:
            job.planned = timings[task_id]
            changes.jobs[task_id] = job
    for name, agv in state.agvs.items():
        route = plan.routes.get(name, [])
        if route != state.routes[name]:
            changes.routes = True
            changes.sequences[name] = agv
        state.routes[name] = route
    for run, end in _ends(state):
        run.expected_end = end
    state.timings, state.timings_stale = timings, False
    state.next_turn = turns.next_turn(state)
    state.revision += 1
    state.check_trips()
    changes.schedule = changes.marking = changes.counters = True


def _problem(state: State, task_ids: Iterable[str], region: int | None = None) -> Problem | None:
    """These tasks for the AGVs that are fit, unless there is no task, carrier or shuttle."""
    plant = state.expected
    free = {
        name: forecast.free(state, agv)
        for name, agv in state.agvs.items()
        if not agv.unfit and (region is None or region == state.cut_off.get(name, 0))
    }
    carriers, shuttles = (
        {name: free[name].station for name in names if name in free}
        for names in (plant.fleet.carriers, plant.fleet.shuttles)
    )
    tasks = tuple(turns.paced(state, state.jobs[task_id]) for task_id in task_ids)
    if not (tasks and carriers and shuttles):
        return None
    free_at = {name: min(time, MAX_NUMBER) for name, (_, time) in free.items()}
    fleet = replace(plant.fleet, carriers=carriers, shuttles=shuttles, free_at=free_at)
    return replace(plant, fleet=fleet, tasks=tasks)


def _ends(state: State) -> Iterator[tuple[Run, float]]:
    """When each attached task is now expected to be done."""
    for name in state.plant.fleet.shuttles:
        if (job := state.agvs[name].job) and job.run:
            yield job.run, forecast.timing(state, job, job.run).done


def _has_drifted(state: State) -> bool:
    return bool(state.timings) and any(
        abs(end - run.expected_end) > state.settings.drift
        for run, end in _ends(state)
        if not state.agvs[run.nominal.shuttle].unfit
    )
