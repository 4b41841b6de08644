"""Open a station or a lane that was closed."""

import argparse

from ahasp_planner.cli import closures


def configure(parser: argparse.ArgumentParser) -> None:
    closures.add_place(parser)


def run(arguments: argparse.Namespace) -> int:
    return closures.set_closed(arguments, False)
