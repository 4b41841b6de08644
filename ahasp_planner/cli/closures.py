"""What `close` and `open` share."""

import argparse

from ahasp_planner.cli import online


def add_place(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "station", metavar="STATION", type=online.name, help="a station, or one end of a lane"
    )
    parser.add_argument(
        "other_end", metavar="OTHER_END", type=online.name, nargs="?", help="the lane's other end"
    )
    online.add_planner(parser)


def set_closed(arguments: argparse.Namespace, closed: bool) -> int:
    place = {"station": arguments.station, "other_end": arguments.other_end or ""}
    subject = " to ".join(filter(None, place.values()))
    return online.order(arguments, subject, "set_closed", closed=closed, **place)
