"""Have a carrier charged until it is full. It first ends a task that it is attached for."""

import argparse

from ahasp_planner.cli import online


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("carrier", metavar="CARRIER", type=online.name, help="its name")
    where = "where; with none, the planner chooses"
    parser.add_argument("charger", metavar="CHARGER", type=online.name, nargs="?", help=where)
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    carrier, charger = arguments.carrier, arguments.charger or ""
    return online.order(arguments, carrier, "charge_carrier", carrier=carrier, charger=charger)
