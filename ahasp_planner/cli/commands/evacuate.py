"""Have each carrier end its step and drive to a parking place, until `ahasp resume`.

It frees the aisles, and is no safety system. The answer names those that cannot get clear.
"""

import argparse

from ahasp_planner.cli import online


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--reason", type=online.name, help="a few words for the other operators")
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    return online.order(arguments, "the planner", "evacuate", reason=arguments.reason or "")
