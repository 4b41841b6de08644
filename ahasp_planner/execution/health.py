"""Which tasks are blocked and which AGVs get no new work. Both follow from the latest reports."""

from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.effects import Code, Reason
from ahasp_planner.execution.evidence import fault_of
from ahasp_planner.execution.job import Run
from ahasp_planner.execution.state import State


def assess(state: State, agv: Agv) -> None:
    """Bring `hold`, `stopped` and `unfit` up to date for an AGV, its task and its partner."""
    if (job := agv.job) and (run := job.run):
        if (hold := _hold(state, run)) != run.hold:
            run.hold = hold
            state.changes.shown[job.task.id] = job
        cause = hold or job.waits
        words = f"is held by {job.task.id}: {cause.message}" if cause else ""
        for member in state.crew(run):
            _set(state, member, bool(hold), words)
    else:
        fault = fault_of(state, agv)
        _set(state, agv, bool(fault), fault.message if fault else "")


def low_battery(state: State, agv: Agv) -> str:
    """Why the AGV's battery keeps it from work, with no end in sight."""
    if (charging := state.plant.charging) is None or agv.level is None:
        return ""
    if state.is_carrier(agv):
        waits = agv.charge_to and not agv.charger
        return f"waits for a charger, at {agv.level:.0%}" if waits else ""
    return f"is under the reserve, at {agv.level:.0%}" if agv.level < charging.reserve else ""


def _hold(state: State, run: Run) -> Reason | None:
    if run.failure:
        return Reason(Code.STEP_FAILED, run.failure)
    for agv in state.crew(run):
        if fault := fault_of(state, agv):
            return Reason(fault.code, f"{agv.name} {fault.message}")
    return None


def _set(state: State, agv: Agv, stopped: bool, cause: str) -> None:
    unfit = cause or _off_duty(state, agv)
    if bool(unfit) != bool(agv.unfit):
        # A stopped AGV holds up nobody else: its tasks go back to the queue at once.
        for task_id in list(state.routes[agv.name]):
            state.unschedule(task_id)
            state.timings_stale = True
        state.want_search()
    if stopped != agv.stopped and state.is_carrier(agv):
        state.want_lay()
    agv.stopped, agv.unfit = stopped, unfit
    agv.undisturbed &= not stopped


def _off_duty(state: State, agv: Agv) -> str:
    if not agv.available:
        return "was taken out of service"
    return f"was sent to {agv.sent_to}" if agv.sent_to else low_battery(state, agv)
