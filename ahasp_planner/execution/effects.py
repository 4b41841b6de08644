"""What the coordinator asks its driver to do, in the order given."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from ahasp_planner.model import Free, Problem, Routes, Station, Task, Timing
from ahasp_planner.traffic.situation import Situation


class Code(IntEnum):
    """Why an order was refused or a task is blocked. `msg/ErrorCode.msg` describes each."""

    OK = 0
    INVALID = 1
    UNKNOWN_STATION = 2
    UNREACHABLE_STATION = 3
    ID_CONFLICT = 4
    TOO_MANY_TASKS = 5
    RATE_LIMITED = 6
    UNKNOWN_TASK = 7
    UNKNOWN_AGV = 8
    WRONG_STATUS = 9
    JOURNAL_FAILED = 10
    SECOND_PLANNER = 11
    UNKNOWN_LANE = 12
    NOT_POSSIBLE = 13
    BAD_PLANT = 14
    STEP_FAILED = 20
    AGV_FAILED = 21
    AGV_SILENT = 22
    AGV_OVERDUE = 23
    CONTRADICTION = 24
    AGV_DUPLICATE = 25
    WAY_CLOSED = 26
    WAY_BLOCKED = 27
    BATTERY_LOW = 28
    NO_ROOM = 29
    UNKNOWN_EQUIPMENT = 30
    OUT_OF_ORDER = 31
    EVACUATING = 32


class Reason(NamedTuple):
    code: Code
    message: str


NO_REASON = Reason(Code.OK, "")


class CommandType(IntEnum):
    MOVE = 1
    ATTACH = 2
    LOAD = 3
    DETACH = 4
    UNLOAD = 5
    CHARGE = 6


class Command(NamedTuple):
    """One step for one AGV, at `station`. A MOVE goes there from `origin`. A preview has id 0.

    With traffic a MOVE has its own `path`, and an end that lies between stations has no name.
    It covers so many `blocks`.
    """

    id: int
    type: CommandType
    task_id: str
    partner: str
    origin: str
    station: str
    planned_start: float
    planned_duration: float
    path: tuple[Station, ...] = ()
    blocks: int = 0


class TaskStatus(IntEnum):
    QUEUED = 0
    SCHEDULED = 1
    APPROACHING = 2
    ATTACHING = 3
    ATTACHED = 4
    LOADED = 5
    UNLOADING = 6
    DONE = 7
    BLOCKED = 8
    CANCELLED = 9
    ABORTED = 10
    REJECTED = 11

    @property
    def is_final(self) -> bool:
        return self.name in ("DONE", "CANCELLED", "ABORTED", "REJECTED")


Key = tuple[str, str]  # a kind of record, and its name


@dataclass(frozen=True)
class Record:
    """Journal entries for one transaction; None deletes. No later effect may pass it."""

    entries: Mapping[Key, str | None]


@dataclass(frozen=True)
class CommandSequence:
    """All that one boot of an AGV is to run now, and what is likely to follow."""

    agv: str
    boot_id: int
    highest_id: int  # of all commands so far, which tells a withdrawal from a late message
    commands: tuple[Command, ...]
    preview: tuple[Command, ...]


class EquipmentRequest(NamedTuple):
    """For the equipment of this `name`. `msg/EquipmentRequest.msg` describes the other fields."""

    name: str
    id: int = 0
    purpose: int = 0
    agv: str = ""
    task_id: str = ""


class TaskState(NamedTuple):
    id: str
    status: TaskStatus
    carrier: str = ""
    shuttle: str = ""
    expected_end: float = 0.0
    tardiness: float = 0.0  # seconds, not weighted
    reason: Reason = NO_REASON


@dataclass(frozen=True)
class Schedule:
    """The open tasks that have AGVs, in a firing order, and what they cost."""

    revision: int
    tasks: Mapping[str, Timing]
    cost: float
    distance: float
    tardiness: float


class Token(NamedTuple):
    """An AGV's token: `held` by a task's transition, on its input place, or on the depot."""

    agv: str
    task_id: str | None
    held: bool


@dataclass(frozen=True)
class Marking:
    schedule_revision: int
    tokens: tuple[Token, ...]
    enabled: tuple[str, ...]
    firing: tuple[str, ...]
    fired: int
    total: int


@dataclass(frozen=True)
class Search:
    """Solve `problem` from the `start` routes, off this thread, and answer with `SearchDone`."""

    problem: Problem
    start: Routes
    change_price: float = 0.0


class Standing(NamedTuple):
    """A waiting task. From its `turn` it goes ahead of all whose turn comes later."""

    task: Task
    paced: Task  # as it is planned: with no due time of its own, it is due at its turn
    turn: float


@dataclass(frozen=True)
class Fire:
    """Answer with `schedule.firing.fire` of this, off this thread. It times routes in full."""

    plant: Problem
    now: float
    free: Mapping[str, Free]  # of the AGVs that can take work
    set_out: Mapping[str, str]  # the task that each AGV is on its way to
    tasks: Mapping[str, Standing]  # in order of arrival
    routes: Routes
    found: Routes | None  # by a search, and to be taken if they are better
    min_gain: float
    cut_back: bool  # the search was given only the nearest tasks
    room: Mapping[str, int]  # of the destinations, for the shuttles in `free`
    pinned: Mapping[str, tuple[str, ...]]  # tasks that go first, each to this pair
    stand_ins: Mapping[str, list[str]]  # who could work in place of each carrier that charges


@dataclass(frozen=True)
class Lay:
    """Call `traffic.relaying.relay` on the situation, off this thread, and answer with `Laid`."""

    situation: Situation


@dataclass(frozen=True)
class Reply:
    """The answer to an order. It is the last effect.

    `inside` are carriers in what was closed, or is to be evacuated, that cannot get out at once.
    """

    code: Code
    message: str
    inside: tuple[str, ...] = ()


ACCEPTED = Reply(Code.OK, "accepted")

Work = Search | Fire | Lay
Effect = Record | CommandSequence | EquipmentRequest | TaskState | Schedule | Marking | Work | Reply
