"""The numbers of a task list as people and order systems write them, turned into seconds."""

import logging
import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, tzinfo

from ahasp_planner.formats.node import Node
from ahasp_planner.formats.numbers import decimal_mark, parse_number
from ahasp_planner.formats.tasks.headings import TIMES, UNITS, Note
from ahasp_planner.formats.tasks.zones import HOW_TO_WRITE, parse_zone
from ahasp_planner.formats.times import date_orders, has_date, is_date, is_never, parse_moment
from ahasp_planner.model.checks import InputError, Place

_logger = logging.getLogger(__name__)

NUMBERS = (*TIMES, "weight")
_BLANK = re.compile(
    r"[(<\[]?(null|nil|none|nan|nat|n[./]?a\.?|\\n|k\. ?a\.|keine?|ohne"
    r"|leer|blank|empty)[)>\]]?"
    r"|[-\u2010-\u2015/]*|无|無|空|暂无|0000-00-00( 00:00(:00)?)?|00\.00\.0000",
    re.IGNORECASE,
)
_LIKE_A_MOMENT = re.compile(
    r"[:\uff1a年点時시]|uhr|[ap]\.?m|\w[-/]\w+[-/]\d|\.\d\d?\.\d|[a-z]{3}.* \d|^20\d{6}[ t]?\d{4}",
    re.IGNORECASE,
)
_LIKE_A_CLOCK = re.compile(r"([01]?\d|2[0-4])[.,h]?([0-5]\d)(?:\.?([0-5]\d))?")
_DAY_NUMBER = re.compile(r"(0|4[4-9]\d{3}|50[0-4]\d\d)([.,]\d+)?")  # none, or 2020 to 2038
_DATES, _SHORT_DATES = ("yyyymmdd", "ddmmyyyy", "mmddyyyy"), ("yymmdd", "ddmmyy")
_NEAR_DAYS = 200
_UNIX_TIMES = 1e9  # 32 years: as seconds from the start, nobody means that


def is_blank(text: str) -> bool:
    """Whether a cell says that it has no value, as `NULL` and `n/a` do."""
    return bool(_BLANK.fullmatch(text))


def day_of(text: str) -> str:
    """The date in a column of dates, where databases add midnight. Nothing if it is no date."""
    text = re.sub(r"[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? AM)$", "", text[:100])
    return text if is_date(text) else ""


def time_of_day(text: str) -> str:
    """The time in a column of clock times, with colons. Nothing if it is no clock time."""
    text = re.sub(r"^(1899-12-3[01]|1900-01-01|1970-01-01)[ T]", "", text[:100])
    if found := _LIKE_A_CLOCK.fullmatch(text):
        return "" if text.startswith(("0.", "0,")) else ":".join(filter(None, found.groups()))
    return text if _LIKE_A_MOMENT.search(text) and not (has_date(text) or is_date(text)) else ""


def plain_number(node: Node) -> float:
    """A number of a task in a problem file, which has no start to count clock times from."""
    if node.place[-1] in ("due", "release"):
        text = node.text()
        if _LIKE_A_MOMENT.search(text[:100]):
            raise node.error(
                f"must be seconds, not {text[:60]!r}: clock times and dates work only in a task "
                "list, so give these tasks with --tasks"
            )
        if likeness := _likeness(text, node.number(), dated=False):
            raise node.error(f"{text!r} looks like {likeness}: write seconds, or use --tasks")
    return node.number()


