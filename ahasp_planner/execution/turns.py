"""Every task gets its turn. Cost alone would let a stream of cheaper tasks pass one for ever."""

import math
from collections import defaultdict
from dataclasses import replace

from ahasp_planner.execution.job import Job
from ahasp_planner.execution.state import State
from ahasp_planner.model import Plan, Routes, Task, Timing
from ahasp_planner.model.checks import MAX_NUMBER

BATCHES = 10  # in each `max_wait`. Within a batch cost decides, so a long list is no queue.


def turn(state: State, job: Job) -> float:
    """The time from which the task goes ahead of all whose turn comes later."""
    if not job.turn:
        max_wait = state.settings.max_wait
        since = max(job.arrival, job.task.release, job.task.due or 0.0)
        job.turn = min(since - since % (max_wait / BATCHES) + max_wait, MAX_NUMBER)
    return job.turn


def paced(state: State, job: Job) -> Task:
    """The task as it is planned: with no due time of its own, it is due at its turn."""
    if job.paced is None:
        job.paced = replace(job.task, due=turn(state, job)) if job.task.due is None else job.task
    return job.paced


def next_turn(state: State) -> float:
    turns = (turn(state, state.jobs[task_id]) for task_id in state.timings)
    return min((time for time in turns if time > state.now.clock), default=math.inf)


def in_turn(state: State, plan: Plan[Timing]) -> Routes:
    """The plan's routes with equal tasks oldest first, and those whose turn has come in front.

    All routes follow one order of the tasks, so they cannot deadlock.
    """

    def rank(task_id: str) -> float:
        time = turn(state, state.jobs[task_id])
        return time if time <= state.now.clock else math.inf

    swaps = _oldest_first(state, plan)
    slots = {swaps.get(task_id, task_id): timing for task_id, timing in plan.tasks.items()}
    routes: dict[str, list[str]] = {agv: [] for agv in plan.routes}
    for task_id in sorted(slots, key=rank):
        for agv in slots[task_id].agvs:
            routes[agv].append(task_id)
    return routes


def _oldest_first(state: State, plan: Plan[Timing]) -> dict[str, str]:
    """Which task takes each one's place. One that its carrier has set out for stays."""
    trips = ((name, agv.command or agv.approach) for name, agv in state.agvs.items())
    begun = {
        trip.task_id
        for name, trip in trips
        if trip and trip.task_id in plan.routes.get(name, ())[:1]
    }
    equals: defaultdict[object, list[str]] = defaultdict(list)
    for task_id, job in state.jobs.items():  # in order of arrival
        if task_id in plan.tasks and task_id not in begun:
            task = job.task
            times = task.due, max(task.release, state.now.clock), task.unload_time
            equals[task.source, task.destination, task.weight, times].append(task_id)
    swaps: dict[str, str] = {}
    for by_age in equals.values():
        by_time = sorted(by_age, key=lambda task_id: plan.tasks[task_id].load)
        swaps.update(zip(by_time, by_age, strict=True))
    return swaps
