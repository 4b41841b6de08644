"""Tell a running planner what to do about an attached task that is BLOCKED."""

import argparse

from ahasp_planner.cli import online
from ahasp_planner.execution.events import Resolution

ACTIONS = {action.name.lower().replace("_", "-"): action for action in Resolution}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="the task's id")
    parser.add_argument(
        "action",
        choices=ACTIONS,
        help="retry: send the failed step again; step-done: that step was done by hand; "
        "task-done: the load was delivered by hand; abort: give the task up, blocked or not. "
        "With the last two you attest that the pair is apart and empty",
    )
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    task_id, action = arguments.id, ACTIONS[arguments.action]
    return online.with_planner(
        arguments, lambda remote: online.show_reply(task_id, remote.resolve(task_id, action))
    )
