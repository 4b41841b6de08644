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
from ahasp_planner.formats.tasks.table import Row, Table, error_flaw
from ahasp_planner.model.checks import InputError, listed

_logger = logging.getLogger(__name__)

_TOTAL = re.compile(
    r"[\W_]*((grand |sub-?)?totals?|sum|count|(gesamt|zwischen|end)?summe|gesamt|insgesamt|anzahl"
    r"|(gesamt|teil)?ergebnis)([\s:(].*|\W*)|(合计|总计|小计|共计|汇总|合計|總計|共 ?\d).*",
    re.IGNORECASE,
)
_ERROR = re.compile(  # as spreadsheets save theirs in CSV, or paste them as text
    r"#(N/[ABD]|NV|[¡¿]?[^\W\d][^\W\da-z]+(/0)?[!?]|##+)|(Err|Fehler):\d{3}"
)
_COUNT = re.compile(
    r"\d+ (tasks|orders|jobs|rows|records|items|aufträge|zeilen)\b.*", re.IGNORECASE
)


def task_nodes(
    table: Table, columns: Mapping[str, Column], file: str, lasting_ids: bool
) -> tuple[list[Node], dict[int, Node]]:
    """A mapping for each task, and each line's time zone.

    With no column of ids, the tasks are numbered. Rows that are left out keep their numbers, so
    that hiding one makes no new tasks of the others.
    """
    rows = _without_totals(table.rows, columns, file)
    shown = _shown(rows, columns, file)
    if len(shown) > MAX_TASKS:
        cause = f"has {len(shown):,} tasks, more than the limit of {MAX_TASKS:,}"
        raise InputError(cause, file=file)
    prefix = ""
    if "id" not in columns and rows:
        prefix = f"{_digest(rows)}-" if lasting_ids else ""
        _logger.warning(
            "%s: no column for id, so the tasks are %s1 to %s%d%s; --columns id=HEADING names one",
            *(file, prefix, prefix, len(rows)),
            ", and any change to the file makes new tasks of them all" * lasting_ids,
        )
    nodes, zones = [], {}
    for number, row in shown.items():
        entries: dict[str, Entry] = {"id": (f"{prefix}{number}", row.line)}
        for key, column in columns.items():
            try:
                entries[key] = _cell(row, column, table.flaw) or None, row.line
            except ValueError as error:
                raise InputError(str(error), (key,), file, row.line) from None
        if zone := entries.pop("time_zone", None):
            zones[row.line] = Node(*zone, file, ("time_zone",))
        nodes.append(Node(entries, row.line, file))
    _warn_of_missing_zones(nodes, zones, file)
    return nodes, zones


def _warn_of_missing_zones(nodes: list[Node], zones: Mapping[int, Node], file: str) -> None:
    timed = (it.line for it in nodes if ":" in f"{it['due'].value}{it['release'].value}")
    if any(zones.values()) and (lacking := [line for line in timed if not zones[line]]):
        _logger.warning(
            "%s:%d: %d row(s) have an empty time zone, unlike the others; check their times",
            *(file, lacking[0], len(lacking)),
        )


def _shown(rows: list[Row], columns: Mapping[str, Column], file: str) -> dict[int, Row]:
    """The rows that are tasks, by their numbers from 1."""
    used = {index for it in columns.values() for index in (it.index, it.day) if index is not None}
    naming = [
        columns[key].index if key in columns else 0 for key in ("id", "source", "destination")
    ]
    hidden, struck, corrected, shown = [], [], [], {}
    for number, row in enumerate(rows, 1):
        if "id" in columns and row.merged >= used:
            continue  # one task that is several rows high
        if row.hidden:
            hidden.append(row.line)
        elif any(row.struck.get(index) == "" for index in naming):
            struck.append(row.line)
        else:
            shown[number] = row
            if not used.isdisjoint(row.struck):
                corrected.append(row.line)
    for lines, what in (
        (hidden, "{} hidden or filtered-out row(s)"),
        (struck, "{} row(s) that are struck through"),
        (corrected, "the text that is struck through in {} row(s) that otherwise count"),
    ):
        if lines:
            _logger.warning(
                "%s:%d: left out %s, on line(s) %s; --include-hidden takes that in",
                *(file, lines[0], what.format(len(lines)), listed(list(map(str, lines)))),
            )
    return shown


def _text(row: Row, index: int, flaw: str) -> str:
    text = row.struck.get(index, row.cell(index))
    if text and index in row.flaws:
        raise ValueError(row.flaws[index])
    if _ERROR.fullmatch(text):
        raise ValueError(error_flaw(text))
    if flaw and UNREADABLE in text:
        raise ValueError(flaw)
    return text


def _cell(row: Row, column: Column, flaw: str) -> str:
    text = _text(row, column.index, flaw)
    if column.day is None:
        return text
    date = _text(row, column.day, flaw)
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
