"""Task lists: CSV, workbooks, YAML or JSON, with times in seconds or by the clock."""

import logging
import re
import time
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import replace
from datetime import datetime, tzinfo
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ahasp_planner.formats.decoding import NAME_THE_ENCODING, UNREADABLE, decode_list
from ahasp_planner.formats.document import check_version, parse_document
from ahasp_planner.formats.files import FilePath, check_size, read_bytes
from ahasp_planner.formats.limits import MAX_COLUMNS, MAX_TASKS, MAX_USED_STATIONS
from ahasp_planner.formats.node import Node, fold
from ahasp_planner.formats.tasks.columns import find_columns, header_score
from ahasp_planner.formats.tasks.headings import parse_heading
from ahasp_planner.formats.tasks.notation import NUMBERS, Notation, plain_number
from ahasp_planner.formats.tasks.rows import task_nodes
from ahasp_planner.formats.tasks.sending import TaskList
from ahasp_planner.formats.tasks.table import Layout, Score, Table, parse_table
from ahasp_planner.formats.tasks.workbook import is_workbook, parse_sheet
from ahasp_planner.model import InputError, Problem, Task, TeamTask
from ahasp_planner.traffic.parking import with_parking

_logger = logging.getLogger(__name__)

FLEET_SECTIONS = ("traffic", "charging", "equipment", "equipment_from_map")

_LIKE_A_DOCUMENT = re.compile(r"\A\s*(\{|\[\s*[{\]])|^(tasks\s*:|- +[{\w]+ ?:)", re.MULTILINE)
_HEAVY = 10  # a weight above this is more likely kilograms than urgency


class Options(NamedTuple):
    """How to read a list. `read_tasks` describes each."""

    start: datetime | None = None
    sheet: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] | None = None
    include_hidden: bool = False
    lasting_ids: bool = False
    stations: Container[str] = ()
    zone: tzinfo | None = None  # of clock times, with no `start`; by default this machine's


def read_tasks(
    path: FilePath,
    start: datetime | None = None,
    plant: Problem | None = None,
    *,
    data: bytes | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    lasting_ids: bool = False,
    stations: Container[str] = (),
    include_hidden: bool = False,
) -> tuple[Task, ...]:
    """Read a task list, or the tasks of a problem file, with times in seconds from `start`.

    `start` is now by default. With a `plant`, the tasks' stations must be ones its AGVs can use.
    With `data`, that is the file's content, and `path` only its name. `columns` maps keys of a task
    to headings. The names of the plant's stations, or else `stations`, may settle the `encoding`.
    A table with no ids gets numbers; `lasting_ids` puts a digest of its cells before them, so that
    they differ from another file's. `include_hidden` takes in what a workbook hides, filters out or
    strikes through.
    """
    options = Options(start, sheet, encoding, columns, include_hidden, lasting_ids, stations)
    return read_list(path, options, plant, data).tasks


def read_list(
    path: FilePath,
    options: Options,
    plant: Problem | None = None,
    data: bytes | None = None,
    layout: Layout | None = None,
) -> TaskList:
    """A `layout` is filled in, also if the list is then refused."""
    layout = layout or Layout()
    file, chosen, now = str(path), options.columns or {}, time.time()
    data = read_bytes(path) if data is None else data
    check_size(data, file)
    stations = plant.site.stations if plant else options.stations
    content = _content(data, file, options, stations, layout)
    if isinstance(content, Table):
        table = content.unmarked() if options.include_hidden else content
        layout.headings = [name for name in table.header.cells[:MAX_COLUMNS] if name]
        found = find_columns(table.visible(), file, chosen)
        layout.columns = {key: column.heading(table) for key, column in found.items()}
        nodes, zones = task_nodes(table, found, file, options.lasting_ids)
    else:
        found, nodes, zones = {}, _task_list(content).elements(MAX_TASKS), {}
    mark = content.mark if isinstance(content, Table) else "."
    notes = {key: column.note for key, column in found.items()}
    start = options.start or datetime.fromtimestamp(now, options.zone)
    notation = Notation(nodes, mark, start, notes, zones)
    name_of = plant.site.name_of if plant else str
    tasks = tuple(parse_task(node, name_of, notation.number) for node in nodes)
    check_station_count(Node(None, 1, file, ("tasks",)), tasks)
    _check(tasks, nodes, plant)
    if notation.overdue:
        _logger.warning(
            "%s:%d: %d task(s) due before the start are late already",
            *(file, notation.overdue[0], len(notation.overdue)),
        )
    if isinstance(content, Table) and "weight" in found and "weight" not in chosen:
        _warn_of_masses(tasks, content.header.cell(found["weight"].index), file)
    moments = {task.id: notation.moments(node) for task, node in zip(tasks, nodes, strict=True)}
    return TaskList(tasks, moments, options.start, now)


