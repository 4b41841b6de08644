"""Draw a schedule as one HTML file that needs no network: a Gantt chart, a replay on the floor plan
and the Petri net, and the utilisation. With neither --plan nor --journal, it plans first."""

import argparse

from ahasp_planner.analysis.report import write_report
from ahasp_planner.cli.budget import add_budget, solve_with_progress
from ahasp_planner.cli.inputs import (
    read_fleet_problem,
    read_plan,
    read_problem_with_tasks,
)
from ahasp_planner.cli.options import add_problem
from ahasp_planner.cli.terminal import FAULT, OK, complain, show
from ahasp_planner.formats.plan import read_plan_file
from ahasp_planner.formats.run import read_pace, read_run
from ahasp_planner.formats.timed import is_run, is_timed, parse_timed
from ahasp_planner.model import AnyProblem, InputError, Problem
from ahasp_planner.petri import DeadlockError


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--plan", metavar="FILE", help="draw this plan, or this run of `simulate`")
    source.add_argument(
        "--journal",
        metavar="FILE",
        help="draw the finished tasks of a planner's journal, planned against actual",
    )
    parser.add_argument(
        "--output", required=True, type=html_file, metavar="FILE.html", help="where to write"
    )
    add_budget(parser)


def html_file(path: str) -> str:
    """An argparse type. Insisting on the suffix keeps a slip from replacing a plan or a journal."""
    if not path.lower().endswith((".html", ".htm")):
        raise argparse.ArgumentTypeError(f"must end in .html, not {path!r}")
    return path


def run(arguments: argparse.Namespace) -> int:
    if arguments.journal is not None:
        if arguments.tasks is not None:
            raise InputError("--tasks does not go with --journal, which holds its own tasks")
        plant = read_fleet_problem(arguments.problem)
        done = read_run(arguments.journal, plant)
        write_report(arguments.output, *done, pace=read_pace(arguments.journal))
    elif arguments.plan is not None:
        try:
            _draw_file(arguments.output, read_problem_with_tasks(arguments), arguments.plan)
        except DeadlockError as error:
            complain(f"{arguments.plan}: {error}. It has no times to draw: try `ahasp net`.")
            return FAULT
    else:
        problem = read_problem_with_tasks(arguments)
        write_report(arguments.output, problem, solve_with_progress(problem, arguments))
    show(f"wrote {arguments.output}")
    return OK


def _draw_file(output: str, problem: AnyProblem, path: str) -> None:
    document = read_plan_file(path)
    if isinstance(problem, Problem) and is_timed(document):
        write_report(output, *parse_timed(document, problem), happened=is_run(document))
    else:
        write_report(output, problem, read_plan(problem, path))
