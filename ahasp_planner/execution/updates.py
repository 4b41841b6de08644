"""Changes to a task that is already accepted."""

from dataclasses import fields, replace

from ahasp_planner.execution.closures import CLOSED_LENGTH
from ahasp_planner.execution.effects import Code, Reply
from ahasp_planner.execution.events import Request, Update
from ahasp_planner.execution.job import Job, Run
from ahasp_planner.execution.orders import give_another_chance, refusal_of, unknown_task
from ahasp_planner.execution.state import State
from ahasp_planner.execution.steps import DELIVER, DETACH, STEPS
from ahasp_planner.model import Free, InputError
from ahasp_planner.model.checks import unknown

FIELDS = tuple(field.name for field in fields(Request) if field.name != "id")
ONCE_ATTACHED = ("due", "weight", "destination")
_STATIONS = ("source", "destination")
_TWINS = {"due": "due_in", "due_in": "due", "release": "release_in", "release_in": "release"}


def update(state: State, order: Update) -> Reply:
    job = state.find(order.task_id)
    if job is None:
        return unknown_task(order.task_id)
    if not order.changes:
        return Reply(Code.INVALID, f"names nothing to change: give any of {', '.join(FIELDS)}")
    if wrong := [key for key in order.changes if key not in FIELDS]:
        return Reply(Code.INVALID, unknown("field", wrong[0], FIELDS))
    for key, value in order.changes.items():
        if isinstance(value, str) != (key in _STATIONS) or (value is None and key == "weight"):
            return Reply(
                Code.INVALID, f"{key}: must be a {'name' if key in _STATIONS else 'number'}"
            )
    # A time takes the place of a delay, and the other way round.
    changes = {_TWINS[key]: None for key in order.changes if key in _TWINS} | dict(order.changes)
    for key in _STATIONS:
        if isinstance(station := changes.get(key), str):
            changes[key] = state.plant.site.name_of(station)
    try:
        task = replace(job.wanted, **changes).task(job.arrival)  # type: ignore[arg-type]
    except InputError as error:
        return Reply(Code.INVALID, str(error))
    changed = [key for key, value in vars(task).items() if value != getattr(job.task, key)]
    if not changed:
        return Reply(Code.OK, "is so already")
    if job.outcome:
        return Reply(Code.WRONG_STATUS, f"already {job.outcome.name}")
    if refusal := refusal_of(state, task) or (job.run and _too_late(state, job.run, changed)):
        return refusal
    job.updates |= changes
    job.derive_task()
    state.changes.jobs[task.id] = job
    state.changes.updated = task.id
    state.too_far.discard(task.id)
    if job.run and "destination" in changed:
        _redirect(state, job, job.run)
    elif changed != ["due"] and changed != ["weight"]:
        state.unschedule(task.id)
    state.timings_stale = True
    state.want_search()
    state.check_trips()
    return Reply(Code.OK, f"changed its {' and '.join(changed)}")


def _too_late(state: State, run: Run, changed: list[str]) -> Reply | None:
    if fixed := [key for key in changed if key not in ONCE_ATTACHED]:
        return Reply(Code.WRONG_STATUS, f"already attached, so its {fixed[0]} cannot change")
    if "destination" not in changed or run.index < STEPS.index(DETACH):
        return None
    coupled = all(not a.command and a.report and a.report.attached_to for a in state.crew(run))
    if run.step is DETACH and coupled and not run.finished:
        return None
    return Reply(Code.WRONG_STATUS, "already detaching, so its destination cannot change")


def _redirect(state: State, job: Job, run: Run) -> None:
    """What was released is driven to its end, and the carrier goes on from there."""
    old = run.nominal
    free = dict.fromkeys(old.agvs, Free(old.meeting, old.attach))
    run.nominal = state.nominal.timing(job.task, old.carrier, old.shuttle, free)
    if run.nominal.distance >= CLOSED_LENGTH:  # it will wait, and then take the usual way
        run.nominal = state.plant.timing(job.task, old.carrier, old.shuttle, free)
    if not state.traffic:
        distance = run.actual.distance + run.nominal.distance - old.distance
        run.actual = run.actual._replace(distance=distance)
    if run.step is DETACH:
        run.index, run.begun, run.failure = STEPS.index(DELIVER), True, ""
        for agv in state.crew(run):
            give_another_chance(state, agv)
    if run.step is DELIVER:
        run.finished = []
