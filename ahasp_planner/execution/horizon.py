"""Which tasks get AGVs now, if many wait.

Adopting a plan takes time for each of its tasks, during which feedback waits. The far end of a long
plan would be made anew many times before it is reached, so those tasks stay in the queue.
"""

import heapq
import math

from ahasp_planner.execution import turns
from ahasp_planner.execution.state import State

TOP_UP = 0.75  # of a full horizon; with no more than that left, further tasks are taken in
RELEASED_SHARE = 0.25  # of it is for tasks that could start soonest, so that the fleet has work


def nearest(state: State, task_ids: list[str]) -> list[str]:
    """The most urgent of these tasks, in the order given. Of equal ones, the first are taken."""
    size, now = state.settings.horizon, state.now.clock
    if len(task_ids) <= size:
        return task_ids

    def urgency(task_id: str) -> tuple[float, float]:
        job = state.jobs[task_id]
        turn = turns.turn(state, job)
        return turn if turn <= now else math.inf, turn if job.task.due is None else job.task.due

    ranked = sorted(task_ids, key=urgency)
    chosen = set(ranked[: math.ceil(size * (1 - RELEASED_SHARE))])
    rest = ranked[len(chosen) :]
    chosen.update(
        heapq.nsmallest(
            size - len(chosen), rest, key=lambda id: max(state.jobs[id].task.release, now)
        )
    )
    chosen.update(filter(None, map(state.head, state.agvs)))  # a carrier may have set out for it
    return [task_id for task_id in task_ids if task_id in chosen]


def runs_low(state: State) -> bool:
    """Tasks were left out of the last search, and enough others have gone since."""
    return state.beyond_horizon and len(state.timings) <= TOP_UP * state.settings.horizon
