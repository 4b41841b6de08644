"""A plan as each AGV lives it: one step after another. The figures and pictures all start here."""

from itertools import pairwise
from typing import NamedTuple

from ahasp_planner.model import AnyProblem, Free, Plan, Problem, TeamProblem, TeamTiming, Timing

AnyPlan = Plan[Timing | TeamTiming]


class Step(NamedTuple):
    """One `phase` of a task, which takes an AGV from the station `origin` to `target`."""

    phase: str
    start: float
    end: float
    origin: str
    target: str


class Turn(NamedTuple):
    """An AGV's part in one task. Before its steps it waits `wait` seconds for a partner.

    `joined` is when the task's AGVs come together, and its transition takes their tokens.
    """

    task: str
    wait: float
    joined: float
    steps: tuple[Step, ...]

    @property
    def start(self) -> float:
        return self.steps[0].start

    @property
    def end(self) -> float:
        return self.steps[-1].end


def timeline(problem: AnyProblem, plan: AnyPlan) -> dict[str, list[Turn]]:
    """Each AGV's turns in the order of its route. A wait that a release forces is not counted."""
    turns: dict[str, list[Turn]] = {}
    for agv, free in problem.starts.items():
        turns[agv] = []
        for task in plan.routes.get(agv, ()):
            timing = plan.tasks[task]
            if isinstance(timing, Timing):
                assert isinstance(problem, Problem)
                steps = _pair_steps(problem, task, timing, agv)
                joined, begun = timing.attach, timing.load
            else:
                assert isinstance(problem, TeamProblem)
                steps = _team_steps(problem, task, timing, agv, free.station)
                joined = begun = timing.start
            wait = min(steps[0].start - free.time, begun - problem.tasks_by_id[task].release)
            turns[agv].append(Turn(task, max(0.0, wait), joined, steps))
            free = Free(steps[-1].target, steps[-1].end)
    return turns


def lateness(problem: AnyProblem, plan: AnyPlan) -> dict[str, float]:
    """The tasks that end after their due time and by how many seconds, whatever their weight."""
    return {
        task.id: plan.tasks[task.id].done - task.due
        for task in problem.tasks
        if task.due is not None and plan.tasks[task.id].done > task.due
    }


def _pair_steps(problem: Problem, task_id: str, timing: Timing, agv: str) -> tuple[Step, ...]:
    task = problem.tasks_by_id[task_id]
    moments = (
        ("approach", timing.depart, timing.origin),
        ("attach", timing.attach, timing.meeting),
        ("retrieve", timing.retrieve, timing.meeting),
        ("load", timing.load, task.source),
        ("deliver", timing.deliver, task.source),
        ("detach", timing.detach, task.destination),
        ("unload", timing.detached, task.destination),
        ("done", timing.done, task.destination),
    )
    steps = tuple(
        Step(phase, start, end, origin, target)
        for (phase, start, origin), (_, end, target) in pairwise(moments)
    )
    return steps[:-1] if agv == timing.carrier else steps[1:]


def _team_steps(
    problem: TeamProblem, task_id: str, timing: TeamTiming, robot: str, origin: str
) -> tuple[Step, ...]:
    """A robot dwells where it is and arrives just in time, as a carrier does."""
    at = problem.tasks_by_id[task_id].at
    travel = problem.site.distance(origin, at) / problem.robots[robot].speed
    return (
        Step("approach", timing.start - travel, timing.start, origin, at),
        Step("work", timing.start, timing.done, at, at),
    )
