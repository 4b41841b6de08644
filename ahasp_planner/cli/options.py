"""Arguments that several subcommands take."""

import argparse
from collections.abc import Callable
from typing import TypeVar

from ahasp_planner.cli.inputs import add_tasks

Number = TypeVar("Number", int, float)


def ranged(kind: type[Number], low: float, high: float) -> Callable[[str], Number]:
    """An argparse type for a number from `low` to `high`."""

    def parse(text: str) -> Number:
        try:
            if low <= kind(text) <= high:
                return kind(text)
        except ValueError:
            pass
        noun = "a whole number" if kind is int else "a number"
        raise argparse.ArgumentTypeError(f"must be {noun} from {low} to {high}, not {text!r}")

    return parse


def add_problem(parser: argparse.ArgumentParser) -> None:
    """Add the problem file and the options of a task list, for `read_problem_with_tasks`."""
    parser.add_argument("problem", metavar="PROBLEM", help="problem file (YAML or JSON)")
    add_tasks(parser)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed",
        type=ranged(int, 0, 2**31 - 1),
        default=0,
        metavar="N",
        help="seed of the random choices (default: 0)",
    )


def add_plc_files(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file, with its equipment")
    parser.add_argument("config", metavar="CONFIG", help="the PLCs, as in config/plc.yaml")
