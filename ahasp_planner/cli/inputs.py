"""Read the files that several subcommands take."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Any, overload

from ahasp_planner.formats.decoding import codec_name
from ahasp_planner.formats.files import FilePath
from ahasp_planner.formats.plan import parse_routes, read_plan_file
from ahasp_planner.formats.problem import read_problem
from ahasp_planner.formats.tasks import Options, read_list
from ahasp_planner.formats.tasks.columns import parse_columns
from ahasp_planner.formats.tasks.sending import TaskList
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


def add_task_options(parser: argparse.ArgumentParser) -> None:
    """Add the options on how to read a task list, for `read_task_list`."""
    parser.add_argument(
        "--sheet", metavar="NAME", help="a workbook's sheet (default: the first with a task list)"
    )
    parser.add_argument(
        "--encoding",
        type=_checked(codec_name),
        metavar="NAME",
        help="a task list's encoding, such as gbk (default: UTF-8, or what station names settle)",
    )
    parser.add_argument(
        "--columns",
        type=_checked(parse_columns),
        metavar="KEY=HEADING,...",
        help="a task list's headings, as in id=Auftrag,source=Quelle,due=Datum+Zeit; "
        "weight= leaves a column out",
    )
    parser.add_argument(
        "--include-hidden",
        action="store_true",
        help="also read a workbook's rows that are hidden, filtered out or struck through",
    )
    parser.add_argument(
        "--start",
        type=_checked(lambda text: parse_moment(text, datetime.now())),
        metavar="TIME",
        help="what a task list's clock times and dates are counted from, such as 06:00 or "
        "'2027-03-15 06:00' (default: now)",
    )


def add_tasks(parser: argparse.ArgumentParser) -> None:
    """Add `--tasks` and its options, which `read_problem_with_tasks` reads."""
    parser.add_argument(
        "--tasks",
        metavar="FILE",
        help="task list to use in place of the problem's own tasks: YAML, JSON, or CSV, "
        "xlsx or ods with the columns source, destination and, if wanted, id, due, release, "
        "unload_time, weight",
    )
    add_task_options(parser)


def read_problem_with_tasks(arguments: argparse.Namespace) -> AnyProblem:
    if arguments.tasks is None and not _given(arguments):
        return read_problem(arguments.problem)
    return read_fleet_problem_with_tasks(arguments)


def read_fleet_problem_with_tasks(arguments: argparse.Namespace) -> Problem:
    return with_tasks(read_fleet_problem(arguments.problem), arguments)


def with_tasks(plant: Problem, arguments: argparse.Namespace) -> Problem:
    if arguments.tasks is not None:
        return replace(plant, tasks=read_task_list(arguments, plant).tasks)
    for option in _given(arguments):
        raise InputError(f"--{option.replace('_', '-')} is for a task list: give one with --tasks")
    return plant


def read_task_list(
    arguments: argparse.Namespace, plant: Problem | None = None, **more: Any
) -> TaskList:
    options = Options(arguments.start, **_given(arguments), **more)
    return read_list(arguments.tasks, options, plant)


def _given(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that mean nothing without a task list."""
    values = {
        key: vars(arguments)[key] for key in ("sheet", "encoding", "columns", "include_hidden")
    }
    return {key: value for key, value in values.items() if value not in (None, False)}


def _checked(parse: Callable[[str], object]) -> Callable[[str], object]:
    """An argparse type that shows the cause of a `ValueError`."""

    def convert(text: str) -> object:
        try:
            return parse(text.strip())
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert
