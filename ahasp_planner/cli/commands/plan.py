"""Schedule a problem's tasks, and show which AGVs do each task and when, in seconds."""

import argparse
import os
from pathlib import Path

from ahasp_planner.cli.budget import add_budget, solve_with_progress
from ahasp_planner.cli.inputs import read_problem_with_tasks
from ahasp_planner.cli.options import add_json, add_problem
from ahasp_planner.cli.summary import show_summary
from ahasp_planner.cli.terminal import OK, show, show_json, show_table
from ahasp_planner.formats.plan import by_start, plan_document, write_plan
from ahasp_planner.model import AnyProblem, InputError, Plan, TeamTiming, Timing
from ahasp_planner.search import METHODS


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_budget(parser)
    parser.add_argument(
        "--method", choices=list(METHODS), default="pn-alns", help="solver (default: pn-alns)"
    )
    parser.add_argument(
        "--output",
        metavar="FILE",
        help="write the plan as JSON or, for FILE.csv or FILE.xlsx, as a table",
    )
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    problem = read_problem_with_tasks(arguments)
    if arguments.output is not None:
        _check_output(arguments.output, arguments.problem, arguments.tasks)
    plan = solve_with_progress(problem, arguments, arguments.method)
    if arguments.output is not None:
        write_plan(plan, arguments.output)
    if arguments.json:
        show_json(plan_document(plan))
    else:
        _show_tasks(problem, plan)
        show_summary(problem, plan)
    return OK


def _check_output(output: str, *inputs: str | None) -> None:
    """Refuse, before time is spent on the search, what plainly cannot or must not be written."""
    if os.path.isdir(output):
        raise InputError("cannot be written: it is a folder", file=output)
    if not os.path.isdir(Path(output).parent):
        raise InputError("cannot be written: its folder does not exist", file=output)
    if os.path.isfile(output) and any(os.path.samefile(output, file) for file in inputs if file):
        raise InputError("is an input too: write the plan to another file", file=output)


def _show_tasks(problem: AnyProblem, plan: Plan[Timing | TeamTiming]) -> None:
    rows = []
    for name, timing in by_start(plan):
        task = problem.tasks_by_id[name]
        late = 0.0 if task.due is None else timing.done - task.due
        rows.append(
            {
                "task": name,
                "stations": " > ".join(task.stations.values()),
                "AGVs": ", ".join(timing.agvs),
                **(
                    {"attach": timing.attach}
                    if isinstance(timing, Timing)
                    else {"start": timing.start}
                ),
                "done": timing.done,
                "due": "" if task.due is None else task.due,
                "late": late if late > 0 else "",
            }
        )
    if rows:
        show_table(list(rows[0]), [list(row.values()) for row in rows])
        show("")