class Notation:
    """How one list writes its numbers and dates, as its headings and all its cells show it.

    `zones` has each line's cell in a column of time zones.
    """

    def __init__(
        self,
        nodes: list[Node],
        mark: str,
        start: datetime,
        notes: Mapping[str, Note],
        zones: Mapping[int, Node],
    ) -> None:
        self._zones = zones
        self._start, self._notes = start, {key: notes.get(key, Note()) for key in NUMBERS}
        columns = {
            key: [
                cell for cell in (node[key] for node in nodes) if cell and not is_blank(cell.text())
            ]
            for key in NUMBERS
        }
        texts = {cell.text() for column in columns.values() for cell in column}
        self._mark = decimal_mark((_split_unit(text)[0] for text in texts), mark)
        self._orders = date_orders(texts)
        self._dated = {
            key: self._notes[key].dated or any(has_date(cell.text()) for cell in columns[key])
            for key in ("due", "release")
        }
        for key in self._dated:
            if not self._notes[key].unit:
                self._check_column(columns[key], self._notes[key])
        self.overdue: list[int] = []  # lines
        self._moments: dict[tuple[int, Place], float] = {}

    def number(self, node: Node) -> float | None:
        """None stands for the key's default."""
        key, text = str(node.place[-1]), node.text()
        if is_blank(text) or (key == "due" and is_never(text)):
            return None
        try:
            if key == "weight":
                return parse_number(text, self._mark)
            if is_never(text):
                raise ValueError(f"{text!r} is not a time that ever comes: leave the task out")
            note = self._notes[key]
            if (note.clock or note.zone) and key != "unload_time":
                text = _with_colons(text, note)
            if not _LIKE_A_MOMENT.search(text[:100]):
                return self._seconds(text, key)
            if key == "unload_time":
                return _duration(text, note)
            moment = self._moment(text, note, self._zones.get(node.line))
        except InputError:
            raise
        except ValueError as error:
            raise node.error(str(error)) from None
        self._moments[node.line, node.place] = moment
        seconds = moment - self._start.timestamp()
        if seconds < 0 and key == "due":
            self.overdue.append(node.line)
        return max(0.0, seconds)

    def moments(self, task: Node) -> dict[str, float]:
        """The Unix times of those of a task's keys that `number` has found to be no durations."""
        cells = {key: (task[key].line, task[key].place) for key in ("due", "release")}
        return {key: self._moments[cell] for key, cell in cells.items() if cell in self._moments}

    def _seconds(self, text: str, key: str) -> float:
        (digits, unit), note = _split_unit(text), self._notes[key]
        number = parse_number(digits, self._mark)
        hint = f"or write '{text} s' for seconds"
        if number and not (unit or note.unit):
            if key in self._dated and (likeness := _likeness(text, number, self._dated[key])):
                raise ValueError(f"{text!r} looks like {likeness}, {hint}")
            if note.clock or note.zone:
                raise ValueError(
                    f"{text!r} is no time such as the heading says: add colons, {hint}"
                )
        if unit == UNITS["h"] and key in self._dated and re.fullmatch(r"0\d\d\d|\d{4}", digits):
            raise ValueError(f"{text!r} looks like a clock time: write it with a colon")
        seconds = number * (unit or UNITS.get(note.unit, 1))
        if seconds >= _UNIX_TIMES:
            raise ValueError(f"{text!r} is too large for seconds from the start: write a date")
        return seconds

    def _moment(self, text: str, note: Note, zone: Node | None) -> float:
        start, orders = self._start, frozenset([note.order]) if note.order else self._orders
        moment = parse_moment(text, start, orders, note.zone or _zone(zone)).timestamp()
        if moment < start.timestamp() and not has_date(text):
            raise ValueError(
                f"{text!r} is before the start, {start:%Y-%m-%d %H:%M:%S}, so it may mean that day "
                "or the next: add its date, or give an earlier --start"
            )
        return moment

    def _check_column(self, column: list[Node], note: Note) -> None:
        """Look at the bare numbers together, for each alone could well be seconds."""
        bare = [cell for cell in column if re.fullmatch(r"\d*[.,]?\d+", cell.text())]
        texts = [
            cell.text() for cell in bare if cell.text().strip("0.,") and not is_never(cell.text())
        ]
        if not texts:
            return
        if all(map(_DAY_NUMBER.fullmatch, texts)):
            # A spreadsheet that has lost a column's format saves its times as days.
            for cell in bare:
                if re.search(r"\d\d[.,]0*[1-9]|[.,]\d\d0*[1-9]", cell.text()):  # but not for 0.5
                    raise cell.error(
                        f"{cell.text()!r} looks like a spreadsheet's number for a date or time: "
                        f"format the column as such, or write '{cell.text()} s' for seconds"
                    )
        if note.clock or note.zone or any(re.match(r"0\d", text) for text in texts):
            return  # each cell is read as a clock time, or refused
        dated, likeness = self._dated[str(bare[0].place[-1])], ""
        if not dated and all(map(self._is_near_day, texts)):
            likeness = "a date"
        elif all(map(_LIKE_A_CLOCK.fullmatch, texts)) and (
            any(":" in cell.text() for cell in column)
            or not all(map(str.isdigit, texts))
            or any(len(text) in (4, 6) for text in texts)
            or (min(map(int, texts)) >= 600 and any(int(text) % 60 for text in texts))
        ):
            likeness = "a clock time"
        if likeness:
            cause = f"{texts[0]} counts as seconds, but may be {likeness}: a unit settles that"
            _logger.warning("%s", bare[0].error(cause))

    def _is_near_day(self, text: str) -> bool:
        """Whether it is a day near the start as a spreadsheet counts days, or as six digits."""
        today = self._start.date()
        if whole := re.fullmatch(r"(\d{5})([.,]0+)?", text):
            return abs(int(whole[1]) - (today - date(1899, 12, 30)).days) < _NEAR_DAYS
        return any(abs(day - today).days < _NEAR_DAYS for day in _days(text, _SHORT_DATES))


