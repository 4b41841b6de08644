"""Which tasks get AGVs now, if many wait.

Adopting a plan takes time for each of its tasks, during which feedback waits. The far end of a long
plan would be made anew many times before it is reached, so those tasks stay in the queue.
"""

import heapq
import math
from itertools import islice

from ahasp_planner.execution import turns
from ahasp_planner.execution.state import State

TOP_UP = 0.75  # of a full horizon; with no more than that left, further tasks are taken in
RELEASED_SHARE = 0.25  # of it is for tasks that could start soonest, so that the fleet has work


def nearest(state: State, task_ids: list[str]) -> list[str]:
    """The most urgent of these tasks, in the order given. Of equal ones, the first are taken."""
    size, now = state.settings.horizon, state.now.clock
    if len(task_ids) <= size:
        return task_ids
    jobs, urgency = state.jobs, {}
    for task_id in task_ids:
        job = jobs[task_id]
        turn, due = job.turn or turns.turn(state, job), job.task.due
        # Negative once its turn has come. Plain numbers sort several times as fast as pairs.
        urgency[task_id] = turn - now - 1 if turn <= now else turn if due is None else due
    ranked = sorted(urgency, key=urgency.__getitem__)
    first = math.ceil(size * (1 - RELEASED_SHARE))
    rest, room = ranked[first:], size - first
    soonest = list(islice((id for id in rest if jobs[id].task.release <= now), room))
    if len(soonest) < room:
        soonest = heapq.nsmallest(room, rest, key=lambda id: jobs[id].task.release)
    chosen = {*ranked[:first], *soonest}
    chosen.update(filter(None, map(state.head, state.agvs)))  # a carrier may have set out for it
    return [task_id for task_id in task_ids if task_id in chosen]


def runs_low(state: State) -> bool:
    """Tasks were left out of the last search, and enough others have gone since."""
    return state.beyond_horizon and len(state.timings) <= TOP_UP * state.settings.horizon