def parse_task(
    node: Node,
    name_of: Callable[[str], str],
    number: Callable[[Node], float | None] = plain_number,
) -> Task:
    node.check_keys(*NUMBERS, required=["id", "source", "destination"])
    given = {key: number(node[key]) for key in NUMBERS if node[key]}
    numbers = {key: value for key, value in given.items() if value is not None}
    source, destination = (name_of(node[key].text()) for key in ("source", "destination"))
    with node.blame():
        return Task(node["id"].text(), source, destination, **numbers)


def check_station_count(node: Node, tasks: Iterable[Task | TeamTask]) -> None:
    used = len({station for task in tasks for station in task.stations.values()})
    if used > MAX_USED_STATIONS:
        raise node.error(f"use {used:,} stations, more than the limit of {MAX_USED_STATIONS:,}")


def _content(
    data: bytes, file: str, options: Options, stations: Container[str], layout: Layout
) -> Table | Node:
    sheet, encoding, chosen = options.sheet, options.encoding, options.columns or {}
    score: Score = partial(header_score, chosen=chosen)
    if is_workbook(data):
        return parse_sheet(data, file, sheet, score, layout)
    if sheet is not None:
        raise InputError("is not a workbook, so --sheet does not apply", file=file)

    def is_known(cell: str) -> bool:
        return cell in stations or cell in chosen.values() or bool(parse_heading(cell).key)

    text, whole = decode_list(data, file, encoding, is_known)
    flaw = "" if whole else f"cannot be read, as the file is not UTF-8: {NAME_THE_ENCODING}"
    suffix = Path(file).suffix.lower()
    if suffix in (".yaml", ".yml", ".json") or (suffix != ".csv" and _LIKE_A_DOCUMENT.search(text)):
        if chosen:
            raise InputError("is not a table, so --columns does not apply", file=file)
        if not whole and (lost := re.search(f"(?m)^[^#\\n]*{UNREADABLE}", text)):
            line = text.count("\n", 0, lost.end()) + 1
            raise InputError(f"is not UTF-8 text: {NAME_THE_ENCODING}", (), file, line)
        return parse_document(text, file)
    return replace(parse_table(text, file, score), flaw=flaw)


def _check(tasks: tuple[Task, ...], nodes: list[Node], plant: Problem | None) -> None:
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
    if plant and plant.traffic and nodes:
        try:
            with_parking(replace(plant, tasks=tasks))
        except InputError as error:
            match error.place:
                case ("tasks", int(index), str(key)):
                    raise nodes[index][key].error(error.cause) from None
            raise


def _warn_of_masses(tasks: tuple[Task, ...], heading: str, file: str) -> None:
    most = max((task.weight for task in tasks), default=0.0)
    if fold(heading) == "weight" and most > _HEAVY:
        _logger.warning(
            "%s: the column %r looks like a mass, but it multiplies a task's tardiness, here by up "
            "to %g; leave it out with --columns weight=, or head it 'tardiness weight'",
            *(file, heading, most),
        )


def _task_list(document: Node) -> Node:
    if isinstance(document.value, list):
        return document
    check_version(document)
    if document.has("robots"):
        raise document.error("is in the team form, whose tasks no carrier and shuttle can do")
    if not document.has("tasks"):
        raise document.error("is not a task list: it must be a list, or have the key 'tasks'")
    document.check_keys("version", "site", "fleet", "objective", "tasks", *FLEET_SECTIONS)
    return document["tasks"]
