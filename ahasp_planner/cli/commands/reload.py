"""Have a running planner read its plant file again.

If the file is faulty, or does not fit the open work, the old plant runs on.
"""

import argparse

from ahasp_planner.cli import online


def configure(parser: argparse.ArgumentParser) -> None:
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    return online.with_planner(
        arguments, lambda remote: online.show_reply("the planner", remote.order("reload", False))
    )
