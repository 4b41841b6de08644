"""Clock times and dates as people write them. What has two readings raises `ValueError`."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache

_MOMENT = re.compile(
    r"(?P<date>.*?[^\s,])?(?(date)(?:[\s,]+(?:at\s+)?|(?<=\d)t))"
    r"(?P<hour>\d{1,2})(?=:|\s*[ap])(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?"
    r"\s*(?P<zone>z|utc|gmt)?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>[0-5]\d)?)?"
)
_MAX_LENGTH = 80
_MONTHS = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
)
_WEEKDAY = re.compile(
    r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b"
    r"|^(mo|di|mi|do|fr|sa|so|(mon|diens|donners|frei|sams|sonn)tag|mittwoch)\b"
    r"|(星期|礼拜|周|週)[一二三四五六日天]|\([日月火水木金土월화수목금토일]\)|.(曜日|요일)"
)
_CLOCK = r"\s*(\d\d?(?::\d\d)+(?:\.\d+)?)"
_MORNING = r"上午|早上|早晨|凌晨|中午(?=\s*11)|午前|오전|vorm\.?"
_AFTERNOON = r"下午|午后|傍晚|晚上(?!\s*12)|中午(?=\s*(?:12|0?[12]):)|午後|오후|nachm\.?"
_RESPELLINGS = [  # in this order, each into what `_MOMENT` reads
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"(\d)\s*[点时時시]\s*(\d)\s*[分분]", r"\1点0\2分"),
        (r"(\d)\s*[点时時시]\s*(\d\d)\s*[分분]\s*(\d\d)\s*[秒초]", r"\1:\2:\3"),
        (r"(\d)\s*[点时時시]\s*(\d\d)\s*[分분]?", r"\1:\2"),
        (r"(\d)\s*[点时時시]$", r"\1:00"),
        (r"(?<=\d)([日号])(?=\d)", r"\1 "),
        (r"^(\d\d?)\.(\d\d)(?= ?uhr$)", r"\1:\2"),
        (r"(\d[./-]\d+[./-]\d+,? \d\d?)\.(\d\d)(?=( ?uhr)?$)", r"\1:\2"),
        (r"(?:um )?(\d\d?:[\d:]+) ?uhr$", r"\1"),
        (r"^((?:20|99)\d{6})[ t]?(\d\d)(\d\d)(\d\d)(?!\d)", r"\1 \2:\3:\4"),
        (r"^((?:20|99)\d{6})[ t]?(\d\d)(\d\d)(?![\d:])", r"\1 \2:\3"),
        (rf"\s*(?:{_MORNING}){_CLOCK}|{_CLOCK}\s*(?:{_MORNING})", r" \1\2 am"),
        (rf"\s*(?:{_AFTERNOON}){_CLOCK}|{_CLOCK}\s*(?:{_AFTERNOON})", r" \1\2 pm"),
    )
]
_NEEDS_NO_RESPELLING = re.compile(r"(\d+[./-]\d+[./-]\d+[ t])?\d\d?:[\d:]+|\d{1,7}")
_BETWEEN = re.compile(
    r"(?<=\d)\s*(?:(?:st|nd|rd|th)|[年月日号년월일]|\u0433\.)|[\s,./\\_@|()'\u2010-\u2015-]"
)
_ORDERS = frozenset({"ymd", "dmy", "mdy"})


def parse_moment(
    text: str, start: datetime, orders: frozenset[str] = _ORDERS, zone: tzinfo | None = None
) -> datetime:
    """Read a clock time, which is on the day of `start` in its zone unless it has a date.

    With no zone of its own it is in `zone`, else in that of `start`. `orders` says how the file's
    dates may be meant.
    """
    found = _match(text)
    if not found:
        if is_date(text):
            raise ValueError(f"{text!r} has no time of day: add one, as in 2027-03-15 14:30")
        raise ValueError(f"{text[:60]!r} is not a time such as 14:30 or 2027-03-15 14:30")
    day = _day(found["date"], orders) if found["date"] else None
    try:
        zone = _zone(found) or zone or start.tzinfo
        moment = datetime.combine(
            day or start.astimezone(zone).date(), time(), zone
        ) + _since_midnight(found)
        twice = moment.timestamp() != moment.replace(fold=1).timestamp()
    except (ValueError, OverflowError):
        raise ValueError(f"{text!r} is not a time that a clock shows") from None
    if twice:
        raise ValueError(f"{text!r} is ambiguous, for the clocks change then: add a UTC offset")
    return moment


def has_date(text: str) -> bool:
    return bool((found := _match(text)) and found["date"])


def is_date(text: str) -> bool:
    """Whether it is a date with no time of day."""
    return len(text) <= _MAX_LENGTH and bool(_readings(_respelt(text)))


def is_never(text: str) -> bool:
    """Whether it is a date in the year 9999, which order systems write for no deadline."""
    if "9999" not in text or len(text) > _MAX_LENGTH:
        return False
    found = _match(text)
    days = _readings((found["date"] or "") if found else _respelt(text))
    return any(day.year == date.max.year for day in days.values())


def date_orders(texts: Iterable[str]) -> frozenset[str]:
    """The orders of day, month and year that fit all of a file's dates: 13/03 settles 12/03."""
    orders = _ORDERS
    for day in {found["date"] for found in map(_match, texts) if found and found["date"]}:
        if not re.search(r"[a-z.]|^\d{4}", day):  # other spellings say nothing about this one
            orders = orders.intersection(_readings(day) or _ORDERS)
    return orders


