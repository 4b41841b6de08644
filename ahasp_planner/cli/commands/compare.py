"""Run the methods on one problem, one after the other, each with the whole budget.

A method that cannot take the problem gets a note instead of a cost.
"""

import argparse
from typing import Any

from ahasp_planner.cli.budget import add_budget, solve_with_progress
from ahasp_planner.cli.inputs import read_problem_with_tasks
from ahasp_planner.cli.options import add_json, add_problem
from ahasp_planner.cli.terminal import OK, show, show_json, table
from ahasp_planner.model import AnyProblem, InputError
from ahasp_planner.search import METHODS

FIGURES = ("cost", "distance", "tardiness", "seconds", "iterations", "bound")


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_budget(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    problem = read_problem_with_tasks(arguments)
    rows = [_try(problem, arguments, method) for method in METHODS]
    if arguments.json:
        show_json({"methods": rows})
    else:
        _show_rows([row for row in rows if row["cost"] is not None])
        for row in rows:
            if row["note"]:
                show(f"{row['method']} did not run: {row['note']}")
    return OK


def _try(problem: AnyProblem, arguments: argparse.Namespace, method: str) -> dict[str, Any]:
    row = {"method": method, **dict.fromkeys(FIGURES), "optimal": False, "note": ""}
    try:
        plan = solve_with_progress(problem, arguments, method)
    except InputError as error:
        return row | {"note": error.cause}
    found = vars(plan) | vars(plan.statistics)
    return row | {key: found[key] for key in (*FIGURES, "optimal")}


def _show_rows(rows: list[dict[str, Any]]) -> None:
    best = min(row["cost"] for row in rows)
    cells = [
        {
            "method": row["method"],
            "cost": row["cost"],
            "% above best": 100 * (row["cost"] / best - 1) if best else "",
            **{key: "" if row[key] is None else row[key] for key in FIGURES[1:]},
            "proven": "optimal" if row["optimal"] else "",
        }
        for row in rows
    ]
    show(table(list(cells[0]), [list(row.values()) for row in cells]))
