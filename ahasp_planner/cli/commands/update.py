"""Change an open task. Once it is attached, only its due time, weight and destination can change.

A TIME is seconds from the task's arrival, as in a task list, so that repeating the order is safe.
It can also be a clock time such as 14:30 or '2027-03-15 14:30', or `none`.
"""

import argparse
from datetime import datetime

from ahasp_planner.cli import online, options
from ahasp_planner.formats.times import parse_moment
from ahasp_planner.model import InputError
from ahasp_planner.model.checks import MAX_NUMBER

_TIMES = ("due", "release")
_OTHERS = ("source", "destination", "weight", "unload_time")
_number = options.ranged(float, 0, MAX_NUMBER)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("id", metavar="ID", type=online.name, help="the task's id")
    add("--due", metavar="TIME", type=_time, help="when unloading should have ended")
    add("--release", metavar="TIME", type=_time, help="the earliest start of loading")
    add("--weight", metavar="X", type=_number, help="what a second of tardiness counts for")
    add("--source", metavar="STATION", type=online.name, help="where to load")
    add("--destination", metavar="STATION", type=online.name, help="where to unload")
    add("--unload-time", metavar="S", type=_number, help="seconds that unloading takes")
    online.add_planner(parser)


def run(arguments: argparse.Namespace) -> int:
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    changes = {name: given[name] for name in _OTHERS if name in given}
    for name in given.keys() & _TIMES:
        suffix, seconds = given[name]
        changes[name + suffix] = seconds
    if not changes:
        raise InputError("nothing to change: give --due, --destination or another option")
    return online.with_planner(
        arguments,
        lambda remote: online.show_reply(arguments.id, remote.update(arguments.id, changes)),
    )


def _time(text: str) -> tuple[str, float]:
    """The end of the field's name, which is `_in` for a delay, and its value."""
    if text.lower() == "none":
        return "", 0.0
    try:
        float(text)
    except ValueError:
        try:
            moment = parse_moment(text, datetime.now()).timestamp()
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        if not 0 < moment < 2**31:
            raise argparse.ArgumentTypeError(f"{text!r} is beyond what a ROS time holds") from None
        return "", moment
    return "_in", _number(text) or 1e-9  # zero would mean none
