"""Who can get to which task around the obstacles, and why a task waits if nobody can."""

from collections import Counter
from collections.abc import Iterator

from ahasp_planner.execution import forecast, health
from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.effects import Code, CommandType, Reason
from ahasp_planner.execution.job import Job, Run
from ahasp_planner.execution.regions import Cause, Obstacles, Regions
from ahasp_planner.execution.state import State
from ahasp_planner.execution.steps import STEPS

NO_WAY = Cause(Reason(Code.WAY_BLOCKED, "no way is clear of the other carriers"))
TOO_FAR = Reason(Code.BATTERY_LOW, "a full battery is not enough for it")


def review(state: State) -> None:
    """Obstacles bind at once: a task that is cut off from its AGVs goes back to the queue."""
    obstacles, before = _obstacles(state), state.regions.obstacles
    if obstacles != before:
        state.regions = Regions(state.plant, obstacles)
        state.too_far.clear()  # a detour may have ended
        state.want_lay()
    if obstacles or before or (state.traffic and state.traffic.wayless):
        explain_attached(state)
    regions = _regions_of_agvs(state) if obstacles else {}
    if obstacles != before or regions != state.cut_off:
        state.cut_off = regions
        for task_id, timing in list(state.timings.items()):
            if not all(serves(state, name, state.jobs[task_id]) for name in timing.agvs):
                state.unschedule(task_id)
                state.timings_stale = True
        state.want_search()


def region_of(state: State, job: Job) -> int | None:
    """Where the task can be done, if anywhere."""
    if job.task.id in state.too_far:
        return None
    if not state.regions.obstacles:
        return 0
    source, destination = map(state.regions.of_station, (job.task.source, job.task.destination))
    return source if source == destination else None


def serves(state: State, agv: str, job: Job) -> bool:
    region = region_of(state, job)
    return region is not None and region == state.cut_off.get(agv, 0)


def can_drive(state: State, agv: Agv, station: str) -> bool:
    return state.regions.of_station(station) in _reached(state, agv)


def is_shut_in(state: State, agv: Agv) -> bool:
    """The carrier could drive, but to no parking place, or without traffic to no shuttle."""
    if agv.stopped or agv.sent_to or not state.is_carrier(agv) or not state.regions.obstacles:
        return False
    if control := state.traffic:
        goals = [control.floor.points[place].name for place in control.places]
    else:
        goals = [state.agvs[name].station for name in state.plant.fleet.shuttles]
    reached = _reached(state, agv)
    return not any(state.regions.of_station(goal) in reached for goal in goals)


def cause_for_attached(state: State, job: Job, run: Run) -> Cause | None:
    """What keeps an attached task from its next stations, if anything does."""
    carrier = state.agvs[run.nominal.carrier]
    moves = (step for step in STEPS[run.index :] if step.type is CommandType.MOVE)
    goals = [step.way(job.task, run.nominal)[1] for step in moves]
    here = forecast.station(state, carrier)
    if state.traffic:
        stuck = job.task.id in state.traffic.wayless
    else:
        stuck = any(goal != here and not can_drive(state, carrier, goal) for goal in goals)
    if not stuck or not goals:
        return None
    return (
        state.regions.cause([here, *goals])
        or state.regions.cause([carrier.station, here])
        or NO_WAY
    )


def explain_attached(state: State) -> None:
    for agv in state.carriers:
        if (job := agv.job) and job.run:
            cause = cause_for_attached(state, job, job.run)
            if _set_waits(state, job, cause.reason if cause else None):
                health.assess(state, agv)


def explain_queued(state: State) -> None:
    known: dict[tuple[str, str], Reason | None] = {}
    for task_id, job in state.jobs.items():
        if task_id in state.too_far:
            _set_waits(state, job, TOO_FAR)
        elif state.regions.obstacles and not job.run and task_id not in state.timings:
            ends = job.task.source, job.task.destination
            if ends not in known:
                causes = filter(None, map(state.regions.cause, _ways_needed(state, job)))
                known[ends] = next((cause.reason for cause in causes), None)
            _set_waits(state, job, known[ends])
        elif job.waits and not job.run:
            _set_waits(state, job, None)


def _ways_needed(state: State, job: Job) -> Iterator[list[str]]:
    """The round trips of which one at least is barred, if nobody can do the task."""
    source, region = job.task.source, region_of(state, job)
    if region is None:
        yield [source, job.task.destination, source]
    for kind in (state.plant.fleet.shuttles, state.plant.fleet.carriers):
        fit = [name for name in kind if name in state.cut_off]
        if region is None or all(state.cut_off[name] != region for name in fit):
            for name in fit:
                station = forecast.free(state, state.agvs[name]).station
                yield [state.agvs[name].station, station, source, station]


def _set_waits(state: State, job: Job, waits: Reason | None) -> bool:
    if changed := waits != job.waits:
        job.waits, state.changes.shown[job.task.id] = waits, job
    return changed


def _obstacles(state: State) -> Obstacles:
    """A wall is a stopped carrier, one with no open lane ahead, or the place one was sent to."""
    if (control := state.traffic) is None:
        return Obstacles(state.closures)
    walls, net, closed = [], control.net, state.regions.closed_arcs
    for name, way in net.ways.items():
        agv = state.agvs[name]
        if agv.stopped or (closed and closed.issuperset(net.floor.exits[net.points(way)[-1]])):
            walls.append((name, tuple(net.pieces(way))))
        elif agv.sent_to:
            walls.append((name, (net.floor.point[agv.sent_to],)))
    return Obstacles(state.closures, tuple(walls))


def _reached(state: State, agv: Agv) -> set[int]:
    if state.traffic and (way := state.traffic.net.ways.get(agv.name)):
        return state.regions.reached_from(state.traffic.net.points(way)[-1])
    return state.regions.reached_from(forecast.station(state, agv))


def _regions_of_agvs(state: State) -> dict[str, int | None]:
    """A carrier works where it is if a shuttle is there, or else where it can get to the most."""
    regions: dict[str, int | None] = {}
    for name, agv in state.agvs.items():
        if not agv.unfit and (agv.job or not state.is_carrier(agv)):
            regions[name] = state.regions.of_station(
                agv.job.task.destination if agv.job else agv.station
            )
    shuttles = Counter(regions.get(name) for name in state.plant.fleet.shuttles)
    for agv in state.carriers:
        if not agv.unfit and not agv.job:
            reached = _reached(state, agv)
            here = state.regions.of_station(forecast.station(state, agv))
            choices = [here] * (here in shuttles) + [region for region, _ in shuttles.most_common()]
            regions[agv.name] = next((region for region in choices if region in reached), None)
    return regions
