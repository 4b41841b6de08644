"""Cancel tasks that are not yet attached. An attached one takes `ahasp resolve ID abort`."""

import argparse

from ahasp_planner.cli import online


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ids", metavar="ID", nargs="+", help="a task's id")
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    return online.with_planner(
        arguments,
        lambda remote: max(online.show_reply(id, remote.cancel(id)) for id in arguments.ids),
    )
