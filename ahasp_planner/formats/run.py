"""What a journal says about a real run: planned against actual."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ahasp_planner.execution.effects import TaskStatus
from ahasp_planner.execution.journal import read_records
from ahasp_planner.execution.schedule.pace import Pace
from ahasp_planner.execution.store.entries import Store
from ahasp_planner.execution.tasks.book import jobs_in
from ahasp_planner.execution.tasks.steps import STEPS
from ahasp_planner.history.archive import path_beside
from ahasp_planner.history.holds import read_holds
from ahasp_planner.model import Plan, Problem, Timing
from ahasp_planner.model.checks import in_file

_TIMES = ("depart", "attach", *(step.end for step in STEPS))


class Run(NamedTuple):
    """The tasks that are DONE, with times from the first one's request.

    `planned` has each task as it was first scheduled. In `actual`, a wait counts towards the step
    before it, and the `holds` are the faults in the history beside the journal.
    """

    problem: Problem
    planned: Plan[Timing]
    actual: Plan[Timing]


def read_run(journal_path: str | Path, plant: Problem) -> Run:
    """Raises `InputError` if the journal cannot be read, or is not from this plant."""
    jobs = jobs_in(Store(read_records(Path(journal_path))))
    done = [(job, job.run.actual) for job in jobs if job.run and job.outcome is TaskStatus.DONE]
    zero = min((job.arrival for job, _ in done), default=0.0)
    tasks = tuple(
        replace(
            job.task,
            due=None if job.task.due is None else max(0.0, job.task.due - zero),
            release=max(job.task.release, job.arrival) - zero,
        )
        for job, _ in done
    )
    with in_file(journal_path, "is not from this plant: "):
        problem = replace(plant, tasks=tasks)
        planned = {job.task.id: _shifted(job.planned or actual, zero) for job, actual in done}
        happened = {job.task.id: _shifted(actual, zero) for job, actual in done}
        holds = read_holds(path_beside(Path(journal_path)), zero)
        holds = {name: its for name, its in holds.items() if name in plant.starts}
        held = replace(problem.plan_of(happened), holds=holds or None)
        return Run(problem, problem.plan_of(planned), held)


def read_pace(journal_path: str | Path) -> dict[str, float]:
    """The learned factor on each kind of step's time, or nothing if no step was measured."""
    pace = Pace(Store(read_records(Path(journal_path))))
    return pace.factors if any(its.samples for its in pace.estimates.values()) else {}


def _shifted(timing: Timing, zero: float) -> Timing:
    times: dict[str, Any] = {key: getattr(timing, key) - zero for key in _TIMES}
    return timing._replace(**times)
