"""A dense grid with a backlog, and a shuttle at each task's source."""

import random
from itertools import product

from ahasp_planner.model import Fleet, Lane, LaneSite, Objective, Problem, Station, Task, Traffic


def warehouse(seed, carriers, tasks, width=12, height=9):
    """Carriers park along the left side. Every third row has two racks."""
    rng = random.Random(seed)
    cells = {
        (x, y): f"c{x}_{y}"
        for x, y in product(range(width), range(height))
        if y % 3 != 2 or x < 3 or x % 4 == 3
    }
    steps = list(product(cells, [(0, 1), (1, 0), (0, -1), (-1, 0)]))
    ends = ((cells[x, y], cells.get((x + dx, y + dy))) for (x, y), (dx, dy) in steps)
    lanes = [Lane(start, end) for start, end in ends if end]
    site = LaneSite([Station(name, *at) for at, name in cells.items()], lanes)
    shelves = [name for (x, _), name in cells.items() if x >= 3]
    jobs = tuple(Task(f"T{i}", *rng.sample(shelves, 2), due=0) for i in range(tasks))
    fleet = Fleet(
        {f"carrier_{y}": cells[0, y] for y in range(carriers)},
        {f"shuttle_{i}": task.source for i, task in enumerate(jobs)},
        speed=1.0,
        attach_time=0,
        load_time=0,
        detach_time=0,
    )
    return Problem(site, fleet, jobs, Objective(0), Traffic(0.35, tuple(fleet.carriers.values())))
