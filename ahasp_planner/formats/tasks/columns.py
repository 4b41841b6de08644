"""The columns of a task table: which of them holds which key of a task."""

import difflib
import logging
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from ahasp_planner.formats.decoding import UNREADABLE, plain
from ahasp_planner.formats.limits import MAX_COLUMNS
from ahasp_planner.formats.node import fold
from ahasp_planner.formats.tasks.headings import (
    KEYS,
    MAX_HEADING,
    TIMES,
    USUAL,
    Note,
    loss_of,
    names_a_zone,
    parse_heading,
    parse_note,
)
from ahasp_planner.formats.tasks.notation import day_of, is_blank, time_of_day
from ahasp_planner.formats.tasks.table import Table
from ahasp_planner.formats.tasks.zones import HOW_TO_WRITE, is_plainly_a_zone
from ahasp_planner.model.checks import InputError, unknown

_logger = logging.getLogger(__name__)

_SAMPLED = 5  # rows that show what a column holds
_ENDS = ("source", "destination")
_TIME_OF_DAY = re.compile(r"(time|zeit|uhrzeit|um|时间|時間)\b", re.IGNORECASE)
_OF_A_DATE = re.compile(r"date|datum|termin|日期|交期|\bam\b", re.IGNORECASE)
_OF_A_ZONE = re.compile(r"zon[ea]|tz|offset|utc|fuseau|时区", re.IGNORECASE)
_FLAG = re.compile(r"[ynjxtf✓✔√]|yes|no|true|false|ja|nein|wahr|falsch|是|否", re.IGNORECASE)
_MASS = re.compile(r"[\d., ]+(kg|g|t|lbs?|公斤|千克)", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """Where a key's cells are. With a `day`, that column has their dates."""

    index: int
    note: Note
    day: int | None = None

    def heading(self, table: Table) -> str:
        """As the option `columns` would name it."""
        return "+".join(table.header.cell(it) for it in (self.day, self.index) if it is not None)


def parse_columns(text: str) -> dict[str, str]:
    """Read `id=Auftrag,source=Quelle` as each key's heading. A heading may hold commas."""
    chosen = {}
    for pair in re.split(r"[,;\uff0c](?=[^=,;\uff0c]*=)", text.strip(", ")):
        name, equals, heading = pair.partition("=")
        if not equals:
            raise InputError(f"{pair!r} is not a key and a heading, as in source=Quelle")
        key = USUAL.get(fold(name))
        if key is None:
            raise InputError(f"{unknown('key', name.strip(), KEYS)} (of {', '.join(KEYS)})")
        if key in chosen:
            raise InputError(f"key {key!r} is repeated")
        chosen[key] = heading.strip()
    return chosen


def header_score(cells: list[str], chosen: Mapping[str, str]) -> int:
    """How many of a task's keys a row names."""
    keys = {parse_heading(cell).key for cell in cells} - {None}
    return len(keys | {key for key, name in chosen.items() if _indexes(name, cells)})


def find_columns(table: Table, file: str, chosen: Mapping[str, str]) -> dict[str, Column]:
    """Each key's column. `chosen` has the user's headings for keys, or "" for no column."""
    return _Finder(table, file, chosen).columns()


def _indexes(name: str, headings: list[str]) -> list[int]:
    """The columns with this heading, or the two that `Date+Time` names."""
    name = plain(name)
    spellings = (str.strip, fold, lambda text: fold(re.split(r"[(\[\uff08]", text)[0]))
    for parts in ([name], name.split("+", 1)):
        for spelt in spellings:
            found = [
                [i for i, text in enumerate(headings) if spelt(text[:MAX_HEADING]) == spelt(part)]
                for part in parts
                if spelt(part)
            ]
            if len(found) == len(parts) and all(found):
                return [index for indexes in found for index in indexes]
    return []


class _Finder:
    def __init__(self, table: Table, file: str, chosen: Mapping[str, str]) -> None:
        self._table, self._file, self._chosen = table, file, chosen
        self._names = table.header.cells[:MAX_COLUMNS]
        self._headings = [parse_heading(name) for name in self._names]
        self._used: set[int | None] = set()

    def columns(self) -> dict[str, Column]:
        columns = {}
        for key in (*self._chosen, *(key for key in KEYS if key not in self._chosen)):
            if indexes := self._named(key) if key in self._chosen else self._known(key):
                columns[key] = self._column(key, indexes)
                self._used |= {columns[key].index, columns[key].day}
        ignored = [i for i, name in enumerate(self._names) if name and i not in self._used]
        self._refuse_slips(ignored, {*columns, *self._chosen})
        for key in _ENDS:
            if key not in columns:
                lack = f"no column for {key}" if columns else "has no header with a known heading"
                raise self._lacking(lack, "source=HEADING,destination=HEADING,id=HEADING")
        if ignored:
            names = ", ".join(repr(self._names[index]) for index in ignored[:20])
            _logger.warning(
                "%s: ignored the columns %s%s",
                self._file,
                names,
                self._hint(ignored, columns.get("due")),
            )
        for name in (self._names[index] for index in ignored):
            if loss := loss_of(name):
                _logger.warning("%s: the column %r is not read: %s", self._file, name, loss)
        return columns

    def _named(self, key: str) -> list[int]:
        if key not in KEYS:
            raise InputError(unknown("key", key, KEYS), ("columns",), self._file)
        name = self._chosen[key]
        indexes = _indexes(name, self._names)
        if name and not indexes:
            raise self._lacking(f"no column {name!r} for {key}", f"{key}=HEADING")
        return indexes

    def _known(self, key: str) -> list[int]:
        """The columns whose headings stand for the key, best first."""
        found = [
            index
            for index, heading in enumerate(self._headings)
            if heading.key == key and index not in self._used and not self._is_other(key, index)
        ]
        if len(found) == 1 and key in ("due", "release"):
            found += self._time_for(found[0])
        if key == "time_zone":
            found += [i for i in self._zones() if i not in found]
        return sorted(found, key=lambda index: self._headings[index].rank)

    def _zones(self) -> Iterator[int]:
        """Under a heading such as `Zone` or `Due TZ`, only the cells can tell."""
        for index, name in enumerate(self._names):
            if _OF_A_ZONE.search(name) and index not in self._used:
                cells = self._cells(index)
                if 2 * sum(map(is_plainly_a_zone, cells)) > len(cells):
                    yield index

    def _time_for(self, day: int) -> list[int]:
        """A column headed just `Time` belongs to the dates before it, or to the only dates."""
        times = [
            index
            for index, name in enumerate(self._names)
            if _TIME_OF_DAY.match(name) and index not in self._used and self._is_pair(day, index)
        ]
        if day + 1 in times:
            return [day + 1] if self._cells(day) else []
        return times if len(times) == 1 and self._dates(range(len(self._names))) == [day] else []

    def _dates(self, indexes: Iterable[int]) -> list[int]:
        """Those of the columns that begin with a date and no time."""
        rows = self._table.rows[:_SAMPLED]
        return [index for index in indexes if any(day_of(row.cell(index)) for row in rows)]

    def _hint(self, ignored: list[int], due: Column | None) -> str:
        """How to use a column of dates, if the due times have none."""
        cells = (row.cell(due.index) for row in self._table.rows[:_SAMPLED]) if due else ()
        if due and (due.day is not None or not any(":" in x and time_of_day(x) for x in cells)):
            return ""
        for day in self._dates(ignored)[:1]:
            time = self._names[due.index] if due else "HEADING"
            return f"; for due dates and times, use --columns 'due={self._names[day]}+{time}'"
        return ""

    def _is_other(self, key: str, index: int) -> bool:
        """Whether the cells show another meaning: yes and no under `Ready`, or kilograms."""
        pattern = _MASS if key == "weight" else _FLAG
        cells = self._cells(index) if key in (*TIMES, "weight") else ()
        return bool(cells) and all(map(pattern.fullmatch, cells))

    def _column(self, key: str, indexes: list[int]) -> Column:
        first, *others = indexes
        for second in others[:1]:
            for day, clock in ((first, second), (second, first)):
                if key in ("due", "release") and self._is_pair(day, clock):
                    return Column(clock, self._note(key, day, clock), day)
            if key in self._chosen or self._headings[first].rank == self._headings[second].rank:
                both = f"the columns {self._names[first]!r} and {self._names[second]!r}"
                pair = ", and are not dates and clock times" * (key in ("due", "release"))
                option = f"choose with --columns {key}=HEADING"
                raise self._error(f"{both} both stand for {key}{pair}: {option}")
        return Column(first, self._note(key, first) if key in TIMES else Note())

    def _is_pair(self, day: int, clock: int) -> bool:
        """Whether one column has dates and the other times, a few stray cells aside."""
        days = {cell for cell in self._cells(day) if cell.strip("0")}
        times = self._cells(clock)
        if not days or (parse_note(self._headings[clock].notes).unit and ":" not in "".join(times)):
            return not days and not times
        dates, clocks = (
            sum(map(bool, cells)) for cells in (map(day_of, days), map(time_of_day, times))
        )
        return 2 * dates > len(days) and (2 * clocks > len(times) or not times)

    def _note(self, key: str, *indexes: int) -> Note:
        notes = " ".join(self._headings[index].notes for index in indexes)
        note, name = parse_note(notes), " ".join(self._names[index] for index in indexes)
        if names_a_zone(notes) and not note.zone:
            raise self._error(f"the zone of the column {name!r} is ambiguous: {HOW_TO_WRITE}")
        if note.unknown and not (note.zone and names_a_zone(note.unknown)):
            if key not in self._chosen:
                raise self._error(
                    f"the column {name!r} must be in s, min or h, or name a format and a zone, as "
                    f"in (hh:mm UTC+1); if {note.unknown!r} is neither, use --columns {key}=HEADING"
                )
            _logger.warning("%s: ignored %r in the heading %r", self._file, note.unknown, name)
        dated = note.dated or bool(_OF_A_DATE.search(name))
        return replace(note, dated=dated)

    def _refuse_slips(self, ignored: list[int], settled: set[str]) -> None:
        """Refuse a heading that is nearly a missing key's, if its cells could be that key's."""
        absent = {name: key for name, key in USUAL.items() if key not in settled}
        for index in (index for index in ignored if not self._headings[index].key):
            name = self._names[index]
            for near in difflib.get_close_matches(fold(name[:MAX_HEADING]), absent, 1, 0.88):
                key, cells = absent[near], self._cells(index) - {"0", "1"}
                if key in ("id", *_ENDS) or any(re.search(r"\d", cell) for cell in cells):
                    raise self._error(
                        f"unknown column {name!r}; did you mean {key!r}? If so, use --columns "
                        f"'{key}={name}', and if not, --columns {key}="
                    )

    def _cells(self, index: int) -> set[str]:
        return {
            cell for cell in {row.cell(index) for row in self._table.rows} if not is_blank(cell)
        }

    def _lacking(self, lack: str, example: str) -> InputError:
        names = [name[:MAX_HEADING] for name in self._names if name][:20]
        if not names:
            return InputError("is empty", file=self._file)
        if self._table.flaw and UNREADABLE in "".join(names):
            return self._error(f"a heading {self._table.flaw}")
        found = ", ".join(map(repr, names))
        return self._error(f"{lack} among {found}: say which is which with --columns {example}")

    def _error(self, cause: str) -> InputError:
        return InputError(cause, (), self._file, self._table.header.line)
