"""Writes and reads a serialized Schedule, without making a message of it.

rclpy is many times slower at both, and with thousands of tasks the planner would do little else.
The layout is fixed, since a released message's fields never change.
"""

import struct
from collections.abc import Iterator
from typing import Any

from rclpy.serialization import deserialize_message

from ahasp_planner import msg
from ahasp_planner.execution.effects import Schedule
from ahasp_planner.ros.conversions import split_time
from ahasp_planner.ros.plain import plain

_LITTLE_ENDIAN_CDR = b"\0\1"
_TIME, _COUNT, _TIMES = struct.Struct("<iI"), struct.Struct("<I"), struct.Struct("<" + "iI" * 5)
_TOTALS, _COSTS = struct.Struct("<Q3d"), struct.Struct("<2d")
_STEPS = ("depart", "attach", "load", "detached", "done")


def write_schedule(schedule: Schedule, header: Any) -> Iterator[bytes]:
    """The serialized message in pieces, a task at a time."""
    writer = _Writer()
    yield _LITTLE_ENDIAN_CDR + bytes(2)
    yield writer.numbers(_TIME, 4, header.stamp.sec, header.stamp.nanosec)
    yield writer.text(header.frame_id)
    totals = schedule.cost, schedule.distance, schedule.tardiness
    yield writer.numbers(_TOTALS, 8, schedule.revision, *totals)
    yield writer.numbers(_COUNT, 4, len(schedule.tasks))
    for task_id, timing in schedule.tasks.items():
        times = [part for step in _STEPS for part in split_time(getattr(timing, step))]
        yield (
            b"".join(map(writer.text, (task_id, timing.carrier, timing.shuttle)))
            + writer.numbers(_TIMES, 4, *times)
            + writer.numbers(_COSTS, 8, timing.distance, timing.tardiness)
        )


def read_schedule(serialized: bytes) -> Any:
    """The same as `plain` of the message."""
    if not serialized.startswith(_LITTLE_ENDIAN_CDR):
        return plain(deserialize_message(serialized, msg.Schedule))
    reader = _Reader(serialized[4:])
    seconds, nanoseconds = reader.numbers(_TIME, 4)
    header = {"stamp": seconds + nanoseconds / 1e9, "frame_id": reader.text()}
    revision, cost, distance, tardiness = reader.numbers(_TOTALS, 8)
    tasks = [_task(reader) for _ in range(reader.numbers(_COUNT, 4)[0])]
    totals = {"cost": cost, "distance": distance, "tardiness": tardiness}
    return {"header": header, "revision": revision, **totals, "tasks": tasks}


def _task(reader: "_Reader") -> dict[str, Any]:
    task: dict[str, Any] = {key: reader.text() for key in ("id", "carrier", "shuttle")}
    times = reader.numbers(_TIMES, 4)
    for index, step in enumerate(_STEPS):
        task[step] = times[2 * index] + times[2 * index + 1] / 1e9
    task["distance"], task["tardiness"] = reader.numbers(_COSTS, 8)
    return task


class _Writer:
    def __init__(self) -> None:
        self._at = 0

    def numbers(self, layout: struct.Struct, alignment: int, *values: float) -> bytes:
        data = bytes(-self._at % alignment) + layout.pack(*values)
        self._at += len(data)
        return data

    def text(self, text: str) -> bytes:
        data = text.encode() + b"\0"
        size = self.numbers(_COUNT, 4, len(data))
        self._at += len(data)
        return size + data


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, 0

    def numbers(self, layout: struct.Struct, alignment: int) -> tuple[Any, ...]:
        start = self._at + -self._at % alignment
        self._at = start + layout.size
        return layout.unpack_from(self._data, start)

    def text(self) -> str:
        (size,) = self.numbers(_COUNT, 4)  # it counts a closing zero
        start, self._at = self._at, self._at + size
        return self._data[start : self._at - 1].decode(errors="replace")
