"""Serve a live console for the browser, and an HTTP API, until Ctrl-C.

It listens on this machine alone, unless it is given a token: in a file, or in AHASP_TOKEN. A second
token, in a file or in AHASP_WATCH_TOKEN, may only watch. Each order is logged on standard error.
"""

import argparse
import logging
import math
import signal
import sys
from contextlib import closing
from importlib.util import find_spec
from typing import TYPE_CHECKING

from ahasp_planner.cli import online, options
from ahasp_planner.cli.terminal import OK, show
from ahasp_planner.console.access import Access
from ahasp_planner.console.shift import SHIFTS
from ahasp_planner.model import InputError

if TYPE_CHECKING:
    from ahasp_planner.ros.remote.connection import Remote


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        type=options.ranged(int, 0, 65535),
        default=Access.port,
        help="the TCP port; 0 for any that is free (default: 8080)",
    )
    parser.add_argument(
        "--host",
        default=Access.address,
        metavar="ADDRESS",
        help="where to listen (default: 127.0.0.1); any other address needs a token",
    )
    parser.add_argument(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help="a further host name to answer to, such as a proxy's; it needs a token",
    )
    parser.add_argument("--token-file", default="", metavar="FILE", help="may give orders")
    parser.add_argument("--watch-token-file", default="", metavar="FILE", help="may only watch")
    parser.add_argument(
        "--shifts",
        default=SHIFTS,
        metavar="TIMES",
        help=f"when the shifts begin, by the browser's clock (default: {SHIFTS})",
    )
    parser.add_argument("--namespace", default="/", help="the fleet's ROS namespace (default: /)")
    parser.set_defaults(timeout=math.inf)  # the console outlasts the planner's absence


def run(arguments: argparse.Namespace) -> int:
    files = arguments.token_file, arguments.watch_token_file
    access = Access.read(arguments.host, arguments.port, arguments.allow_host, *files)
    if not find_spec("tornado"):
        raise InputError("the console needs Tornado: install ahasp_planner's [console] extra")

    def serve(remote: "Remote") -> int:
        from ahasp_planner.ros.console.link import Link

        received: list[int] = []
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda number, _: received.append(number))
        with closing(Link(remote.node, access, arguments.shifts).console) as console:
            show(f"The console for {remote.planner} is at {console.url}")
            remote.wait(lambda: received, math.inf)
        return OK

    handler, logger = logging.StreamHandler(sys.stderr), logging.getLogger("ahasp_planner.console")
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
    logger.handlers, logger.propagate = [handler], False
    logger.setLevel(logging.INFO)
    return online.with_planner(arguments, serve)