def _zone(cell: Node | None) -> tzinfo | None:
    if not cell or is_blank(cell.text()) or cell.text().lower() == "local":
        return None
    if zone := parse_zone(cell.text()):
        return zone
    raise cell.error(f"{cell.text()[:60]!r} is ambiguous, or no time zone: {HOW_TO_WRITE}")


def _likeness(text: str, number: float, dated: bool) -> str:
    """What a bare number looks like, if not like seconds, and how to write that."""
    if number and re.match(r"0\d", text) and _LIKE_A_CLOCK.fullmatch(text):
        return "a clock time (write it with a colon)"
    if dated and _DAY_NUMBER.fullmatch(f"{number:.0f}") and number > 1:
        return "a spreadsheet's number for a date (format the column as date and time)"
    if number >= 1e5:
        days = _days(f"{int(number):08}", _DATES) + _days(f"{int(number)}", _SHORT_DATES * dated)
        if any(2020 <= day.year < 2060 for day in days):
            return "a date with no time of day (write it as in 2027-03-15 14:30)"
    return ""


def _days(digits: str, patterns: Iterable[str]) -> list[date]:
    """The dates that the digits stand for, in each of these patterns that fits."""
    days = []
    for pattern in (pattern for pattern in patterns if len(pattern) == len(digits)):
        with suppress(ValueError):
            year, month, day = (
                int(digits[pattern.index(x) : pattern.rindex(x) + 1]) for x in "ymd"
            )
            days.append(date(year + 2000 * (pattern.count("y") == 2), month, day))
    return days


def _with_colons(text: str, note: Note) -> str:
    """Under a heading such as `hh:mm`, 0630 and 14.30 are clock times. 600 could be seconds."""
    if re.fullmatch(r"\d{3}|\d{5}", text) and not note.clock.startswith("hhmm"):
        return text
    if note.clock.startswith("m"):
        raise ValueError(f"{note.clock} is no time of day: write seconds, and head the column so")
    if note.clock == "hhmmss" and text.isdigit():
        text = text.zfill(6)
    is_clock = note.clock or re.match(r"0\d", text)
    return (time_of_day(text) or text) if is_clock and _LIKE_A_CLOCK.fullmatch(text) else text


def _split_unit(text: str) -> tuple[str, int | None]:
    """The number, and the seconds in its unit if it has one."""
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)
    digits = text.lower().rstrip("abcdefghijklmnopqrstuvwxyz秒分钟小时")
    unit = text[len(digits) :].lower()
    return (digits.rstrip(), UNITS[unit]) if unit in UNITS else (text, None)


def _duration(text: str, note: Note) -> float:
    if text.count(":") == 1 and note.clock.count(":") == 1:
        text = f"0:{text.zfill(5)}" if note.clock.startswith("m") else f"{text}:00"
    found = re.fullmatch(r"(\d{1,3}):([0-5]\d):([0-5]\d)", text)
    if not found:
        raise ValueError(f"{text[:60]!r} is ambiguous as a duration: write seconds, or h:mm:ss")
    return 3600.0 * int(found[1]) + 60 * int(found[2]) + int(found[3])
