"""All tasks, open and lately closed, and which of them holds each AGV's token."""

from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Standing, TaskStatus
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.store.entries import Store
from ahasp_planner.execution.tasks.job import Job, Run
from ahasp_planner.execution.tasks.steps import UNLOAD
from ahasp_planner.model import Timing
from ahasp_planner.model.checks import MAX_NUMBER

TASK = "task"
BATCHES = 10  # in each `max_wait`. Within a batch cost decides, so a long list is no queue.


class Attached(NamedTuple):
    job: Job
    run: Run


def jobs_in(store: Store) -> list[Job]:
    """The journal's tasks, in order of arrival."""
    return sorted(store.load(TASK, Job).values(), key=lambda job: job.arrival)


class Book:
    """`arrivals`, `edits` and `endings` are its versions. An edit is any order about a task."""

    def __init__(self, store: Store, clock: Clock, settings: Settings) -> None:
        self._store, self._clock, self._settings = store, clock, settings
        jobs = jobs_in(store)
        ended = sorted((job for job in jobs if job.outcome), key=lambda job: job.closed_at)
        self.open = {job.task.id: job for job in jobs if not job.outcome}
        self.closed = OrderedDict((job.task.id, job) for job in ended)
        self.done = sum(job.outcome is TaskStatus.DONE for job in ended)
        self.attached = {id: Attached(job, job.run) for id, job in self.open.items() if job.run}
        self.holding = {name: it for it in self.attached.values() for name in it.run.crew}
        self.arrivals = self.edits = self.endings = 0
        clock.recall(max((job.arrival for job in self.open.values()), default=0.0))

    def find(self, task_id: str) -> Job | None:
        return self.open.get(task_id) or self.closed.get(task_id)

    def standing(self, task_id: str) -> Standing:
        """Every task gets its turn. Cost alone would let cheaper tasks pass one for ever."""
        job = self.open[task_id]
        if job.standing is None:
            task, max_wait = job.task, self._settings.max_wait
            since = max(job.arrival, task.release, task.due or 0.0)
            turn = min(since - since % (max_wait / BATCHES) + max_wait, MAX_NUMBER)
            paced = replace(task, due=turn) if task.due is None else task
            job.standing = Standing(task, paced, turn)
        return job.standing

    def add(self, job: Job) -> None:
        self.open[job.task.id] = self._store.add((TASK, job.task.id), job)
        self.arrivals += 1

    def update(self, job: Job, changes: Mapping[str, Any]) -> None:
        job.updates = {**job.updates, **changes}
        job.derive_task()
        self.edits += 1

    def clear_failure(self, run: Run) -> None:
        run.set_failure("")
        self.edits += 1

    def note_plans(self, timings: Mapping[str, Timing]) -> None:
        for task_id, timing in timings.items():
            if (job := self.open[task_id]).planned is None:
                job.planned = timing

    def attach(self, job: Job, run: Run) -> Attached:
        """The task's transition takes its two tokens."""
        job.run = run
        attached = self.attached[job.task.id] = Attached(job, run)
        self.holding.update(dict.fromkeys(run.crew, attached))
        return attached

    def next_step(self, job: Job, run: Run) -> None:
        """The carrier's token passes on after DETACH, and the shuttle's at the end."""
        now = self._clock.now
        run.begin(now)
        if run.step is UNLOAD:
            run.actual = run.actual._replace(done=now, tardiness=job.task.tardiness(now))
            self.close(job, TaskStatus.DONE)
            return
        run.index, run.begun, run.finished = run.index + 1, False, ()
        if run.step is UNLOAD:
            del self.holding[run.nominal.carrier]

    def close(self, job: Job, outcome: TaskStatus) -> None:
        for name in job.run.crew if job.run else ():
            del self.holding[name]
        self.attached.pop(job.task.id, None)
        job.outcome, job.closed_at = outcome, self._clock.now
        self.closed[job.task.id] = self.open.pop(job.task.id)
        self.done += outcome is TaskStatus.DONE
        self.edits += outcome is not TaskStatus.DONE
        self.endings += 1

    def step_back(self, seconds: float) -> None:
        """Times that count from a task's arrival stay as far ahead as they were."""
        for job in self.open.values():
            job.arrival -= seconds
            job.derive_task()

    def forget_old_tasks(self) -> None:
        while self.closed:
            job = next(iter(self.closed.values()))
            recent = self._clock.now - job.closed_at <= self._settings.retention
            if recent and len(self.closed) <= self._settings.max_closed_tasks:
                return
            del self.closed[job.task.id]
            self.done -= job.outcome is TaskStatus.DONE
            self._store.drop((TASK, job.task.id))
