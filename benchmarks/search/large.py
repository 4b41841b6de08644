"""Large input: a site of many stations, and a table of many tasks."""

import io
import time
from contextlib import redirect_stdout
from itertools import product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from ahasp_planner import read_problem, solve
from ahasp_planner.cli.commands.plan import _show_tasks
from ahasp_planner.cli.summary import show_summary
from benchmarks.search.harness import PLANTS, Setting, show_table
from benchmarks.search.problems import repeated


def site(setting: Setting) -> None:
    """From a problem file to a first plan, on grids with a tenth of their stations in use."""
    rows, first = [], None
    with TemporaryDirectory() as folder:
        _plan_on_grid(Path(folder), 5, 4)  # imports
        for columns, lines in ((10, 20), (50, 40)) if setting.quick else ((50, 40), (160, 125)):
            reading, planning = _plan_on_grid(Path(folder), columns, lines)
            first = first or reading + planning
            rows.append(
                {
                    "stations": columns * lines,
                    "reading": f"{reading:.2f} s",
                    "ways and plan": f"{planning:.2f} s",
                    "growth of both": f"{(reading + planning) / first:.1f} times",
                }
            )
    show_table(rows)


def _plan_on_grid(folder: Path, columns: int, lines: int) -> tuple[float, float]:
    cells = list(product(range(columns), range(lines)))
    used = [f"S{x}_{y}" for x, y in Random(0).sample(cells, len(cells) // 10)]
    text = ["site:", "  stations:"]
    text += [f"    S{x}_{y}: {{x: {3 * x}, y: {3 * y}}}" for x, y in cells]
    text += ["  lanes:"] + [
        f"  - {{from: S{x}_{y}, to: S{x + dx}_{y + dy}}}"
        for (x, y), (dx, dy) in product(cells, ((1, 0), (0, 1)))
        if x + dx < columns and y + dy < lines
    ]
    text += [f"fleet: {{carriers: {{c: {used[0]}}}, shuttles: {{s: {used[1]}}}}}", "tasks:"]
    text += [
        f"- {{id: T{number}, source: {used[number]}, destination: {used[number + 1]}}}"
        for number in range(0, len(used), 2)
    ]
    (folder / "grid.yaml").write_text("\n".join(text))
    begun = time.process_time()
    problem = read_problem(folder / "grid.yaml")
    read = time.process_time()
    solve(problem, iterations=0)
    return read - begun, time.process_time() - read


def printing(setting: Setting) -> None:
    """What `ahasp plan` prints for 20,000 tasks, against their first plan."""
    problem = repeated(read_problem(PLANTS / "T400_I1.yaml"), 2 if setting.quick else 50)
    begun = time.process_time()
    plan = solve(problem, iterations=0)
    planning = time.process_time() - begun
    row = {"tasks": len(plan.tasks), "first plan": f"{planning:.2f} s"}
    for name, show in (("table", _show_tasks), ("utilisation", show_summary)):
        begun = time.process_time()
        with redirect_stdout(io.StringIO()):
            show(problem, plan)
        row[name] = f"{(time.process_time() - begun) / planning:.2f} times that"
    show_table([row])
