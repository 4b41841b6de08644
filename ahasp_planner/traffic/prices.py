"""Who should give way to whom: what it costs if a task ends a second later."""

from ahasp_planner.model import Plan, Problem, Timing
from ahasp_planner.traffic.timetable import EPSILON

RISK = 0.2  # of a task's weight: one that is on time on paper may not be so on the floor
LEAST = 1e-3  # no second is free


def delay_prices(problem: Problem, paper: Plan[Timing]) -> list[float]:
    """For each task its own lateness, and that of the tasks which it holds up in free flow."""
    held_up: dict[str, list[str]] = {id: [] for id in paper.tasks}
    last: dict[str, str] = {}  # each AGV's task so far
    for id, timing in paper.tasks.items():
        carrier, shuttle = last.get(timing.carrier), last.get(timing.shuttle)
        if carrier is not None and timing.depart <= paper.tasks[carrier].detached + EPSILON:
            held_up[carrier].append(id)
        elif shuttle is not None and timing.attach <= paper.tasks[shuttle].done + EPSILON:
            held_up[shuttle].append(id)
        last[timing.carrier] = last[timing.shuttle] = id
    share, prices = 1 - problem.objective.distance_weight, dict[str, float]()
    for id in reversed(held_up):
        own = share * problem.tasks_by_id[id].weight * (1.0 if paper.tasks[id].tardiness else RISK)
        prices[id] = max(own, LEAST) + sum(prices[other] for other in held_up[id])
    return [prices[task.id] for task in problem.tasks]
