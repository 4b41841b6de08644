"""Watch a running planner until Ctrl-C. In a pipe, each change is one plain line."""

import argparse
from contextlib import suppress
from typing import TYPE_CHECKING

from ahasp_planner.cli import online
from ahasp_planner.cli.live import live_view
from ahasp_planner.cli.terminal import FAULT, OK, complain

if TYPE_CHECKING:
    from ahasp_planner.ros.remote.connection import Remote

REFRESH_PERIOD = 0.2


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--once", action="store_true", help="show the present state and return")
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    def watch(remote: "Remote") -> int:
        from ahasp_planner.ros.remote.connection import NoAnswer

        view = remote.watch()
        if not remote.wait(lambda: view.is_current, arguments.timeout):
            complain(f"error: {remote.planner} is not heard: is it active?")
            return FAULT
        remote.catch_up(view)
        with suppress(KeyboardInterrupt), live_view() as show:
            show(view)
            while not arguments.once:
                remote.wait(lambda: False, REFRESH_PERIOD)
                with suppress(NoAnswer):  # the view says so if the planner is gone
                    remote.catch_up(view)
                show(view)
        return OK

    return online.with_planner(arguments, watch)
