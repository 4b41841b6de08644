"""Problems that the experiments make for themselves."""

from dataclasses import replace
from itertools import cycle, islice
from random import Random

from ahasp_planner.model import OpenSite, Problem, Robot, Station, TeamProblem, TeamTask

TEAM_FLEET = {"crane": 2, "lifter": 4, "truck": 6}  # the sizes are the paper's


def team_problem(tasks: int, seed: int) -> TeamProblem:
    """Tasks for two or three robots of different types, with due times that are hard to keep."""
    rng = Random(seed)
    stations = [Station(f"S{i}", rng.uniform(0, 100), rng.uniform(0, 60)) for i in range(30)]
    names = [station.name for station in stations]
    robots = {
        f"{kind}_{number + 1}": Robot(kind, rng.choice(names), speed)
        for (kind, count), speed in zip(TEAM_FLEET.items(), (0.8, 1.2, 1.5), strict=True)
        for number in range(count)
    }
    jobs = (
        TeamTask(
            f"T{number + 1}",
            rng.choice(names),
            dict.fromkeys(rng.sample(list(TEAM_FLEET), rng.randint(2, 3)), 1),
            duration=rng.uniform(20, 80),
            due=rng.uniform(100, 100 + 35 * tasks),
        )
        for number in range(tasks)
    )
    return TeamProblem(OpenSite(stations), robots, tuple(jobs))


def with_fleet(problem: Problem, carriers: int, shuttles: int) -> Problem:
    """The problem with so many AGVs, which start at the old ones' stations in turn."""
    agvs = {
        kind: {f"{kind}_{i}": at for i, at in enumerate(islice(cycle(old.values()), count))}
        for kind, old, count in (
            ("carriers", problem.fleet.carriers, carriers),
            ("shuttles", problem.fleet.shuttles, shuttles),
        )
    }
    return replace(problem, fleet=replace(problem.fleet, **agvs))


def repeated(problem: Problem, times: int) -> Problem:
    """The same work again and again, each round due after the last."""
    period = max(task.due or 0.0 for task in problem.tasks)
    tasks = (
        replace(task, id=f"{task.id}.{turn}", due=task.due and task.due + turn * period)
        for turn in range(times)
        for task in problem.tasks
    )
    return replace(problem, tasks=tuple(tasks))
