"""The rows of a task table as the mappings that a YAML list would hold."""

import hashlib
import json
import logging
import re
from collections.abc import Mapping

from ahasp_planner.formats.decoding import UNREADABLE
from ahasp_planner.formats.limits import MAX_TASKS
from ahasp_planner.formats.node import Entry, Node
from ahasp_planner.formats.tasks.columns import Column
from ahasp_planner.formats.tasks.notation import day_of, is_blank, time_of_day
from ahasp_planner.formats.tasks.table import Row, Table
from ahasp_planner.model import InputError

_logger = logging.getLogger(__name__)

_TOTAL = re.compile(
    r"[\W_]*((grand |sub-?)?totals?|sum|count|(gesamt|zwischen|end)?summe|gesamt|insgesamt|anzahl"
    r"|(gesamt|teil)?ergebnis)([\s:(].*|\W*)|(合计|总计|小计|共计|汇总|合計|總計|共 ?\d).*",
    re.IGNORECASE,
)
_COUNT = re.compile(
    r"\d+ (tasks|orders|jobs|rows|records|items|aufträge|zeilen)\b.*", re.IGNORECASE
)


def task_nodes(
    table: Table, columns: Mapping[str, Column], file: str, lasting_ids: bool
) -> list[Node]:
    """A mapping for each task. With no column of ids, the tasks are numbered."""
    rows = _without_totals(table.rows, columns, file)
    if len(rows) > MAX_TASKS:
        cause = f"has {len(rows):,} tasks, more than the limit of {MAX_TASKS:,}"
        raise InputError(cause, file=file)
    prefix = ""
    if "id" not in columns and rows:
        prefix = f"{_digest(rows)}-" if lasting_ids else ""
        _logger.warning(
            "%s: no column for id, so the tasks are %s1 to %s%d%s; --columns id=HEADING names one",
            *(file, prefix, prefix, len(rows)),
            ", and any change to the file makes new tasks of them all" * lasting_ids,
        )
    nodes = []
    for number, row in enumerate(rows, 1):
        entries: dict[str, Entry] = {"id": (f"{prefix}{number}", row.line)}
        for key, column in columns.items():
            try:
                entries[key] = _cell(row, column, table.flaw) or None, row.line
            except ValueError as error:
                raise InputError(str(error), (key,), file, row.line) from None
        nodes.append(Node(entries, row.line, file))
    return nodes


def _cell(row: Row, column: Column, flaw: str) -> str:
    text = row.cell(column.index)
    if flaw and UNREADABLE in text:
        raise ValueError(flaw)
    if column.day is None:
        return text
    date = row.cell(column.day)
    day, clock = day_of(date), time_of_day(text)
    for cell, read, what in ((date, day, "date"), (text, clock, "time of day")):
        if not read and not is_blank(cell) and cell.strip("0"):
            raise ValueError(f"{cell[:60]!r} is not a {what}, as the others of its column are")
    if not day and re.search("[1-9]", clock):
        raise ValueError(f"the time {text!r} has no date beside it")
    return day and f"{day} {clock}".strip()


def _without_totals(rows: list[Row], columns: Mapping[str, Column], file: str) -> list[Row]:
    """A row of totals lacks stations. It is labelled, or is the last and has only figures."""

    def is_total(row: Row) -> bool:
        ends = [row.cell(columns[key].index) for key in ("source", "destination")]
        counts = row is rows[-1] and ends[0] == ends[1] and ends[0].isdigit()
        if not (counts or any(map(is_blank, ends))):
            return False
        filled = [cell[:100] for cell in row.cells if cell]
        if _TOTAL.fullmatch(filled[0]) or (len(filled) == 1 and _COUNT.fullmatch(filled[0])):
            return True
        named = any(ends) or ("id" in columns and row.cell(columns["id"].index))
        return row is rows[-1] and not named and all(re.fullmatch(r"[\d., ]+", x) for x in filled)

    totals = {row.line for row in rows if is_total(row)}
    if totals:
        _logger.warning("%s:%d: left out %d row(s) of totals", file, min(totals), len(totals))
    return [row for row in rows if row.line not in totals]


def _digest(rows: list[Row]) -> str:
    """The same for the same cells, in whichever encoding and with whichever separator."""
    cells = ["\t".join(row.cells).strip("\t") for row in rows]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:10]
