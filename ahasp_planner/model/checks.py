"""The error for bad input, and the checks that several kinds of data share."""

import difflib
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

MAX_NAME_LENGTH = 128
NAMES_SHOWN = 8
MAX_NUMBER = 1e12  # far above any time or length, and far below where sums overflow

Place = tuple[str | int, ...]


class InputError(ValueError):
    """Bad input: its `cause`, its `place` in the data, and the `file` and `line` where known.

    A place is the keys and list indexes that lead to the value, as in a problem file.
    """

    def __init__(
        self, cause: str, place: Place = (), file: str = "", line: int | None = None
    ) -> None:
        super().__init__(cause, place, file, line)
        self.cause, self.place, self.file, self.line = cause, place, file, line

    def __str__(self) -> str:
        where = self.file if self.line is None else f"{self.file}:{self.line}"
        keys = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in self.place)
        return ": ".join(part for part in (where, keys.removeprefix("."), self.cause) if part)


@contextmanager
def in_file(path: str | os.PathLike[str], preface: str = "") -> Iterator[None]:
    """Blame this file for each `InputError` that names none, with `preface` before its cause."""
    try:
        yield
    except InputError as error:
        if error.file:
            raise
        raise InputError(preface + error.cause, error.place, str(path), error.line) from None


def check_number(
    value: float, *place: str | int, low: float = 0.0, high: float = MAX_NUMBER
) -> None:
    """Refuse a number outside `low` to `high`. NaN is outside every range."""
    if not low <= value <= high:
        raise InputError(f"must be a finite number from {low:g} to {high:g}, not {value}", place)


def check_speed(value: float, *place: str | int) -> None:
    check_number(value, *place, low=1e-6)


def check_name(name: str, *place: str | int) -> None:
    """Refuse a task id or station name that is empty, too long or has control characters."""
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise InputError(f"must have 1 to {MAX_NAME_LENGTH} characters, not {len(name)}", place)
    if re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", name):
        raise InputError(f"{name!r} has a control character", place)


def check_agv_name(name: str, *place: str | int) -> None:
    """Refuse a name that cannot stand in the topic `agvs/<name>/commands`."""
    check_name(name, *place)
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name) or "__" in name:
        raise InputError(
            f"{name!r} cannot be part of a topic name: use letters, digits and single "
            "underscores, and do not begin with a digit",
            place,
        )


def listed(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - NAMES_SHOWN} more" * (len(names) > NAMES_SHOWN)
    return ", ".join(names[:NAMES_SHOWN]) + more


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is not a known `what`, and suggest the nearest name that is."""
    spellings = {candidate.casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name[:MAX_NAME_LENGTH].casefold(), spellings, 1, 0.5)
    hint = f"; did you mean {spellings[nearest[0]]!r}?" if nearest else ""
    return f"unknown {what} {name[:MAX_NAME_LENGTH]!r}{hint}"
