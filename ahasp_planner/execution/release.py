"""The interlocks: a command goes out only when feedback has confirmed all that it depends on."""

from ahasp_planner.execution import feedback, forecast, health
from ahasp_planner.execution.effects import CommandType
from ahasp_planner.execution.state import Agv, Job, Run, State
from ahasp_planner.execution.steps import approach
from ahasp_planner.model import Timing

TOLERANCE = 1e-6  # seconds; sums of the same times in another order differ by rounding


def advance(state: State, agv: Agv) -> None:
    """Release whatever the AGV's state allows, for itself or for the carrier that it waits for."""
    if state.paused:
        return
    if agv.job and agv.job.run:
        _release_step(state, agv.job, agv.job.run)
    elif agv.command and agv.orphaned and _is_ready(agv):
        state.set_command(agv, agv.command)
    if task_id := state.head(agv.name):
        _start(state, state.jobs[task_id], state.timings[task_id])


def _start(state: State, job: Job, planned: Timing) -> None:
    """Send the carrier to the shuttle, or fire the task's transition."""
    task = job.task
    carrier, shuttle = state.agvs[planned.carrier], state.agvs[planned.shuttle]
    if state.head(carrier.name) != task.id or not _is_free(carrier) or not shuttle.trusted:
        return
    shuttle_is_next = state.head(shuttle.name) == task.id
    if shuttle_is_next:
        free = {agv.name: forecast.free(state, agv) for agv in (carrier, shuttle)}
        timing = state.plant.timing(task, carrier.name, shuttle.name, free)
    elif state.timings_stale or planned.origin != carrier.station:
        return
    else:  # a long way may have to begin before the shuttle has even started its previous task
        timing = planned
    if not _has_come(state, timing.depart):
        return
    if carrier.station != timing.meeting:
        state.set_command(carrier, approach(task, timing))
        state.changes.shown[task.id] = job
    elif shuttle_is_next and _is_free(shuttle):
        _fire(state, job, timing, planned)


def _fire(state: State, job: Job, timing: Timing, planned: Timing) -> None:
    """The transition takes its two tokens, and ATTACH goes to both AGVs."""
    carrier, actual = state.agvs[timing.carrier], timing
    if trip := carrier.approach:
        distance = timing.distance + trip.distance
        actual = timing._replace(origin=trip.origin, depart=trip.depart, distance=distance)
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
    if step.type is CommandType.LOAD and not _has_come(state, job.task.release):
        return
    origin, station = step.way(job.task, run.nominal)
    if step.type is CommandType.MOVE and origin == station:
        feedback.finish_step(state, job, run)
        health.assess(state, crew[0])
        _release_step(state, job, run)
        return
    feedback.begin_step(state, run)
    for agv in actors:
        command = step.command(job.task, run.nominal, agv.name)
        if agv.report and agv.report.station == agv.station:  # it may have stopped on the way
            command = command._replace(origin=agv.station)
        state.set_command(agv, command)
    state.changes.jobs[job.task.id] = job
    state.changes.agvs.update((agv.name, agv) for agv in crew)


def _is_ready(agv: Agv) -> bool:
    return agv.trusted and agv.idle and not agv.unfit


def _is_free(agv: Agv) -> bool:
    return not agv.job and not agv.command and _is_ready(agv)


def _has_come(state: State, time: float) -> bool:
    if time <= state.now.clock + TOLERANCE:
        return True
    state.wake_at = min(state.wake_at, time)
    return False
