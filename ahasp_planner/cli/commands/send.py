"""Call a free carrier to a station, where it stays until it is given back."""

import argparse

from ahasp_planner.cli import online


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("carrier", metavar="CARRIER", type=online.name, help="its name")
    parser.add_argument(
        "station",
        metavar="STATION",
        type=online.name,
        nargs="?",
        help="where it is to go; with none, the carrier is given back",
    )
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    carrier, station = arguments.carrier, arguments.station or ""
    return online.order(arguments, carrier, "send_carrier", carrier=carrier, station=station)
