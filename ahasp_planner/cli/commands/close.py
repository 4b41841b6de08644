"""Close a station, or a lane in both directions.

What was released is driven to its end: the answer names the carriers that are still inside.
"""

import argparse

from ahasp_planner.cli import closures


def configure(parser: argparse.ArgumentParser) -> None:
    closures.add_place(parser)


def run(arguments: argparse.Namespace) -> int:
    return closures.set_closed(arguments, True)
