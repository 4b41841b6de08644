"""Small random plants with traffic, and a judge of tracks that knows nothing of pieces."""

import random
from itertools import combinations, product

import numpy as np

from ahasp_planner.model import Fleet, Lane, LaneSite, Objective, Problem, Station, Task, Traffic


def site_of(points, two_way=(), one_way=()):
    """Lanes are given as "A-B"."""
    ends = [text.split("-") for text in (*two_way, *one_way)]
    ends += [text.split("-")[::-1] for text in two_way]
    return LaneSite([Station(name, *at) for name, at in points.items()], [Lane(*e) for e in ends])


def random_plant(seed, tasks=8, carriers=3, slack=1.0):
    """Two aisles with rungs. Some lanes are one-way or slow, and two cross with no node."""
    rng, columns = random.Random(seed), max(4, carriers)
    pitch, width = rng.choice([4, 5.5, 7]), rng.choice([4, 6.5])
    stations, lanes = [], []

    def join(a, b, both=True):
        speed = rng.choice([None, None, None, 0.6])
        lanes.extend([Lane(a, b, speed=speed), Lane(b, a, speed=speed)][: 1 + both])

    ring = rng.random() < 0.3
    for i in range(columns):
        rows = {"K": -3, "A": 0, "B": width, "C": width + 3}
        stations += [Station(f"{row}{i}", i * pitch, y) for row, y in rows.items()]
        join(f"K{i}", f"A{i}")
        join(f"B{i}", f"C{i}")
        if i in (0, columns - 1) or rng.random() < 0.4:
            join(f"A{i}", f"B{i}")
        if i:
            join(f"A{i - 1}", f"A{i}", not ring)
            join(f"B{i}", f"B{i - 1}", not ring)
    if rng.random() < 0.5:
        join("A1", "B2")
        join("B1", "A2")
    used = [f"{row}{i}" for row, i in product("CCB", range(columns))]
    fleet = Fleet(
        {f"carrier_{i + 1}": f"K{i}" for i in range(carriers)},
        {f"shuttle_{i + 1}": rng.choice(used) for i in range(carriers + 1)},
        unload_time=rng.choice([0, 20]),
    )
    horizon = slack * 100 * tasks / carriers
    jobs = tuple(
        Task(
            f"T{i + 1}",
            *rng.choices(used, k=2),
            due=100 + rng.uniform(0, horizon),
            release=rng.choice([0, 0, rng.uniform(0, horizon / 2)]),
        )
        for i in range(tasks)
    )
    traffic = Traffic(
        rng.choice([0.4, 0.8]),
        tuple(f"K{i}" for i in range(columns)),
        rng.choice([1.0, 2.0, 2.0, "lane"]),
        rng.choice([(), (("B1", "B2"),)]),
    )
    objective = Objective(rng.choice([0, 0.4, 0.4, 1]))
    return Problem(LaneSite(stations, lanes), fleet, jobs, objective, traffic)


def position(track, times):
    keys = [(time, v) for v in track for time in (v.arrive, v.depart) if time is not None]
    return np.interp(times, [time for time, _ in keys], [complex(v.x, v.y) for _, v in keys])


def closest_approach(tracks):
    """The least distance between two carriers that are on the floor, at any moment."""
    least = np.inf
    for pair in combinations(tracks.values(), 2):
        times = np.unique([t for track in pair for v in track for t in (v.arrive, v.depart or 0)])
        times = times[times >= max(track[0].arrive for track in pair)]
        times = np.append(times, times[-1] + 1)
        gaps = position(pair[0], times) - position(pair[1], times)
        steps = np.diff(gaps)
        shares = -(steps.conj() * gaps[:-1]).real / np.maximum(np.abs(steps) ** 2, 1e-18)
        least = min(least, np.abs(gaps[:-1] + np.clip(shares, 0, 1) * steps).min())
    return least
