"""An attached task's way through its steps. This alone moves tokens on."""

from typing import Any

from ahasp_planner.execution import evidence
from ahasp_planner.execution.effects import TaskStatus
from ahasp_planner.execution.job import Job, Run
from ahasp_planner.execution.state import State
from ahasp_planner.execution.steps import UNLOAD


def begin_step(state: State, run: Run) -> None:
    if not run.begun:
        start: dict[str, Any] = {run.step.start: state.now.clock}
        run.actual, run.begun = run.actual._replace(**start), True


def confirm_step(state: State, job: Job, run: Run) -> None:
    """A step ends when all its AGVs have completed it, and their reports show its result."""
    heard = all(state.agvs[name].trusted for name in run.finished)
    if not run.unfinished and heard and not evidence.unconfirmed(state, job, run):
        finish_step(state, job, run)


def finish_step(state: State, job: Job, run: Run) -> None:
    """Go on to the next step. The carrier's token passes on after DETACH, the shuttle's last."""
    crew = state.crew(run)
    begin_step(state, run)
    for agv in crew:
        agv.station = run.step.way(job.task, run.nominal)[1]
    if run.step is UNLOAD:
        now = state.now.clock
        run.actual = run.actual._replace(done=now, tardiness=job.task.tardiness(now))
        state.close(job, TaskStatus.DONE)
    else:
        run.index, run.begun, run.finished = run.index + 1, False, []
        state.changes.jobs[job.task.id] = job
        if run.step is UNLOAD:
            state.agvs[run.nominal.carrier].job = None
            state.changes.marking = True
    for agv in crew:
        state.changes.agvs[agv.name] = agv
        # Its report may date from before its partner finished. Let the next one decide.
        if evidence.contradiction(state, agv):
            agv.trusted = False
