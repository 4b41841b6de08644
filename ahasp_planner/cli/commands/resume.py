"""End a pause or an evacuation."""

import argparse

from ahasp_planner.cli import online


def configure(parser: argparse.ArgumentParser) -> None:
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    return online.order(arguments, "the planner", "pause", paused=False)