def _match(text: str) -> re.Match[str] | None:
    return _MOMENT.fullmatch(_respelt(text)) if len(text) <= _MAX_LENGTH else None


def _respelt(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower()
    if _NEEDS_NO_RESPELLING.fullmatch(text):
        return text
    for pattern, plain in _RESPELLINGS:
        text = pattern.sub(plain, text)
    return text.strip()


def _since_midnight(found: re.Match[str]) -> timedelta:
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if (hour, minute, second) > (24, 0, 0) or max(minute, second) >= 60:
        raise ValueError
    if found["half"]:
        if hour > 12:
            raise ValueError
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _zone(found: re.Match[str]) -> timezone | None:
    if not found["sign"]:
        return timezone.utc if found["zone"] else None
    offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
    return timezone(offset if found["sign"] == "+" else -offset)


def _day(text: str, orders: frozenset[str]) -> date:
    readings = _readings(text)
    days = sorted(
        {day for order, day in readings.items() if order in orders} or {*readings.values()}
    )
    if not days:
        raise ValueError(f"{text!r} is not a date such as 2027-03-15")
    if len(days) > 1:
        raise ValueError(f"the date {text!r} is ambiguous: write {' or '.join(map(str, days))}")
    return days[0]


@lru_cache(maxsize=1024)
def _readings(text: str) -> dict[str, date]:
    """The date that the text stands for in each order that gives one."""
    text = _WEEKDAY.sub(" ", text).strip(" ,-")
    if compact := re.fullmatch(r"(20\d\d|9999)(\d\d)(\d\d)", text):
        text = "-".join(compact.groups())
    # Whatever is not known to be a mere separator stays as a part, and so is never overlooked.
    parts = re.findall(r"\d+|[^\d ]+", _BETWEEN.sub(" ", text))
    day_first = re.fullmatch(r"\d\d?\. ?\d\d?\. ?\d+|\d\d?\W+[a-zä]+\W+\d+", text)
    readings = {}
    for order in ["dmy"] if day_first else _ORDERS:
        with suppress(ValueError):
            part = dict(zip(order, parts, strict=True))
            if len(part["y"]) in (2, 4) and len(part["d"]) <= 2:
                year = int(part["y"]) + (2000 if len(part["y"]) == 2 else 0)
                readings[order] = date(year, _month(part["m"]), int(part["d"]))
    return readings


def _month(text: str) -> int:
    for names in _MONTHS:
        for number, name in enumerate(names.split(), 1):
            if len(text) >= 3 and name.startswith(text.replace("mrz", "mär")):
                return number
    return int(text[:3])
