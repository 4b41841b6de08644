"""What the history consists of. `msg/HistoryEntry.msg` describes the kinds and the fields."""

from enum import IntEnum
from typing import NamedTuple

from ahasp_planner.execution.effects import Code, TaskStatus

KEPT = 20_000  # of each kind, so that a flood of one kind pushes out no other


class Kind(IntEnum):
    REQUEST = 1
    ORDER = 2
    OUTCOME = 3
    FAULT = 4
    RECOVERY = 5
    PLANNER = 6


class Entry(NamedTuple):
    time: float
    kind: Kind
    text: str
    sender: str = ""
    code: Code = Code.OK
    task_id: str = ""
    agvs: tuple[str, ...] = ()
    status: TaskStatus = TaskStatus.QUEUED
    tardiness: float = 0.0
    serial: int = 0  # the archive gives it one
