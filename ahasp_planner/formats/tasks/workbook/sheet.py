"""A sheet as its reader sees it: with what is hidden, merged and struck through."""

import logging
import re
from bisect import bisect_left
from collections.abc import Iterator

from ahasp_planner.formats.decoding import UNREADABLE
from ahasp_planner.formats.limits import MAX_ENTRIES, MAX_VALUES
from ahasp_planner.formats.numbers import is_ambiguous
from ahasp_planner.formats.tasks.table import (
    TITLE_LINES,
    Row,
    Score,
    Table,
    header_rank,
    rows_under,
)
from ahasp_planner.formats.tasks.workbook.parts import Area, Book, Marks, Rule, area
from ahasp_planner.formats.tasks.workbook.values import as_text
from ahasp_planner.model import InputError

_logger = logging.getLogger(__name__)

_LAST_ROW = 2**20  # of any sheet
_COMPARISON = re.compile(
    r"=?\s*(?P<cell>(?P<fixed_column>\$?)[a-z]{1,3}(?P<fixed_line>\$?)\d+)\s*"
    r'(?:(?P<sign>=|<>)\s*(?:"(?P<text>[^"]*)"|(?P<word>true|false|\d+)(?:\(\))?))?\s*',
    re.IGNORECASE,
)
_TRUTHS = {"true": "1", "false": "0"}


class Sheet:
    def __init__(self, book: Book, title: str, file: str) -> None:
        self._marks, self._file = Marks(), file
        self._source = book.lines(title, self._marks)
        self._decimal_mark, self._cells = ".", 0
        self._rows: dict[int, Row] = {}
        self._lines: list[int] = []  # of the rows under the header
        self._width = 0  # of the header

    def rows(self) -> Iterator[Row]:
        """Those that are not empty, with each cell as text."""
        for line, cells in self._source:
            self._count(len(cells))
            texts = [as_text(it.value, it.style) or UNREADABLE * bool(it.flaw) for it in cells]
            if line > (MAX_ENTRIES if any(texts) else _LAST_ROW):
                raise self._too_many(MAX_ENTRIES, "rows")
            if any(isinstance(it.value, str) and is_ambiguous(it.value.strip()) for it in cells):
                self._decimal_mark = ""  # it was typed as text, in whichever country
            if any(texts):
                struck = {i: "" for i, cell in enumerate(cells) if cell.struck and texts[i]}
                flaws = {i: cell.flaw for i, cell in enumerate(cells) if cell.flaw}
                yield Row(line, texts, struck=struck, flaws=flaws)

    def table(self, score: Score) -> Table:
        rows = list(self.rows())
        header = max(
            rows[:TITLE_LINES], key=lambda row: header_rank(row.cells, score), default=Row(1, [])
        )
        body = rows_under(header, (row for row in rows if row.line > header.line), self._file)
        self._rows, self._lines = {row.line: row for row in rows}, [row.line for row in body]
        self._width, self._cells = len(header.cells), 0
        for row in body:
            row.hidden = row.line in self._marks.hidden
        self._strike_runs()
        merged = [it for it in self._marks.merged if it.lines.start > header.line]
        for it in merged:
            self._spread(it)
        self._strike_merged(merged)
        for rule in self._marks.rules:
            self._apply(rule)
        return Table(header, body, self._decimal_mark)

    def _strike_runs(self) -> None:
        for (line, column), runs in self._marks.runs.items():
            if row := self._rows.get(line):
                whole = row.struck.pop(column, None) is not None
                pieces = [(text, whole if struck is None else struck) for text, struck in runs]
                if any(struck and text.strip() for text, struck in pieces):
                    row.struck[column] = as_text("".join(text for text, out in pieces if not out))

    def _spread(self, merged: Area) -> None:
        """Give each cell of the area the first one's value. A row's label stays in its column."""
        first, left = self._rows.get(merged.lines.start, Row(0, [])), merged.columns.start
        text, flaw, is_label = first.cell(left), first.flaws.get(left), not any(first.cells[:left])
        for row, column in self._within(merged):
            if row is first and column == left:
                continue
            row.cells += [""] * (column + 1 - len(row.cells))
            row.cells[column] = "" if is_label and column > left else text
            row.struck.pop(column, None)
            row.flaws.pop(column, None)
            if flaw and row.cells[column]:
                row.flaws[column] = flaw
            if row is not first:
                row.merged.add(column)

    def _strike_merged(self, merged: list[Area]) -> None:
        """Who strikes a row strikes the cells that begin in it too, and means no other row."""
        corners = {(it.lines.start, it.columns.start) for it in merged if len(it.lines) > 1}
        alone = {
            row.line: dict(row.struck)
            for row in self._rows.values()
            if row.struck
            and all(rest or (row.line, i) in corners for i, rest in row.struck.items())
        }
        for it in merged:
            if (rest := alone.get(it.lines.start, {}).get(it.columns.start)) is not None:
                for row, column in self._within(it):
                    if row.cell(column):
                        row.struck[column] = rest

    def _apply(self, rule: Rule) -> None:
        found = _COMPARISON.fullmatch(rule.formula)
        if not found:
            _logger.warning(
                "%s: cannot tell which rows the conditional format %r strikes through, so they are "
                "read too: filter them out",
                *(self._file, rule.formula[:100]),
            )
            return
        lines, columns = area(found["cell"])
        for row, column in (cell for it in rule.areas for cell in self._within(it)):
            down = 0 if found["fixed_line"] else row.line - rule.base.lines.start
            right = 0 if found["fixed_column"] else column - rule.base.columns.start
            other, index = self._rows.get(lines.start + down), columns.start + right
            if row.cell(column) and _holds(
                found, other.cell(index) if other and index >= 0 else ""
            ):
                row.struck[column] = ""

    def _within(self, where: Area) -> Iterator[tuple[Row, int]]:
        """The area's cells under the header. They count towards the limit, as areas may overlap."""
        top, bottom = (bisect_left(self._lines, it) for it in (where.lines.start, where.lines.stop))
        columns = range(where.columns.start, min(where.columns.stop, self._width))
        self._count((bottom - top) * len(columns))
        for line in self._lines[top:bottom] if columns else ():
            yield from ((self._rows[line], column) for column in columns)

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MAX_VALUES:
            raise self._too_many(MAX_VALUES, "cells")

    def _too_many(self, limit: int, what: str) -> InputError:
        return InputError(f"has more than the limit of {limit:,} {what}", file=self._file)


def _holds(comparison: re.Match[str], text: str) -> bool:
    """A tick box is true in one program and 1 in another."""
    wanted = (comparison["word"] or comparison["text"] or "").casefold()
    value = _TRUTHS.get(text.casefold(), text.casefold())
    if not comparison["sign"]:
        return value.isdigit() and value != "0"
    equal = (value or "0" * bool(comparison["word"])) == _TRUTHS.get(wanted, wanted)
    return equal == (comparison["sign"] == "=")
