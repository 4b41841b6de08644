"""Excel workbooks (.xlsx). openpyxl is slow to import, so that waits until one is met."""

import io
import logging
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any

from ahasp_planner.formats.decoding import UNREADABLE, plain
from ahasp_planner.formats.limits import MAX_ENTRIES, MAX_UNPACKED_BYTES, MAX_VALUES
from ahasp_planner.formats.numbers import is_ambiguous
from ahasp_planner.formats.tasks.table import (
    TITLE_LINES,
    Row,
    Score,
    Table,
    header_rank,
    rows_under,
)
from ahasp_planner.model import InputError

_logger = logging.getLogger(__name__)

_ARCHIVE, _OLD_OR_LOCKED = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "save it as an Excel workbook (.xlsx) or as CSV"
_NO_RESULT = "is a formula with no saved result: open the workbook in a spreadsheet, and save it"
_LAST_ROW = 2**20  # of any sheet
_FORMAT_PART = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].|general|.', re.IGNORECASE)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ARCHIVE, _OLD_OR_LOCKED))


def parse_sheet(data: bytes, file: str, name: str | None, score: Score) -> Table:
    """The table on the sheet with this name or number, by default on the first that has one."""
    if not data.startswith(_ARCHIVE):
        cause = f"is a workbook of the old kind (.xls), or has a password: {_SAVE_AGAIN}"
        raise InputError(cause, file=file)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions
            return _Workbook(data, file).table(name, score)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part raises
        cause = f"cannot be read as a workbook ({str(error).partition(chr(10))[0][:100]})"
        raise InputError(f"{cause}: {_SAVE_AGAIN}", file=file) from None


class _Workbook:
    def __init__(self, data: bytes, file: str) -> None:
        from openpyxl import load_workbook

        self._file, self._mark, self._flaw = file, ".", ""
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise self._error(
                    f"unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB"
                )
            sheets = (archive.read(name) for name in archive.namelist() if "sheet" in name)
            has_formulas = any(re.search(rb"[<:]f[ >]", sheet) for sheet in sheets)
        options = {"read_only": True, "keep_links": False}
        self._results = load_workbook(io.BytesIO(data), data_only=True, **options)
        self._formulas = load_workbook(io.BytesIO(data), **options) if has_formulas else None

    def table(self, name: str | None, score: Score) -> Table:
        rows = list(self._rows(self._first(score) if name is None else self._named(name)))
        header = max(
            rows[:TITLE_LINES], key=lambda row: header_rank(row.cells, score), default=Row(1, [])
        )
        body = rows_under(header, (row for row in rows if row.line > header.line), self._file)
        return Table(header, body, self._mark, self._flaw)

    def _named(self, name: str) -> str:
        titles: list[str] = [sheet.title for sheet in self._results.worksheets]
        known = {str(number): title for number, title in enumerate(titles, 1)}
        known |= {plain(title).strip().casefold(): title for title in titles}
        if (title := known.get(plain(name).strip().casefold())) is None:
            raise self._error(f"has no sheet {name!r}, only {', '.join(map(repr, titles[:20]))}")
        return title

    def _first(self, score: Score) -> str:
        sheets = self._results.worksheets
        if not sheets:
            raise self._error(f"has no sheet that can be read: {_SAVE_AGAIN}")
        titles: list[str] = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
        tables = [
            title
            for title in (titles if len(titles) > 1 else ())
            if any(score(row.cells) > 1 for row in islice(self._rows(title), TITLE_LINES))
        ]
        if len(tables) > 1:
            _logger.warning(
                "%s: read the sheet %r, and not %s; --sheet chooses another",
                *(self._file, tables[0], ", ".join(map(repr, tables[1:20]))),
            )
        return (tables or titles or [str(sheets[0].title)])[0]

    def _rows(self, title: str) -> Iterator[Row]:
        """Those that are not empty, with each cell as text."""
        written = self._formulas and _cells(self._formulas[title])
        count = 0
        for line, cells in enumerate(_cells(self._results[title]), 1):
            if (count := count + len(cells)) > MAX_VALUES:
                raise self._error(f"has more than the limit of {MAX_VALUES:,} cells")
            texts = list(map(self._text, cells, next(written) if written else cells))
            if line > (MAX_ENTRIES if any(texts) else _LAST_ROW):
                raise self._error(f"has more than the limit of {MAX_ENTRIES:,} rows")
            if any(texts):
                yield Row(line, texts)

    def _text(self, cell: Any, written: Any) -> str:
        value = cell.value
        if value is None:
            if written.data_type == "f" and cell.data_type == "n":
                self._flaw = _NO_RESULT
                return UNREADABLE
            return ""
        if isinstance(value, date | time | timedelta):
            return _moment(value, cell.number_format)
        if isinstance(value, int | float) and not isinstance(value, bool):
            return _number(value, cell.number_format)
        text = plain(str(value).replace("_x000D_", "")).strip()
        if is_ambiguous(text):  # it was typed as text, in whichever country
            self._mark = ""
        return text

    def _error(self, cause: str) -> InputError:
        return InputError(cause, file=self._file)


def _cells(sheet: Any) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # some programs state too few rows, and the rest would be lost
    yield from sheet.iter_rows()


def _moment(value: date | time | timedelta, style: str) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    shows_hours = "h" in map(str.lower, _FORMAT_PART.findall(style))
    if isinstance(value, datetime) and value.time() == time() and not shows_hours:
        return str(value.date())
    return str(value)


def _number(value: float, style: str) -> str:
    """All of a number's digits, with the zeros and the words that its format puts around them."""
    digits = f"{value:.15g}" if isinstance(value, float) else str(value)
    parts = _FORMAT_PART.findall(style.partition(";")[0])
    places = [i for i, part in enumerate(parts) if part.lower() in ("0", "#", "?", "general")]
    if style == "General" or not places or not re.fullmatch(r"[0-9.]+", digits):
        return digits

    def words(some: Iterable[str]) -> str:
        return "".join(part.strip('"\\') for part in some if part[0] not in "[_*,")

    core = words(parts[places[0] : places[-1] + 1])
    whole, _, decimals = digits.partition(".")
    if padded := re.fullmatch(r"#*(0*)(?:\.(0*)#*)?", core):
        decimals = decimals.ljust(len(padded[2] or ""), "0")
        digits = whole.zfill(len(padded[1])) + "." * bool(decimals) + decimals
    elif not decimals and len(whole) <= core.count("0") == len(places):  # such as 00":"00
        figures = iter(whole.zfill(len(places)))
        digits = re.sub("0", lambda _: next(figures), core)
    return f"{words(parts[: places[0]])}{digits}{words(parts[places[-1] + 1 :])}".strip()
