"""A table as a spreadsheet saves it: find its header, and in CSV its separator."""

import csv
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from ahasp_planner.formats.limits import MAX_COLUMNS, MAX_ENTRIES
from ahasp_planner.model import InputError

_SEPARATORS = ",;\t|"
TITLE_LINES = 50

Score = Callable[[list[str]], int]  # how much a row looks like the header


@dataclass(slots=True)
class Row:
    """All but `line` and `cells` is a workbook's, and names cells by their index."""

    line: int
    cells: list[str]
    hidden: bool = False  # or filtered out
    struck: dict[int, str] = field(default_factory=dict)  # what is left of text that is struck
    merged: set[int] = field(default_factory=set)  # with the cell above
    flaws: dict[int, str] = field(default_factory=dict)  # why a cell is of no use

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """`rows` holds those under the header that are not empty.

    `mark` is the decimal mark that the file's kind suggests. If there is a `flaw`, it says why
    some cells are `UNREADABLE`.
    """

    header: Row
    rows: list[Row]
    mark: str = ""
    flaw: str = ""

    def visible(self) -> "Table":
        return replace(self, rows=[row for row in self.rows if not row.hidden])

    def unmarked(self) -> "Table":
        """With nothing hidden or struck through."""
        return replace(self, rows=[replace(row, hidden=False, struck={}) for row in self.rows])


@dataclass
class Layout:
    """What there was to choose from in a file, and what was taken, as far as it could be read."""

    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    headings: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # as the option of that name has them


def error_flaw(text: str) -> str:
    return f"is the error {text[:30]}: mend its formula, or empty the cell"


def header_rank(cells: list[str], score: Score) -> tuple[int, int]:
    """Where no row has a known heading, the first of several cells is shown as the header."""
    points = score(cells)
    return points, 0 if points else min(3, sum(map(bool, cells)))


def rows_under(header: Row, rows: Iterable[Row], file: str) -> list[Row]:
    """The rows that hold something other than the header again."""
    if any(header.cells[MAX_COLUMNS:]):
        raise InputError(f"has more than the limit of {MAX_COLUMNS:,} columns", file=file)
    return [row for row in rows if any(row.cells) and row.cells != header.cells]


def parse_table(text: str, file: str, score: Score) -> Table:
    """Read the CSV table under the first line with the best `score` as a header."""
    end = text.find(
        "\n", len(text.rstrip(f"{_SEPARATORS} \n"))
    )  # a sheet may end in many empty rows
    lines = [line + "\n" for line in (text if end < 0 else text[:end]).split("\n", MAX_ENTRIES)]
    candidates = [
        (
            header_rank(_first_cells(lines[skip : skip + TITLE_LINES], separator), score),
            -skip,
            separator,
        )
        for skip in range(min(len(lines), TITLE_LINES))
        for separator in _SEPARATORS
    ]
    best, skip, separator = max(candidates)
    if not best[0]:
        return Table(Row(1 - skip, _first_cells(lines[-skip:], separator)), [])
    if len(lines) > MAX_ENTRIES:
        raise InputError(f"has more than the limit of {MAX_ENTRIES:,} lines", file=file)
    header, *body = _rows(lines, -skip, separator, file)
    body = rows_under(header, body, file)
    width = len(header.cells)
    padded = all(len(row.cells) > width for row in body)
    for row in body:
        if any(row.cells[width:]) or (separator == "," and len(row.cells) > width and not padded):
            raise InputError(
                f"the row has {len(row.cells)} cells and the header {width}: "
                f"put quotes around a cell that holds {separator!r}",
                *((), file, row.line),
            )
    return Table(header, body, "." if separator == "," else "")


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
