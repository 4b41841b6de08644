"""The fields of the API's JSON bodies: how each is checked, and how OpenAPI describes it."""

import json
import re
from collections.abc import Callable, Mapping
from datetime import datetime, timezone, tzinfo
from typing import Any, NamedTuple

from ahasp_planner.formats.times import parse_moment
from ahasp_planner.model import InputError
from ahasp_planner.model.checks import MAX_NAME_LENGTH, MAX_NUMBER, check_name, unknown

Json = dict[str, Any]

_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d([.,]\d+)?)?(Z|[+-]\d\d(:?\d\d)?)?", re.I)
_LAST_SECOND = 2**31 - 1  # of a ROS time


class Field(NamedTuple):
    """`parse` raises `ValueError`. The `default` stands in for null; with none, it is required."""

    parse: Callable[[Any], Any]
    schema: Json
    default: Any = None


def name(description: str, default: str | None = None) -> Field:
    def parse(value: Any) -> Any:
        if _typed(value, "text", str) != default:
            check_name(value)
        return value

    schema = {"type": "string", "maxLength": MAX_NAME_LENGTH, "description": description}
    return Field(parse, schema | ({"minLength": 1} if default is None else {}), default)


def number(description: str, default: float) -> Field:
    def parse(value: Any) -> float:
        if not (0 <= _typed(value, "a number", int, float) <= MAX_NUMBER or value == default):
            raise ValueError(f"must be from 0 to {MAX_NUMBER:g}")
        return float(value)

    return Field(parse, {"type": "number", "description": description}, default)


def flag(description: str) -> Field:
    schema = {"type": "boolean", "description": description}
    return Field(lambda value: _typed(value, "true or false", bool), schema)


def choice(description: str, values: Mapping[str, int]) -> Field:
    def parse(value: Any) -> int:
        if _typed(value, "text", str) not in values:
            raise ValueError(f"must be one of {', '.join(values)}")
        return values[value]

    return Field(parse, {"type": "string", "enum": list(values), "description": description})


def moment(description: str) -> Field:
    schema = {"type": "string", "format": "date-time", "description": description}
    return Field(lambda value: parse_iso(_typed(value, "an ISO time", str)), schema, 0.0)


def parse_iso(text: str, zone: tzinfo | None = None) -> float:
    """With no `zone` the offset is required, for the client's zone need not be ours."""
    if not ((found := _ISO.fullmatch(text)) and (found[3] or zone)):
        raise ValueError("must be an ISO time with its offset, such as 2027-03-15T14:30:00+01:00")
    seconds = parse_moment(text, datetime.now(zone or timezone.utc)).timestamp()
    if not 0 < seconds <= _LAST_SECOND:
        raise ValueError("must be after 1970-01-01 and before 2038-01-19")
    return seconds


def iso(seconds: float) -> str | None:
    """Zero stands for no time, as in the messages."""
    time = datetime.fromtimestamp(min(seconds, _LAST_SECOND), timezone.utc)
    return time.isoformat().replace("+00:00", "Z") if seconds else None


def seconds_of(iso: str | None) -> float:
    return datetime.fromisoformat(iso.replace("Z", "+00:00")).timestamp() if iso else 0.0


def parse_body(body: bytes, fields: Mapping[str, Field]) -> Json:
    """The values of just those fields that the body has."""
    try:
        document = json.loads(body or b"{}", object_pairs_hook=_unique)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the body is not valid JSON: {error}") from None
    if not isinstance(document, dict):
        raise InputError("the body must be one JSON object")
    values = {}
    for key, value in document.items():
        if key not in fields:
            raise InputError(unknown("field", key, fields))
        try:
            values[key] = fields[key].default if value is None else fields[key].parse(value)
        except ValueError as error:
            raise InputError(str(error), (key,)) from None
    for key, field in fields.items():
        if values.get(key, field.default) is None:
            raise InputError("is missing", (key,))
    return values


def _unique(pairs: list[tuple[str, Any]]) -> Json:
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return found


def _typed(value: Any, what: str, *types: type) -> Any:
    if type(value) not in types:
        raise ValueError(f"must be {what}, not {json.dumps(value)[:60]}")
    return value
