"""Read the files that several subcommands take."""

import argparse
from dataclasses import replace
from datetime import datetime
from typing import Any, overload

from ahasp_planner.formats.files import FilePath
from ahasp_planner.formats.plan import parse_routes, read_plan_file
from ahasp_planner.formats.problem import read_problem
from ahasp_planner.formats.tasks import read_tasks
from ahasp_planner.formats.times import parse_moment
from ahasp_planner.model import (
    AnyProblem,
    InputError,
    Plan,
    Problem,
    TeamProblem,
    TeamTiming,
    Timing,
)
from ahasp_planner.traffic import decode


def read_fleet_problem(path: FilePath) -> Problem:
    """Read a problem for a command that cannot work on the team form."""
    problem = read_problem(path)
    if isinstance(problem, TeamProblem):
        cause = "this needs a fleet of carriers and shuttles, but the file is in the team form"
        raise InputError(cause, file=str(path))
    return problem


@overload
def read_plan(problem: Problem, path: FilePath) -> Plan[Timing]: ...
@overload
def read_plan(problem: TeamProblem, path: FilePath) -> Plan[TeamTiming]: ...
def read_plan(problem: AnyProblem, path: FilePath) -> Plan[Any]:
    """Time and cost a plan file's routes. Raises `DeadlockError` if they wait on each other."""
    document = read_plan_file(path)
    with document.blame():
        return decode(problem, parse_routes(document))


def add_start(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--start",
        type=_start,
        metavar="TIME",
        help="what a task list's clock times and dates are counted from, such as 06:00 or "
        "'2027-03-15 06:00' (default: now)",
    )


def add_tasks(parser: argparse.ArgumentParser) -> None:
    """Add `--tasks` and `--start`, which `read_problem_with_tasks` reads."""
    parser.add_argument(
        "--tasks",
        metavar="FILE",
        help="task list to use in place of the problem's own tasks: YAML, JSON, or CSV with the "
        "columns id, source, destination and, if wanted, due, release, unload_time, weight",
    )
    add_start(parser)


def read_problem_with_tasks(arguments: argparse.Namespace) -> AnyProblem:
    if arguments.tasks is None:
        return read_problem(arguments.problem)
    return read_fleet_problem_with_tasks(arguments)


def read_fleet_problem_with_tasks(arguments: argparse.Namespace) -> Problem:
    plant = read_fleet_problem(arguments.problem)
    if arguments.tasks is None:
        return plant
    return replace(plant, tasks=read_tasks(arguments.tasks, arguments.start, plant))


def _start(text: str) -> datetime:
    try:
        return parse_moment(text.strip(), datetime.now())
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
