"""The arguments that limit a search, and a search under a progress bar."""

import argparse
from typing import Any

from ahasp_planner.cli.options import add_seed, ranged
from ahasp_planner.cli.terminal import progress_bar
from ahasp_planner.model import AnyProblem, Plan
from ahasp_planner.search import solve
from ahasp_planner.search.budget import DEFAULT_TIME_LIMIT, MAX_ITERATIONS, MAX_THREADS

WEEK = 7 * 24 * 3600


def add_budget(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=ranged(float, 0, WEEK),
        metavar="S",
        help=f"seconds to search (default: {DEFAULT_TIME_LIMIT:g}, or none with --iterations)",
    )
    parser.add_argument(
        "--iterations",
        type=ranged(int, 0, MAX_ITERATIONS),
        metavar="N",
        help="steps to search; with no time limit, the same seed then gives the same plan",
    )
    add_seed(parser)
    parser.add_argument(
        "--threads",
        type=ranged(int, 1, MAX_THREADS),
        default=1,
        metavar="N",
        help="threads that search in parallel (default: 1)",
    )


def solve_with_progress(
    problem: AnyProblem, arguments: argparse.Namespace, method: str = "pn-alns"
) -> Plan[Any]:
    """Solve within the budget that `add_budget` has parsed."""
    with progress_bar(method) as update:
        return solve(
            problem,
            time_limit=arguments.time_limit,
            iterations=arguments.iterations,
            seed=arguments.seed,
            threads=arguments.threads,
            method=method,
            progress=lambda share, cost: update(share, f"cost {cost:.1f}"),
        )
