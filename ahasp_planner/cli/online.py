"""What the subcommands that talk to a running planner share."""

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING

from ahasp_planner.cli import options
from ahasp_planner.cli.terminal import BAD_INPUT, FAULT, OK, complain, show
from ahasp_planner.execution.effects import Reply
from ahasp_planner.ros import overlay

if TYPE_CHECKING:
    from ahasp_planner.ros.remote.connection import Remote


def add_planner(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--namespace", default="/", help="the fleet's ROS namespace (default: /)")
    parser.add_argument(
        "--timeout",
        type=options.ranged(float, 0.1, 86400),
        default=10.0,
        metavar="S",
        help="seconds to wait for the planner to answer (default: 10)",
    )


def with_planner(arguments: argparse.Namespace, work: Callable[["Remote"], int]) -> int:
    try:
        overlay.enter()
    except overlay.RosUnavailable as error:
        complain(f"error: {error}")
        return BAD_INPUT
    from ahasp_planner.ros.remote.connection import NoAnswer, connect

    try:
        with connect(arguments.namespace, arguments.timeout) as remote:
            return work(remote)
    except NoAnswer as error:
        complain(f"error: {error}")
        return FAULT


def show_reply(task_id: str, reply: Reply) -> int:
    """Print the planner's answer about a task, and return the exit status that it calls for."""
    if reply.code:
        complain(f"{task_id}: {reply.code.name}: {reply.message}")
        return FAULT
    show(f"{task_id}: {reply.message}")
    return OK
