"""The on-site policy: earliest due date first, with bidding."""

from ahasp_planner.model import AnyProblem
from ahasp_planner.search._core import Construction, Schedule
from ahasp_planner.search.budget import Budget
from ahasp_planner.search.outcome import Outcome, Start


def search(problem: AnyProblem, budget: Budget, start: Start) -> Outcome:
    """Append the tasks that `start` lacks in due order, each to the AGVs that bid the least."""
    schedule = Schedule(problem, start.routes, start.sequence)
    Construction(schedule).dispatch()
    return Outcome(schedule.routes)
