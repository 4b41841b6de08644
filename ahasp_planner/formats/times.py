"""Clock times and dates as people write them. What has two readings raises `ValueError`."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone

_MOMENT = re.compile(
    r"(?P<date>.*?[^\s,])?(?(date)(?:[\s,]+(?:at\s+)?|(?<=\d)t))"
    r"(?P<hour>\d{1,2})(?=:|\s*[ap])(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?"
    r"\s*(?P<zone>z|utc|gmt)?(?:(?P<sign>[+-])(?P<hours>\d\d):?(?P<minutes>[0-5]\d)?)?"
)
_MAX_LENGTH = 80
_MONTHS = "january february march april may june july august september october november december"
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_ORDERS = frozenset({"ymd", "dmy", "mdy"})


def parse_moment(text: str, start: datetime, orders: frozenset[str] = _ORDERS) -> datetime:
    """Read a clock time, which is on the day of `start` unless it has a date.

    With no zone it is in that of `start`. `orders` says how the file's dates may be meant.
    """
    found = _match(text)
    if not found:
        if len(text) <= _MAX_LENGTH and _readings(text.lower()):
            raise ValueError(f"{text!r} has no time of day: add one, as in 2027-03-15 14:30")
        raise ValueError(f"{text[:60]!r} is not a time such as 14:30 or 2027-03-15 14:30")
    day = _day(found["date"], orders) if found["date"] else start.date()
    try:
        zone = _zone(found) or start.tzinfo
        moment = datetime.combine(day, time(), zone) + _since_midnight(found)
        twice = moment.timestamp() != moment.replace(fold=1).timestamp()
    except (ValueError, OverflowError):
        raise ValueError(f"{text!r} is not a time that a clock shows") from None
    if twice:
        raise ValueError(f"{text!r} is ambiguous, for the clocks change then: add a UTC offset")
    return moment


def has_date(text: str) -> bool:
    return bool((found := _match(text)) and found["date"])


def date_orders(texts: Iterable[str]) -> frozenset[str]:
    """The orders of day, month and year that fit all of a file's dates: 13/03 settles 12/03."""
    orders = _ORDERS
    for day in {found["date"] for found in map(_match, texts) if found and found["date"]}:
        if not re.search(r"[a-z.]|^\d{4}", day):  # other spellings say nothing about this one
            orders = orders.intersection(_readings(day) or _ORDERS)
    return orders


def _match(text: str) -> re.Match[str] | None:
    return _MOMENT.fullmatch(text.lower()) if len(text) <= _MAX_LENGTH else None


def _since_midnight(found: re.Match[str]) -> timedelta:
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if (hour, minute, second) > (24, 0, 0) or max(minute, second) >= 60:
        raise ValueError
    if found["half"]:
        if not 1 <= hour <= 12:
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


def _readings(text: str) -> dict[str, date]:
    """The date that the text stands for in each order that gives one."""
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)", "", _WEEKDAY.sub("", text)))
    day_first = re.fullmatch(r"\d\d?\. ?\d\d?\. ?\d+|\d\d?\W+[a-z]+\W+\d+", text)
    readings = {}
    for order in ["dmy"] if day_first else _ORDERS:
        with suppress(ValueError):
            part = dict(zip(order, parts, strict=True))
            if len(part["y"]) in (2, 4) and len(part["d"]) <= 2:
                year = int(part["y"]) + (2000 if len(part["y"]) == 2 else 0)
                readings[order] = date(year, _month(part["m"]), int(part["d"]))
    return readings


def _month(text: str) -> int:
    for number, name in enumerate(_MONTHS.split(), 1):
        if len(text) >= 3 and name.startswith(text):
            return number
    return int(text[:3])
