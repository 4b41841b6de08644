"""A CSV table as a spreadsheet saves it: find its separator and header, and read its rows."""

import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ahasp_planner.formats.limits import MAX_COLUMNS, MAX_ENTRIES
from ahasp_planner.model import InputError

_SEPARATORS = ",;\t|"
_TITLE_LINES = 50


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """`rows` holds those under the header that are not empty."""

    separator: str
    header: Row
    rows: list[Row]


def parse_table(text: str, file: str, score: Callable[[list[str]], int]) -> Table | None:
    """Read the table under the first line with the best `score` as a header, if any is above 0."""
    end = text.find(
        "\n", len(text.rstrip(f"{_SEPARATORS} \n"))
    )  # a sheet may end in many empty rows
    lines = [line + "\n" for line in (text if end < 0 else text[:end]).split("\n", MAX_ENTRIES)]
    candidates = [
        (score(_first_cells(lines[skip : skip + _TITLE_LINES], separator)), -skip, separator)
        for skip in range(min(len(lines), _TITLE_LINES))
        for separator in _SEPARATORS
    ]
    best, skip, separator = max(candidates)
    if not best:
        return None
    if len(lines) > MAX_ENTRIES:
        raise InputError(f"has more than the limit of {MAX_ENTRIES:,} lines", file=file)
    header, *body = _rows(lines, -skip, separator, file)
    if any(header.cells[MAX_COLUMNS:]):
        raise InputError(f"has more than the limit of {MAX_COLUMNS:,} columns", file=file)
    body = [row for row in body if any(row.cells) and row.cells != header.cells]
    width = len(header.cells)
    padded = all(len(row.cells) > width for row in body)
    for row in body:
        if any(row.cells[width:]) or (separator == "," and len(row.cells) > width and not padded):
            raise InputError(
                f"the row has {len(row.cells)} cells and the header {width}: "
                f"put quotes around a cell that holds {separator!r}",
                *((), file, row.line),
            )
    return Table(separator, header, body)


def _first_cells(lines: list[str], separator: str) -> list[str]:
    try:
        return next(csv.reader(lines, delimiter=separator, skipinitialspace=True))[:MAX_COLUMNS]
    except csv.Error:
        return []


def _rows(lines: list[str], skip: int, separator: str, file: str) -> Iterator[Row]:
    # An empty line is added to tell a quote that is never closed, for that swallows it.
    reader = csv.reader([*lines[skip:], "\n"], delimiter=separator, skipinitialspace=True)
    line = skip + 1
    try:
        for cells in reader:
            if cells and skip + reader.line_num > len(lines):
                raise csv.Error("a quote is never closed")
            yield Row(line, [cell.strip() for cell in cells])
            line = skip + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"is not valid CSV: {error}", (), file, line) from None
