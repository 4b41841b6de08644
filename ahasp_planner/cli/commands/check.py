"""Re-cost a plan from its routes and, with limited room, the order of its tasks.

On a deadlock, name the circular wait or the shuttle in the way, and exit with 1.
"""

import argparse

from ahasp_planner.cli.inputs import read_plan, read_problem_with_tasks
from ahasp_planner.cli.options import add_json, add_problem
from ahasp_planner.cli.summary import show_summary
from ahasp_planner.cli.terminal import FAULT, OK, show, show_json
from ahasp_planner.formats.plan import plan_document
from ahasp_planner.petri import DeadlockError


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "plan",
        metavar="PLAN",
        help="plan file (JSON); only its routes, order and untangling are read",
    )
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    problem = read_problem_with_tasks(arguments)
    try:
        plan = read_plan(problem, arguments.plan)
    except DeadlockError as error:
        if arguments.json:
            waits = [wait._asdict() for wait in error.cycle]
            show_json({"deadlock": [wait.task for wait in error.cycle], "waits": waits})
        else:
            kind = "these tasks wait in a circle" if error.cycle[-1].waits_for else "no room"
            show("\n  ".join([f"deadlock: {kind}", *map(str, error.cycle)]))
        return FAULT
    if arguments.json:
        show_json(plan_document(plan))
    else:
        show("no deadlock")
        show_summary(problem, plan)
    return OK
