"""Plan the tasks with every mix of carriers and shuttles in the ranges, and recommend the
lowest-priced mix whose cost is within the tolerance of the least. A smaller fleet is the first AGVs
of the file; added AGVs start at the existing ones' stations, in turn. With traffic, added
carriers start on free parking places, and none is added once those run out."""

import argparse
import os
import re
from collections.abc import Mapping
from typing import Any

from rich.table import Table
from rich.text import Text

from ahasp_planner.analysis.advice import Cell, advice, heatmaps, write_sizing
from ahasp_planner.analysis.sizing import Mix, Rule, Sizing, size_fleet
from ahasp_planner.cli.commands.report import html_file
from ahasp_planner.cli.inputs import read_fleet_problem_with_tasks
from ahasp_planner.cli.options import add_json, add_problem, ranged
from ahasp_planner.cli.terminal import OK, progress_bar, show, show_json, table
from ahasp_planner.formats.limits import MAX_AGVS
from ahasp_planner.model import InputError

_KINDS = ("carrier", "shuttle")
_SECONDS = 0.8


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    for kind in _KINDS:
        parser.add_argument(
            f"--{kind}s",
            type=_counts,
            metavar="N-M",
            help=f"how many {kind}s to try, such as 2-6 or 4 (default: the file's, give or take 2)",
        )
    for kind in _KINDS:
        parser.add_argument(
            f"--{kind}-price",
            type=ranged(float, 0, 10**12),
            metavar="X",
            help=f"a {kind}'s price in any currency; give both prices or none (default: equal)",
        )
    parser.add_argument(
        "--tolerance",
        type=ranged(float, 0, 1000),
        default=100 * Rule.tolerance,
        metavar="PERCENT",
        help="how far above the least cost the recommended mix may be (default: %(default)g)",
    )
    parser.add_argument(
        "--seeds",
        type=ranged(int, 1, 100),
        default=3,
        metavar="N",
        help="searches for each mix, of which the best counts (default: %(default)s)",
    )
    budget = parser.add_mutually_exclusive_group()
    budget.add_argument(
        "--time-limit",
        type=ranged(float, 0, 3600),
        metavar="S",
        help=f"seconds for each search (default: {_SECONDS})",
    )
    budget.add_argument(
        "--iterations",
        type=ranged(int, 0, 10**9),
        metavar="N",
        help="iterations for each search, which gives the same result every time",
    )
    parser.add_argument(
        "--threads",
        type=ranged(int, 1, 1024),
        default=len(os.sched_getaffinity(0))
        if hasattr(os, "sched_getaffinity")
        else os.cpu_count(),
        metavar="N",
        help="searches at a time (default: one for each core)",
    )
    parser.add_argument(
        "--output", type=html_file, metavar="FILE.html", help="also write the result as a page"
    )
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    rule = _rule(arguments)
    problem = read_fleet_problem_with_tasks(arguments)
    if not problem.tasks:
        raise InputError(
            "has no tasks to size a fleet for", file=arguments.tasks or arguments.problem
        )
    present = Mix(len(problem.fleet.carriers), len(problem.fleet.shuttles))
    unlimited = arguments.time_limit is None and arguments.iterations is None
    with progress_bar("sizing") as update:
        sizing = size_fleet(
            problem,
            arguments.carriers or _around(present.carriers),
            arguments.shuttles or _around(present.shuttles),
            seeds=arguments.seeds,
            time_limit=_SECONDS if unlimited else arguments.time_limit,
            iterations=arguments.iterations,
            threads=arguments.threads,
            progress=lambda share, mix: update(share, str(mix)),
        )
    # The terminal comes first, so that a file that cannot be written does not lose the result.
    if arguments.json:
        show_json(_document(sizing, rule))
    else:
        _show(sizing, rule, present)
    if arguments.output is not None:
        write_sizing(arguments.output, sizing, rule, present)
    return OK


def _counts(text: str) -> range:
    found = re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", text)
    low, high = map(int, found.groups(found[1])) if found else (0, 0)
    if not 1 <= low <= high <= MAX_AGVS:
        cause = f"must be a number or a rising range such as 2-6, from 1 to {MAX_AGVS}"
        raise argparse.ArgumentTypeError(f"{cause}, not {text!r}")
    return range(low, high + 1)


def _around(number: int) -> range:
    return range(max(1, number - 2), number + 3)


def _rule(arguments: argparse.Namespace) -> Rule:
    prices = [p for p in (arguments.carrier_price, arguments.shuttle_price) if p is not None]
    if len(prices) == 1:
        raise InputError("--carrier-price and --shuttle-price go together: give both")
    return Rule(arguments.tolerance / 100, *prices)


def _fleet(sizing: Sizing, rule: Rule, mix: Mix) -> dict[str, Any]:
    plan = sizing.plans[mix]
    carrier_gain, shuttle_gain = sizing.gains(mix)
    return {
        **mix._asdict(),
        "price": rule.price(mix),
        "cost": plan.cost,
        "distance": plan.distance,
        "tardiness": plan.tardiness,
        "congestion": sizing.congestion.get(mix),
        "carrier_gain": carrier_gain,
        "shuttle_gain": shuttle_gain,
    }


def _document(sizing: Sizing, rule: Rule) -> dict[str, Any]:
    return {
        "fleets": [_fleet(sizing, rule, mix) for mix in sizing.plans],
        "recommended": _fleet(sizing, rule, sizing.recommend(rule)),
        "tolerance": rule.tolerance,
        "notes": sizing.notes,
    }


def _show(sizing: Sizing, rule: Rule, present: Mix) -> None:
    headers = ("carriers", "shuttles", "cost", "distance", "tardiness")
    rows = [
        (*mix, plan.cost, plan.distance, plan.tardiness, *_or_blank(sizing.gains(mix)))
        for mix, plan in sizing.plans.items()
    ]
    show(table((*headers, *(f"+1 {kind}\nsaves" for kind in _KINDS)), rows))
    chosen = sizing.recommend(rule)
    for title, cells in heatmaps(sizing).items():
        show(f"\n{title}: carriers down, shuttles across, * recommended")
        show(_heatmap(sizing, cells, chosen))
    show("\n" + "\n".join(advice(sizing, rule, present)))


def _or_blank(gains: tuple[float | None, ...]) -> list[float | str]:
    return ["" if gain is None else gain for gain in gains]


def _heatmap(sizing: Sizing, cells: Mapping[Mix, Cell], chosen: Mix) -> Table:
    width = max(len(f"{cell.value:.0f}") for cell in cells.values()) + 1

    def text(mix: Mix) -> Text:
        value, colour = cells[mix]
        return Text(f"{value:{width}.0f}{'*' if mix == chosen else ' '}", f"#000000 on {colour}")

    grid = Table(box=None, padding=0)
    for header in ("", *(f"{shuttles:{width}} " for shuttles in sizing.shuttles)):
        grid.add_column(header, overflow="fold")
    for carriers in sizing.carriers:
        grid.add_row(f"{carriers} ", *(text(Mix(carriers, n)) for n in sizing.shuttles))
    return grid
