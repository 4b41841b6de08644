"""Time zones as a heading or a cell names them."""

import re
import zoneinfo
from datetime import timedelta, timezone, tzinfo
from functools import cache, lru_cache

ZONE_LETTERS = re.compile(  # which stand for several zones, or for half a year
    r"\b([cew]es?t|me[sd]?[tz]|a?[ecmp][sd]t|[ecp]t|[bijk]st|[hs][gk]t)\b", re.IGNORECASE
)
HOW_TO_WRITE = "write it as in 'UTC+1' or 'Europe/Berlin'"
_OFFSET = re.compile(r"(?:utc|gmt)?([+-]?)(\d\d?)(?::?([0-5]\d)(?::00)?|([.,](?:0+|50?|75)))?h?")
_NAMED = {"utc": 0, "gmt": 0, "z": 0, "zulu": 0, "北京时间": 8, "beijing": 8}


@lru_cache(maxsize=1024)
def parse_zone(text: str) -> tzinfo | None:
    """Read `Europe/Berlin`, `UTC+1`, `+05:30` or `-5`. Nothing if it names no one zone."""
    text = text[:100].lower().replace("\u2212", "-")
    if text in _NAMED:
        return timezone(timedelta(hours=_NAMED[text]))
    if found := _OFFSET.fullmatch(text.replace(" ", "")):
        hours = float(found[2] + (found[4] or "").replace(",", "."))
        offset = timedelta(hours=hours, minutes=int(found[3] or 0))
        return timezone(-offset if found[1] == "-" else offset) if hours < 15 else None
    name = _regions().get(text.replace(" ", "_")) if "/" in text else None
    return zoneinfo.ZoneInfo(name) if name else None


def is_plainly_a_zone(text: str) -> bool:
    """Unlike `Z` or `3`, which may as well be a zone of the warehouse."""
    if ZONE_LETTERS.fullmatch(text):
        return True
    return len(text) > 2 and not text.isdigit() and parse_zone(text) is not None


@cache
def _regions() -> dict[str, str]:
    return {name.lower(): name for name in zoneinfo.available_timezones()}
