"""The interlocks: a command goes out only when feedback has confirmed all that it depends on."""

from ahasp_planner.execution import charging, forecast, health, progress, reach, stretches
from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.execution.job import Job, Run
from ahasp_planner.execution.state import State
from ahasp_planner.execution.steps import approach
from ahasp_planner.model import Timing


def advance(state: State, agv: Agv) -> None:
    """Release whatever the AGV's state allows, for itself or for the carrier that it waits for.

    With traffic, the MOVEs are left to `stretches`.
    """
    if agv.job and agv.job.run:
        _release_step(state, agv.job, agv.job.run)
    elif agv.command and agv.orphaned and _can_go(agv):
        state.set_command(agv, None if agv.command.blocks else agv.command)  # those go as one
        agv.undisturbed = False
    elif agv.errand and not agv.command and _can_go(agv):
        _run_errand(state, agv)
    if task_id := state.head(agv.name):
        _start(state, state.jobs[task_id], state.timings[task_id])


def _run_errand(state: State, agv: Agv) -> None:
    way = state.traffic.net.ways[agv.name] if state.traffic else None
    if forecast.station(state, agv) != agv.errand:
        if not way:
            _move(state, agv, Command(0, CommandType.MOVE, "", "", agv.station, agv.errand, 0, 0))
    elif not agv.sent_to and not (way and state.traffic and not state.traffic.net.stays(way)):
        charging.release(state, agv)


def _start(state: State, job: Job, planned: Timing) -> None:
    """Send the carrier to the shuttle, or fire the task's transition."""
    task, control = job.task, state.traffic
    carrier, shuttle = state.agvs[planned.carrier], state.agvs[planned.shuttle]
    if state.head(carrier.name) != task.id or not _is_free(carrier) or not shuttle.trusted:
        return
    if control and not stretches.is_at_stop(control, carrier, task.id, "attach"):
        return
    shuttle_is_next = state.head(shuttle.name) == task.id
    if shuttle_is_next:
        free = {agv.name: forecast.free(state, agv) for agv in (carrier, shuttle)}
        timing = state.expected.timing(task, carrier.name, shuttle.name, free)
    elif state.timings_stale or planned.origin != carrier.station:
        return
    else:  # a long way may have to begin before the shuttle has even started its previous task
        timing = planned
    if not state.has_come(timing.depart) or not charging.may_set_out(state, carrier):
        return
    if (forecast.station(state, carrier) if control else carrier.station) != timing.meeting:
        if not control:
            _move(state, carrier, approach(task, timing))
            state.changes.shown[task.id] = job
    elif shuttle_is_next and _is_free(shuttle):
        _fire(state, job, state.nominal.timing(task, carrier.name, shuttle.name, free), planned)


def _fire(state: State, job: Job, timing: Timing, planned: Timing) -> None:
    """The transition takes its two tokens, and ATTACH goes to both AGVs."""
    carrier, actual = state.agvs[timing.carrier], timing
    if state.traffic:
        stretches.pass_stop(state.traffic, carrier)
        actual = timing._replace(distance=0.0)  # it grows with each stretch
    if trip := carrier.approach:
        distance = actual.distance + trip.distance
        actual = actual._replace(origin=trip.origin, depart=trip.depart, distance=distance)
    state.unschedule(job.task.id)
    job.run = Run(timing, actual)
    job.run.expected_end = planned.done
    carrier.approach = None
    for agv in state.crew(job.run):
        agv.job = job
    _release_step(state, job, job.run)


def _release_step(state: State, job: Job, run: Run) -> None:
    crew, step = state.crew(run), run.step
    actors = [agv for agv in crew if agv.name in run.unfinished and not agv.command]
    if not actors or run.hold or not all(agv.trusted and not agv.orphaned for agv in crew):
        return
    if step.type is CommandType.LOAD and not state.has_come(job.task.release):
        return
    if step.type is CommandType.MOVE and _has_arrived(state, job, run, crew[0]):
        progress.finish_step(state, job, run)
        health.assess(state, crew[0])
        _release_step(state, job, run)
        return
    if step.type is not CommandType.MOVE:
        for agv in actors:
            state.set_command(agv, step.command(job.task, run.nominal, agv.name))
    elif not state.traffic:
        _move(state, crew[0], step.command(job.task, run.nominal, crew[0].name))
    if not run.begun or actors[0].command:
        progress.begin_step(state, run)
        state.changes.jobs[job.task.id] = job
        state.changes.agvs.update((agv.name, agv) for agv in crew)


def _has_arrived(state: State, job: Job, run: Run, carrier: Agv) -> bool:
    if control := state.traffic:
        if arrived := stretches.is_at_stop(control, carrier, job.task.id, run.step.end):
            stretches.pass_stop(control, carrier)
        return arrived
    return not carrier.last_move and carrier.station == run.step.way(job.task, run.nominal)[1]


def _move(state: State, carrier: Agv, move: Command) -> None:
    """Without traffic, a MOVE is the whole way from where the carrier stands, if one is open."""
    assert carrier.report
    site, resumed = state.nominal.site, not carrier.report.station
    if resumed:  # it must go on along the way that it is on
        move = carrier.last_move or move
    else:
        origin = carrier.station if carrier.report.station == carrier.station else move.origin
        if (
            state.closures
            and origin != move.station
            and not reach.can_drive(state, carrier, move.station)
        ):
            return
        seconds = site.travel_time(origin, move.station, state.plant.fleet.speed)
        path = site.path(origin, move.station) if state.closures else ()
        move = move._replace(origin=origin, planned_duration=seconds, path=path)
    state.set_command(carrier, move)
    carrier.last_move = move
    carrier.undisturbed &= not resumed


def _can_go(agv: Agv) -> bool:
    return agv.trusted and agv.idle and not agv.stopped


def _is_free(agv: Agv) -> bool:
    return not (agv.job or agv.command or agv.errand or agv.unfit) and _can_go(agv)
