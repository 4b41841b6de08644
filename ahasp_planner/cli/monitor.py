"""Watch a running planner until Ctrl-C. In a pipe, each change is one plain line."""

import argparse
from contextlib import suppress
from typing import TYPE_CHECKING

from ahasp_planner.cli import online
from ahasp_planner.cli.live import live_view
from ahasp_planner.cli.terminal import OK

if TYPE_CHECKING:
    from ahasp_planner.ros.remote import Remote

REFRESH_PERIOD = 0.2


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--once", action="store_true", help="show the present state and return")
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    def watch(remote: "Remote") -> int:
        open_tasks = {id: task for id, task in remote.tasks().items() if not task.status.is_final}
        view = remote.watch()
        view.tasks.update(open_tasks)  # the topic's history may not reach back to all of them
        remote.wait(lambda: view.is_current, arguments.timeout)
        with suppress(KeyboardInterrupt), live_view() as show:
            show(view)
            while not arguments.once:
                remote.wait(lambda: False, REFRESH_PERIOD)
                show(view)
        return OK

    return online.with_planner(arguments, watch)
