"""Small random problems and routes, each made from a seed."""

import random

from hypothesis import strategies

from ahasp_planner.model import (
    Fleet,
    MatrixSite,
    Objective,
    OpenSite,
    Problem,
    Robot,
    Station,
    Task,
    TeamProblem,
    TeamTask,
)

seeds = strategies.integers(0, 2**31 - 1)


def random_site(rng, size=6):
    """An open floor, or an asymmetric matrix that breaks the triangle inequality."""
    stations = [Station(f"S{i}", rng.uniform(0, 60), rng.uniform(0, 40)) for i in range(size)]
    if rng.random() < 0.5:
        return OpenSite(stations)
    rows = [[rng.uniform(1, 60) * (a != b) for b in stations] for a in stations]
    return MatrixSite(stations, rows, has_coordinates=True)


def _times(rng, horizon):
    return {
        "due": rng.choice([None, rng.uniform(0, horizon), rng.uniform(0, horizon)]),
        "release": rng.choice([0, rng.uniform(0, horizon / 2)]),
        "weight": rng.choice([1, rng.uniform(0, 5)]),
    }


def random_problem(seed, tasks=6, carriers=2, shuttles=3):
    rng = random.Random(seed)
    site = random_site(rng)
    names = list(site.stations)
    fleet = Fleet(
        {f"carrier_{i + 1}": rng.choice(names) for i in range(carriers)},
        {f"shuttle_{i + 1}": rng.choice(names) for i in range(shuttles)},
        unload_time=rng.choice([0, 20]),
    )
    jobs = tuple(
        Task(
            f"T{i + 1}",
            rng.choice(names),
            rng.choice(names),
            unload_time=rng.choice([None, rng.uniform(0, 90)]),
            **_times(rng, 120 * tasks / carriers),
        )
        for i in range(tasks)
    )
    return Problem(site, fleet, jobs, Objective(rng.choice([0, 0.4, 0.4, 1])))


def random_team_problem(seed, tasks=6, robots=(2, 2, 1)):
    rng = random.Random(seed)
    site = random_site(rng)
    names = list(site.stations)
    counts = {f"type{i}": count for i, count in enumerate(robots)}
    crew = {
        f"{kind}_{i + 1}": Robot(kind, rng.choice(names), rng.uniform(0.5, 2))
        for kind, count in counts.items()
        for i in range(count)
    }
    jobs = []
    for i in range(tasks):
        kinds = rng.sample(list(counts), rng.randint(1, len(counts)))
        needs = {kind: rng.randint(1, min(2, counts[kind])) for kind in kinds}
        times = _times(rng, 60 * tasks)
        jobs.append(
            TeamTask(f"T{i + 1}", rng.choice(names), needs, duration=rng.uniform(0, 50), **times)
        )
    objective = Objective(rng.choice([0, 0.4, 1]), rng.random() < 0.5)
    return TeamProblem(site, crew, tuple(jobs), objective)


def random_routes(problem, seed, deadlock_free=True):
    """Routes that give each task its AGVs. Unless `deadlock_free`, each has its own order."""
    rng = random.Random(seed)
    routes = {agv: [] for agv in problem.starts}
    for task in rng.sample(list(problem.tasks_by_id), len(problem.tasks)):
        for kind, count in problem.needs(task).items():
            for agv in rng.sample([a for a in routes if problem.kinds[a] == kind], count):
                routes[agv].append(task)
    if not deadlock_free:
        for route in routes.values():
            rng.shuffle(route)
    return routes
