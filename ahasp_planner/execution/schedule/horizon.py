"""Which tasks get AGVs now, if many wait.

The far end of a long plan would be made anew many times before it is reached, and each plan is
published whole. So those tasks stay in the queue.
"""

import heapq
import math
from collections.abc import Iterable, Mapping
from itertools import islice

from ahasp_planner.execution.effects import Standing

TOP_UP = 0.75  # of a full horizon; with no more than that left, further tasks are taken in
RELEASED_SHARE = 0.25  # of it is for tasks that could start soonest, so that the fleet has work


def nearest(
    tasks: Mapping[str, Standing], size: int, now: float, begun: Iterable[str | None]
) -> list[Standing]:
    """The most urgent, in the order given, and the `begun`. Of equal ones, the first are taken."""
    if len(tasks) <= size:
        return list(tasks.values())
    # Negative once its turn has come. Plain numbers sort several times as fast as pairs.
    urgency = {
        task_id: turn - now - 1 if turn <= now else paced.due or 0.0
        for task_id, (_, paced, turn) in tasks.items()
    }
    ranked = sorted(urgency, key=urgency.__getitem__)
    first = math.ceil(size * (1 - RELEASED_SHARE))
    rest, room = ranked[first:], size - first
    soonest = list(islice((id for id in rest if tasks[id].task.release <= now), room))
    if len(soonest) < room:
        soonest = heapq.nsmallest(room, rest, key=lambda id: tasks[id].task.release)
    chosen = {*ranked[:first], *soonest, *begun}
    return [standing for task_id, standing in tasks.items() if task_id in chosen]
