"""Rolling-horizon replanning: when to search, and whether to adopt what was found.

An attached task waits for no other. So what is left to plan is always the same problem again: the
unattached tasks, with each AGV free at some station at some time.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from ahasp_planner.execution import forecast, turns
from ahasp_planner.execution.effects import Search
from ahasp_planner.execution.events import SearchDone
from ahasp_planner.execution.state import Run, State
from ahasp_planner.model import InputError, Plan, Problem, Routes, Timing
from ahasp_planner.model.checks import MAX_NUMBER
from ahasp_planner.petri import DeadlockError, decode

RETRY_DELAY = 5.0  # seconds until a failed search is tried again


def next_search(state: State) -> Search | None:
    """The search to start now, if the plan is out of date and a burst of causes has ended."""
    settings, now = state.settings, state.uptime.steady
    if not state.search_wanted and not state.searching and _has_drifted(state):
        state.want_search()
    if state.timings_stale or state.now.clock >= state.next_turn:
        _install(state, _repaired(state, state.routes))
    if not state.search_wanted or state.searching:
        return None
    first, last = state.search_wanted
    if now - last < settings.settle_time and now - first < settings.max_settle_time:
        return None
    state.search_wanted = None
    problem = _problem(state, (id for id, job in state.jobs.items() if not job.run))
    if problem is None:
        return None
    state.searching = True
    return Search(problem, {name: list(state.routes[name]) for name in problem.starts})


def consider(state: State, result: SearchDone) -> None:
    """Adopt the routes if they serve more tasks, or the same ones at a clearly lower cost."""
    state.searching, state.search_error = False, result.error
    try:
        found = _repaired(state, result.routes)
    except (DeadlockError, InputError) as error:
        found, state.search_error = _repaired(state, {}), f"its routes are unusable: {error}"
    if state.search_error:
        state.want_search(RETRY_DELAY)
    unchanged = all(found.routes.get(name, []) == route for name, route in state.routes.items())
    if not unchanged and not found.tasks.keys() - state.timings.keys():
        current = _repaired(state, state.routes)
        gains = found.cost < current.cost * (1 - state.settings.min_gain)
        if not gains or len(found.tasks) < len(current.tasks):
            found = current
    _install(state, found)


def _repaired(state: State, routes: Routes) -> Plan[Timing]:
    """Fire routes in full from the present state, less the tasks and AGVs that have left since."""
    fit = {agv: routes[agv] for agv in routes if agv in state.agvs and not state.agvs[agv].unfit}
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
        if job.planned is None and task_id in timings:
            job.planned = timings[task_id]
            changes.jobs[task_id] = job
    for name, agv in state.agvs.items():
        route = plan.routes.get(name, [])
        if route != state.routes[name]:
            changes.routes = True
            changes.sequences[name] = agv
        state.routes[name] = route
    for run in _runs(state):
        run.expected_end = run.nominal.done + forecast.lag(state, run)
    state.timings, state.timings_stale = timings, False
    state.next_turn = turns.next_turn(state)
    state.revision += 1
    changes.schedule = changes.marking = changes.counters = True


def _problem(state: State, task_ids: Iterable[str]) -> Problem | None:
    """These tasks for the AGVs that are fit, unless there is no task, carrier or shuttle."""
    plant = state.plant
    free = {name: forecast.free(state, agv) for name, agv in state.agvs.items() if not agv.unfit}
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


def _runs(state: State) -> set[Run]:
    return {agv.job.run for agv in state.agvs.values() if agv.job and agv.job.run}


def _has_drifted(state: State) -> bool:
    return bool(state.timings) and any(
        abs(run.nominal.done + forecast.lag(state, run) - run.expected_end) > state.settings.drift
        for run in _runs(state)
        if not run.hold
    )
