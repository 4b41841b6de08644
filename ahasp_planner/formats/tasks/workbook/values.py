"""A cell's value as the text that a CSV file would hold."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from ahasp_planner.formats.decoding import plain

_FORMAT_PART = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].|general|.', re.IGNORECASE)


def as_text(value: object, style: str = "General") -> str:
    if value is None:
        return ""
    if isinstance(value, date | time | timedelta):
        return _moment(value, style)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, style)
    return plain(str(value).replace("_x000D_", "")).strip()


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
