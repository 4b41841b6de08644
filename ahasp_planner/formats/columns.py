"""The columns of a task table: which heading stands for which key of a task."""

import difflib
import logging
import re

from ahasp_planner.formats.limits import MAX_COLUMNS
from ahasp_planner.formats.node import Entry, Node, fold
from ahasp_planner.formats.table import Table
from ahasp_planner.model import InputError

_logger = logging.getLogger(__name__)

_HEADINGS = {
    "id": "task, task id, task no, job, job id, job no, order, order id, order no",
    "source": "src, from, origin, pickup, source station, from station",
    "destination": "dest, dst, to, target, dropoff, destination station, to station",
    "due": "deadline, due time, due date, due at, due by",
    "release": "earliest, ready, release time, release date, release at, earliest start",
    "unload_time": "unload, unloading, unloading time, unload duration",
    "weight": "tardiness weight",
}
_KEYS = {fold(name): key for key, names in _HEADINGS.items() for name in (key, *names.split(","))}
_REQUIRED = ("id", "source", "destination")
_TIMES = ("due", "release", "unload_time")
UNITS = dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1)
UNITS |= dict.fromkeys(("min", "mins", "minute", "minutes"), 60)
UNITS |= dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600)
_NOTE = re.compile(rf"(.*?)(?:[(\[](.*)[)\]]|[ _/](?:in[ _])?({'|'.join(UNITS)}))", re.DOTALL)
_DAY_NUMBER = re.compile(r"(0|4[4-9]\d{3})([.,]\d+)?")  # no date, or one from 2020 to 2036
_MAX_HEADING = 100


def header_score(cells: list[str]) -> int:
    """How many of a task's keys a row names."""
    return len({_split(cell)[0] for cell in cells} - {None})


def task_nodes(table: Table, file: str) -> list[Node]:
    """A mapping for each row, as in YAML. A heading's unit goes after each number below it."""
    columns = _columns(table, file)
    nodes = []
    for row in table.rows:
        entries: dict[str, Entry] = {}
        for key, (index, unit) in columns.items():
            cell = row.cell(index)
            if unit and re.fullmatch(r"[0-9., ']+", cell):
                cell = f"{cell} {unit}"
            entries[key] = (cell or None, row.line)
        nodes.append(Node(entries, row.line, file))
    for key in ("due", "release"):
        _refuse_day_numbers([node[key] for node in nodes if node[key]])
    return nodes


def _refuse_day_numbers(column: list[Node]) -> None:
    """A spreadsheet that has lost a column's format saves its times as days, with a fraction."""
    if all(_DAY_NUMBER.fullmatch(cell.text()) for cell in column):
        for cell in column:
            if re.search(r"\d\d[.,]0*[1-9]|[.,]\d\d0*[1-9]", cell.text()):  # but not for 0.5
                raise cell.error(
                    f"{cell.text()!r} looks like a spreadsheet's number for a date or time: format "
                    f"the column as such, or write '{cell.text()} s' for seconds"
                )


def _split(heading: str) -> tuple[str | None, str]:
    """The key that a heading stands for, and its note, as in `Due (min)`."""
    heading = heading[:_MAX_HEADING].strip().lower()
    found = _NOTE.fullmatch(heading)
    name, note = (found[1], found[2] or found[3] or "") if found else (heading, "")
    key = _KEYS.get(fold(name))
    if key == "weight" and note:  # "Weight (kg)" is the load's, not the task's urgency
        return None, ""
    return key, note.strip().removeprefix("in ") if key in _TIMES else ""


def _columns(table: Table, file: str) -> dict[str, tuple[int, str]]:
    """Each key's column and unit."""
    headings = table.header.cells[:MAX_COLUMNS]

    def error(cause: str) -> InputError:
        return InputError(cause, (), file, table.header.line)

    columns: dict[str, tuple[int, str]] = {}
    parts = [_split(heading) for heading in headings]
    for key in _HEADINGS:
        indexes = [index for index, part in enumerate(parts) if part[0] == key]
        if key in _REQUIRED:  # beside "id", a column "order" is an extra one
            indexes = [index for index in indexes if fold(headings[index]) == key] or indexes
        if len(indexes) > 1:
            first, second = (headings[index] for index in indexes[:2])
            raise error(f"the columns {first!r} and {second!r} both stand for {key}: keep one")
        for index in indexes:
            note = parts[index][1]
            if note and note not in UNITS and "h:mm" not in note:
                raise error(f"the column {headings[index]!r} must be in s, min or h")
            columns[key] = (index, note if note in UNITS else "")
    used = {index for index, _ in columns.values()}
    ignored = [name for index, name in enumerate(headings) if name and index not in used]
    absent = {name: key for name, key in _KEYS.items() if key not in columns}
    for heading in ignored:
        for near in difflib.get_close_matches(fold(heading[:_MAX_HEADING]), absent, 1, 0.88):
            raise error(f"unknown column {heading!r}; did you mean {absent[near]!r}?")
    for key in _REQUIRED:
        if key not in columns:
            raise error(f"no column for {key} among {', '.join(map(repr, headings[:20]))}")
    if ignored:
        _logger.warning("%s: ignored the columns %s", file, ", ".join(map(repr, ignored[:20])))
    return columns
