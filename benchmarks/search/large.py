"""Large input: a site of many stations, and a table of many tasks."""

import io
import time
from contextlib import redirect_stdout
from itertools import product
from random import Random

from ahasp_planner import Problem, read_problem, solve
from ahasp_planner.cli.commands.plan import _show_tasks
from ahasp_planner.cli.summary import show_summary
from ahasp_planner.model import Fleet, Lane, LaneSite, Station, Task
from benchmarks.search.harness import PLANTS, Setting, show_table
from benchmarks.search.problems import repeated


def site(setting: Setting) -> None:
    """From stations and lanes to a first plan, on grids with a tenth of their stations in use."""
    rows, first = [], None
    _plan_on_grid(5, 4)  # imports
    for columns, lines in ((10, 20), (50, 40)) if setting.quick else ((50, 40), (160, 125)):
        seconds = _plan_on_grid(columns, lines)
        first = first or seconds
        growth = f"{seconds / first:.1f} times"
        rows.append({"stations": columns * lines, "time": f"{seconds:.2f} s", "growth": growth})
    show_table(rows)


def _plan_on_grid(columns: int, lines: int) -> float:
    begun, cells = time.process_time(), list(product(range(columns), range(lines)))
    stations = [Station(f"S{x}_{y}", 3.0 * x, 3.0 * y) for x, y in cells]
    ends = [
        (f"S{x}_{y}", f"S{x + dx}_{y + dy}")
        for (x, y), (dx, dy) in product(cells, ((1, 0), (0, 1)))
        if x + dx < columns and y + dy < lines
    ]
    lanes = [Lane(*way) for a, b in ends for way in ((a, b), (b, a))]
    used = [station.name for station in Random(0).sample(stations, len(cells) // 10)]
    pairs = enumerate(zip(used[::2], used[1::2], strict=True))
    tasks = tuple(Task(f"T{number}", *pair) for number, pair in pairs)
    fleet = Fleet(dict.fromkeys("abcd", used[0]), dict.fromkeys("stuvwxyz", used[1]))
    solve(Problem(LaneSite(stations, lanes), fleet, tasks), iterations=0)
    return time.process_time() - begun


def printing(setting: Setting) -> None:
    """What `ahasp plan` prints for 20,000 tasks, against their first plan."""
    problem = repeated(read_problem(PLANTS / "T400_I1.yaml"), 2 if setting.quick else 50)
    begun = time.process_time()
    plan = solve(problem, iterations=0)
    planned = time.process_time()
    with redirect_stdout(io.StringIO()):
        _show_tasks(problem, plan)
        show_summary(problem, plan)
    planning, printed = planned - begun, time.process_time() - planned
    times = {"first plan": f"{planning:.2f} s", "printing": f"{printed:.2f} s"}
    show_table([{"tasks": len(plan.tasks), **times, "ratio": f"{printed / planning:.2f}"}])
