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
    from ahasp_planner.ros.launching.transport import configure_transport
    from ahasp_planner.ros.remote.connection import NoAnswer, connect

    configure_transport()
    try:
        with connect(arguments.namespace, arguments.timeout) as remote:
            return work(remote)
    except NoAnswer as error:
        complain(f"error: {error}")
        return FAULT


def order(arguments: argparse.Namespace, subject: str, service: str, **fields: object) -> int:
    """Give the planner one order that is safe to repeat, and print its answer."""
    return with_planner(
        arguments, lambda remote: show_reply(subject, remote.order(service, True, **fields))
    )


def name(text: str) -> str:
    """An argparse type for what is sent as a name. A message cannot hold every text."""
    if not text or not text.isprintable():
        raise argparse.ArgumentTypeError(f"{text!a} is not a name")
    return text


def show_reply(subject: str, reply: Reply) -> int:
    """Print the planner's answer, and return the exit status that it calls for."""
    if reply.code:
        complain(f"{subject}: {reply.code.name}: {reply.message}")
        return FAULT
    show(f"{subject}: {reply.message}")
    return OK
