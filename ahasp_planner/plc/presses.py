"""A call button's presses, counted so that each is submitted once."""

from typing import NamedTuple

MOST_PRESSES = 100  # between two readings; a counter that jumps further was set, not pressed
_WRAP = 1 << 16  # a wider counter's differences are the same in its low bits


class Presses(NamedTuple):
    """`series` is in the ids of the tasks, so that no others have them if this is ever lost."""

    series: str
    source: str  # the signal that `last` was read from
    last: int
    counted: int = 0
    submitted: int = 0


def presses_between(last: int, value: int, is_counter: bool) -> int | None:
    """None if the counter has jumped. One that falls at least halfway has started again from 0."""
    if not is_counter:
        return int(bool(value) and not last)
    if (rise := (value - last) % _WRAP) <= MOST_PRESSES:
        return rise
    return value if 0 <= value <= min(last / 2, MOST_PRESSES) else None
