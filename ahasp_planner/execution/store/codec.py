"""Dataclasses to plain data and back, by their annotations. Field names are part of the format."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from ahasp_planner.model import Station

_SIMPLE = frozenset({str, int, float, bool, type(None), dict})  # a dict holds only plain data


@cache
def stored_fields(kind: Any) -> tuple[str, ...]:
    """Those that the constructor takes."""
    return tuple(f.name for f in fields(kind) if f.init) if is_dataclass(kind) else kind._fields


def encode(value: Any) -> Any:
    kind: Any = type(value)
    if kind in _SIMPLE or isinstance(value, Enum):
        return value
    if kind is Station:  # there are many in a path
        return value.name, value.x, value.y, value.yaw
    if kind in (tuple, frozenset):
        return list(map(encode, value if kind is tuple else sorted(value)))
    return {name: encode(getattr(value, name)) for name in stored_fields(kind)}


@cache
def decoder(hint: Any) -> Callable[[Any], Any]:
    """A field that the data lacks gets its default, so a new one needs no migration."""
    origin, inner = get_origin(hint), get_args(hint)
    if origin is UnionType:  # with None
        some = decoder(inner[0])
        return lambda data: None if data is None else some(data)
    if origin is dict:
        return lambda data: dict(zip(data, map(decoder(inner[1]), data.values()), strict=True))
    if origin:
        return lambda data: origin(map(decoder(inner[0]), data))
    if not (is_dataclass(hint) or hasattr(hint, "_fields")):
        return hint if isinstance(hint, type) and issubclass(hint, Enum) else _same
    kind: Any = hint
    hints = get_type_hints(kind)
    parts = {name: decoder(hints[name]) for name in stored_fields(kind)}
    nested = {name: part for name, part in parts.items() if part is not _same}

    def decode(data: Any) -> Any:
        if isinstance(data, list):
            return kind(*data)
        return kind(**data | {name: nested[name](data[name]) for name in nested if name in data})

    return decode


def _same(data: Any) -> Any:
    return data
