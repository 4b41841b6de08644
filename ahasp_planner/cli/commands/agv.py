"""Take an AGV out of service, put it back, or declare it removed from the floor."""

import argparse

from ahasp_planner.cli import online


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", type=online.name, help="the AGV's name")
    parser.add_argument(
        "state",
        choices=("on", "off", "removed"),
        help="on: in service, and its failed MOVE is forgiven; off: it gets no new task; "
        "removed: you attest that it is off the floor, so that others may go where it stood",
    )
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    name, state = arguments.name, arguments.state
    if state == "removed":
        return online.order(arguments, name, "remove_carrier", carrier=name)
    return online.order(arguments, name, "set_agv_available", agv=name, available=state == "on")
