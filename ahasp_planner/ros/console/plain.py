"""Between ROS messages and plain data, in which a time is a number of seconds."""

import array
import math
from collections.abc import Mapping
from functools import cache
from typing import Any

from builtin_interfaces.msg import Time

from ahasp_planner.ros import conversions


def plain(value: Any) -> Any:
    kind: Any = type(value)
    if kind in (str, int, bool):
        return value
    if kind is float:
        return value if math.isfinite(value) else 0.0  # JSON has no other
    if kind is Time:
        return conversions.seconds(value)
    if kind in (list, array.array):
        return [plain(item) for item in value]
    return {name: plain(getattr(value, name)) for name in _fields(kind)}


def fill(message: Any, values: Mapping[str, Any]) -> Any:
    for name, value in values.items():
        if isinstance(present := getattr(message, name), Time):
            conversions.set_time(present, value)
        elif isinstance(value, Mapping):
            fill(present, value)
        else:
            setattr(message, name, value)
    return message


@cache
def _fields(kind: Any) -> tuple[str, ...]:
    return tuple(kind.get_fields_and_field_types())
