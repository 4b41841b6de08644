"""Say that people see to a door or a station, so that no permit is awaited, or end that."""

import argparse

from ahasp_planner.cli import online


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", type=online.name, help="as in the plant file")
    parser.add_argument("mode", choices=("by-hand", "automatic"))
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    fields = {"name": arguments.name, "by_hand": arguments.mode == "by-hand"}
    return online.order(arguments, arguments.name, "set_equipment_by_hand", **fields)
