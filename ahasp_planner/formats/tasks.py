"""Task lists: CSV, YAML or JSON, with times in seconds or by the clock."""

import logging
import re
from collections.abc import Callable, Iterable
from datetime import datetime
from pathlib import Path

from ahasp_planner.formats.columns import UNITS, header_score, task_nodes
from ahasp_planner.formats.document import check_version, parse_document
from ahasp_planner.formats.files import FilePath, read_text
from ahasp_planner.formats.limits import MAX_TASKS, MAX_USED_STATIONS
from ahasp_planner.formats.node import Node
from ahasp_planner.formats.numbers import decimal_mark, parse_number
from ahasp_planner.formats.table import parse_table
from ahasp_planner.formats.times import date_orders, has_date, parse_moment
from ahasp_planner.model import InputError, Problem, Task, TeamTask

_logger = logging.getLogger(__name__)

_NUMBERS = ("due", "release", "unload_time", "weight")
_LIKE_A_DOCUMENT = re.compile(r"\A\s*(\{|\[\s*[{\]])|^(tasks\s*:|- +[{\w]+ ?:)", re.MULTILINE)
_LIKE_A_MOMENT = re.compile(r":|[ap]\.?m|\w[-/]\w+[-/]\d|\.\d\d?\.\d|[a-z]{3}.* \d", re.IGNORECASE)
_UNIX_TIMES = 1e9  # 32 years: as seconds from the start, nobody means that


def read_tasks(
    path: FilePath, start: datetime | None = None, plant: Problem | None = None
) -> tuple[Task, ...]:
    """Read a task list, or the tasks of a problem file, with times in seconds from `start`.

    `start` is now by default. With a `plant`, the tasks' stations must be ones its AGVs can use.
    """
    file = str(path)
    nodes, mark = _task_nodes(read_text(path), file)
    notation = _Notation(nodes, mark, start or datetime.now())
    tasks = tuple(parse_task(node, notation.number) for node in nodes)
    check_station_count(Node(None, 1, file, ("tasks",)), tasks)
    lines: dict[str, int] = {}
    for node, task in zip(nodes, tasks, strict=True):
        if task.id in lines:
            cause = f"task id {task.id!r} is repeated (first on line {lines[task.id]})"
            raise node["id"].error(cause)
        lines[task.id] = node.line
        if plant:
            home = next(iter(plant.fleet.carriers.values()))
            with node.blame():
                for key, station in task.stations.items():
                    plant.site.check_usable(station, home, key)
    if notation.overdue:
        _logger.warning(
            "%s:%d: %d task(s) due before the start count as due at the start",
            *(file, notation.overdue[0], len(notation.overdue)),
        )
    return tasks


def parse_task(node: Node, number: Callable[[Node], float] = Node.number) -> Task:
    node.check_keys(*_NUMBERS, required=["id", "source", "destination"])
    numbers = {key: number(node[key]) for key in _NUMBERS if node[key]}
    with node.blame():
        return Task(node["id"].text(), node["source"].text(), node["destination"].text(), **numbers)


def check_station_count(node: Node, tasks: Iterable[Task | TeamTask]) -> None:
    used = len({station for task in tasks for station in task.stations.values()})
    if used > MAX_USED_STATIONS:
        raise node.error(f"use {used:,} stations, more than the limit of {MAX_USED_STATIONS:,}")


def _task_nodes(text: str, file: str) -> tuple[list[Node], str]:
    """A mapping for each task, and the decimal mark that the file's kind suggests."""
    suffix = Path(file).suffix.lower()
    if suffix in (".yaml", ".yml", ".json") or (suffix != ".csv" and _LIKE_A_DOCUMENT.search(text)):
        return _task_list(parse_document(text, file)).elements(MAX_TASKS), "."
    table = parse_table(text, file, header_score)
    if table is None:
        raise InputError("has no header with the columns id, source and destination", file=file)
    if len(table.rows) > MAX_TASKS:
        cause = f"has {len(table.rows):,} tasks, more than the limit of {MAX_TASKS:,}"
        raise InputError(cause, file=file)
    return task_nodes(table, file), "." if table.separator == "," else ""


def _task_list(document: Node) -> Node:
    if isinstance(document.value, list):
        return document
    check_version(document)
    if document.has("robots"):
        raise document.error("is in the team form, whose tasks no carrier and shuttle can do")
    if not document.has("tasks"):
        raise document.error("is not a task list: it must be a list, or have the key 'tasks'")
    document.check_keys("version", "site", "fleet", "objective", "tasks")
    return document["tasks"]


class _Notation:
    """How one list writes its numbers and dates, as far as all of them together show it."""

    def __init__(self, nodes: list[Node], mark: str, start: datetime) -> None:
        cells = (node[key].value for node in nodes for key in _NUMBERS)
        texts = {cell for cell in cells if isinstance(cell, str)}
        self._mark = decimal_mark((_split_unit(text)[0] for text in texts), mark)
        self._orders = date_orders(texts)
        self._start = start
        self.overdue: list[int] = []  # lines

    def number(self, node: Node) -> float:
        key, text = node.place[-1], node.text()
        try:
            if key == "weight":
                return parse_number(text, self._mark)
            if not _LIKE_A_MOMENT.search(text[:100]):
                return self._seconds(text)
            if key == "unload_time":
                return _duration(text)
            seconds = self._since_start(text)
        except ValueError as error:
            raise node.error(str(error)) from None
        if seconds < 0 and key == "due":
            self.overdue.append(node.line)
        return max(0.0, seconds)

    def _seconds(self, text: str) -> float:
        digits, unit = _split_unit(text)
        seconds = parse_number(digits, self._mark) * unit
        if seconds >= _UNIX_TIMES:
            raise ValueError(f"{text!r} is too large for seconds from the start: write a date")
        return seconds

    def _since_start(self, text: str) -> float:
        start = self._start
        seconds = parse_moment(text, start, self._orders).timestamp() - start.timestamp()
        if seconds < 0 and not has_date(text):
            raise ValueError(
                f"{text!r} is before the start, {start:%Y-%m-%d %H:%M:%S}, so it may mean that day "
                "or the next: add its date, or give an earlier --start"
            )
        return seconds


def _split_unit(text: str) -> tuple[str, int]:
    """The number, and the seconds in its unit."""
    digits = text.lower().rstrip("abcdefghijklmnopqrstuvwxyz")
    unit = text[len(digits) :].lower()
    return (digits.rstrip(), UNITS[unit]) if unit in UNITS else (text, 1)


def _duration(text: str) -> float:
    found = re.fullmatch(r"(\d{1,3}):([0-5]\d):([0-5]\d)", text)
    if not found:
        raise ValueError(f"{text[:60]!r} is ambiguous as a duration: write seconds, or h:mm:ss")
    return 3600.0 * int(found[1]) + 60 * int(found[2]) + int(found[3])
