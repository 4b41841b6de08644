"""Random small floors: trees, rings, one-way grids, and lanes that cross with no node."""

import cmath
import math
import random
from dataclasses import replace
from itertools import pairwise

from ahasp_planner.model import (
    Charging,
    Fleet,
    InputError,
    Lane,
    LaneSite,
    Problem,
    Station,
    Task,
    Traffic,
)
from ahasp_planner.traffic.laying import checked
from ahasp_planner.traffic.parking import propose


def both_ways(*names):
    return [Lane(*ends) for a, b in pairwise(names) for ends in ((a, b), (b, a))]


def tree(rng):
    points, lanes = {"J0": 0j}, []
    for number in range(1, rng.randint(3, 7)):
        parent = rng.choice(list(points))
        points[f"J{number}"] = points[parent] + cmath.rect(rng.uniform(3, 10), rng.uniform(0, 7))
        lanes += both_ways(parent, f"J{number}")
    return points, lanes


def ring(rng):
    count, radius = rng.randint(4, 8), rng.uniform(4, 10)
    points = {f"J{n}": cmath.rect(radius, math.tau * n / count) for n in range(count)}
    names = [*points, "J0"]
    one_way = [Lane(*ends) for ends in pairwise(names)]
    return points, rng.choice([one_way, one_way, both_ways(*names)])


def one_way_grid(rng):
    """Two aisles in opposite directions, and cross aisles that take turns."""
    columns, step = rng.choice([2, 4]), rng.uniform(4, 8)
    points = {f"J{x}{y}": complex(x, y) * step for x in range(columns) for y in (0, 1)}
    lanes = [Lane(f"J{x}{1 - x % 2}", f"J{x}{x % 2}") for x in range(columns)]
    for x in range(columns - 1):
        lanes += [Lane(f"J{x}0", f"J{x + 1}0"), Lane(f"J{x + 1}1", f"J{x}1")]
    return points, lanes


def crossings(rng):
    """A round trip through random points, which crosses itself anywhere."""
    points = {f"J{n}": complex(rng.uniform(0, 16), rng.uniform(0, 16)) for n in range(5)}
    names = [*points, "J0"]
    lanes = [Lane(*ends) for ends in pairwise(names)]
    return points, lanes + both_ways(*rng.sample(list(points), rng.randint(0, 3)))


def random_floor(seed, charging=False):
    """A problem with traffic that passes the parking check."""
    rng = random.Random(seed)
    shape, carriers = rng.choice([tree, ring, one_way_grid, crossings]), rng.randint(2, 4)
    while True:
        try:
            return _draw(rng, shape, carriers, charging)
        except InputError:
            continue


def _draw(rng, shape, count, charging):
    points, lanes = shape(rng)
    junctions = list(points)
    centre = sum(points.values()) / len(points)
    for name in [f"K{n}" for n in range(count + 2)] + [f"C{n}" for n in range(rng.randint(0, 3))]:
        junction = rng.choice(junctions)
        outwards = cmath.phase(points[junction] - centre) + rng.uniform(-1.2, 1.2)
        # A chamber may share its junction's position, or be nearer to it than a carrier is long.
        length = rng.choice([0, 0.5, 3, 4]) if name[0] == "C" else rng.uniform(3, 6)
        points[name] = points[junction] + cmath.rect(length, outwards)
        lanes += both_ways(junction, name)
    lanes = [replace(lane, speed=2.0) if rng.random() < 0.1 else lane for lane in lanes]
    site = LaneSite([Station(name, at.real, at.imag) for name, at in points.items()], lanes)
    chambers = [name for name in points if name[0] != "K"]
    names = [f"carrier_{n}" for n in range(count)]
    traffic = Traffic(
        radius=rng.choice([0.3, 0.5, 0.8]),
        parking=tuple(name for name in points if name[0] == "K"),
        block=rng.choice(["lane", 1.5, 2.0, 4.0]),
        exclusive=(tuple(rng.sample(junctions, 2)),) * (rng.random() < 0.2),
        drive_through=tuple(rng.sample(names, rng.randint(0, count))),
    )
    tasks = tuple(
        Task(
            f"T{n}",
            *rng.choices(chambers, k=2),
            due=rng.choice([None, rng.uniform(0, 100)]),
            release=rng.choice([0, 0, rng.uniform(0, 30)]),
            unload_time=rng.choice([0, 0, 10]),
        )
        for n in range(rng.randint(2, 4))
    )
    shuttles = {f"shuttle_{n}": rng.choice(chambers) for n in range(rng.randint(2, 4))}
    problem = Problem(site, Fleet(dict.fromkeys(names, "K0"), shuttles), tasks, traffic=traffic)
    places = propose(problem, count + charging)
    starts = rng.sample(list(points) if rng.random() < 0.3 else places, min(count, len(places)))
    chargers = places[: rng.randint(1, 2)]
    return checked(
        replace(
            problem,
            fleet=Fleet(dict(zip(names, starts, strict=False)), shuttles),
            traffic=replace(traffic, parking=places),
            charging=Charging(chargers, rng.uniform(300, 1000), 60, 0.3) if charging else None,
        )
    )
