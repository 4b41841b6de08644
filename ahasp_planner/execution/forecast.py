"""When the work under way is expected to end."""

from ahasp_planner.execution.state import Agv, Job, Run, State
from ahasp_planner.execution.steps import STEPS
from ahasp_planner.model import Free, Timing


def lag(state: State, run: Run) -> float:
    """How much later than its nominal times the rest of an attached task will be."""
    start = getattr(run.actual, run.step.start) if run.begun else state.now.clock
    end = _end(state, start, run.step.duration(run.nominal))
    return float(end - getattr(run.nominal, run.step.end))


def timing(state: State, job: Job, run: Run) -> Timing:
    """An attached task's times: the actual ones so far, then the expected ones."""
    late = lag(state, run)
    times = {step.end: getattr(run.nominal, step.end) + late for step in STEPS[run.index :]}
    if not run.begun:
        times[run.step.start] = state.now.clock
    return run.actual._replace(**times, tardiness=job.task.tardiness(times["done"]))


def free(state: State, agv: Agv) -> Free:
    """Where and when the AGV will be free for its next task."""
    if agv.job and (run := agv.job.run):
        end = run.nominal.detached if agv.name == run.nominal.carrier else run.nominal.done
        return Free(agv.job.task.destination, end + lag(state, run))
    if move := agv.command:
        return Free(move.station, _end(state, move.planned_start, move.planned_duration))
    return Free(agv.station, state.now.clock)


def _end(state: State, start: float, duration: float) -> float:
    """An overdue step may end at any moment. `start` is ahead if the clock has jumped back."""
    return max(state.now.clock, min(start, state.now.clock) + duration)
