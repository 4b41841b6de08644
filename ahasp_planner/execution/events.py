"""What the coordinator is told."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from ahasp_planner.model import Routes, Task, Timing
from ahasp_planner.model.checks import check_number
from ahasp_planner.traffic.net import Item


class Instant(NamedTuple):
    """A moment in seconds on the node's clock, which may be simulated, and on a steady one."""

    clock: float
    steady: float


@dataclass(frozen=True)
class Request:
    """A task as it was asked for. `due_in` and `release_in` count from its arrival."""

    id: str
    source: str
    destination: str
    due: float | None = None
    due_in: float | None = None
    release: float | None = None
    release_in: float | None = None
    unload_time: float | None = None
    weight: float = 1.0

    def task(self, arrival: float) -> Task:
        """The task with its times on the node's clock. Raises `InputError`."""

        def when(time: float | None, delay: float | None, key: str) -> float | None:
            if time is not None or delay is None:
                return time
            check_number(delay, key)
            return max(0.0, arrival + delay)  # an arrival may predate the clock's last reset

        return Task(
            self.id,
            self.source,
            self.destination,
            due=when(self.due, self.due_in, "due_in"),
            release=when(self.release, self.release_in, "release_in") or 0.0,
            unload_time=self.unload_time,
            weight=self.weight,
        )


class AgvStatus(IntEnum):
    IDLE = 0
    BUSY = 1
    FAILED = 2


class Report(NamedTuple):
    """An AGV's state. `msg/AgvState.msg` describes the fields."""

    agv: str
    boot_id: int
    sequence: int
    status: AgvStatus = AgvStatus.IDLE
    current_command_id: int = 0
    last_completed_id: int = 0
    station: str = ""
    attached_to: str = ""
    loaded: bool = False
    error: str = ""


class Level(NamedTuple):
    """What an AGV's gauge reads. It should be from 0 to 1."""

    agv: str
    level: float


class EquipmentState(NamedTuple):
    """`msg/EquipmentState.msg` describes the fields."""

    name: str
    granted_id: int = 0
    fault: str = ""


@dataclass(frozen=True)
class Update:
    """New values for fields of a task's `Request`."""

    task_id: str
    changes: Mapping[str, str | float | None]


@dataclass(frozen=True)
class Cancel:
    task_id: str


class Resolution(IntEnum):
    RETRY = 1
    STEP_DONE = 2
    TASK_DONE = 3
    ABORT = 4


@dataclass(frozen=True)
class Resolve:
    task_id: str
    action: Resolution


@dataclass(frozen=True)
class SetAvailable:
    agv: str
    available: bool


@dataclass(frozen=True)
class Pause:
    paused: bool


@dataclass(frozen=True)
class Evacuate:
    """It lasts until a `Pause` that resumes."""

    reason: str = ""


@dataclass(frozen=True)
class SetByHand:
    """People see to a door or a station, so that no permit is awaited."""

    name: str
    by_hand: bool


@dataclass(frozen=True)
class Remove:
    """People have taken the carrier off the lanes. `SetAvailable` lets it rejoin."""

    carrier: str


@dataclass(frozen=True)
class Send:
    """Call a carrier to a station, or with none give it back."""

    carrier: str
    station: str


@dataclass(frozen=True)
class Charge:
    """Have a carrier filled up: at this charger, or with none at the best one."""

    carrier: str
    charger: str = ""


@dataclass(frozen=True)
class SetClosed:
    """A station, or with an `other_end` a lane in both directions."""

    station: str
    other_end: str
    closed: bool


@dataclass(frozen=True)
class Laid:
    """The answer to a `Lay` effect: each carrier's way, or why there are none."""

    ways: Mapping[str, Sequence[Item]]
    error: str = ""


@dataclass(frozen=True)
class SearchDone:
    """The answer to a `Search` effect: routes, or why there are none."""

    routes: Routes
    error: str = ""


@dataclass(frozen=True)
class Fired:
    """The answer to a `Fire` effect: the tasks in a firing order, and what went wrong if any."""

    timings: Mapping[str, Timing]
    error: str = ""


@dataclass(frozen=True)
class JournalFailed:
    """A `Record` could not be written, and the effects after it were dropped."""

    reason: str


@dataclass(frozen=True)
class SecondPlanner:
    """Another planner, described by `other`, commands the same AGVs."""

    other: str


@dataclass(frozen=True)
class Tick:
    """Time has passed."""


Order = (
    Request
    | Update
    | Cancel
    | Resolve
    | SetAvailable
    | Pause
    | Evacuate
    | SetByHand
    | Remove
    | Send
    | Charge
    | SetClosed
)
Reading = Report | Level | EquipmentState
Event = Order | Reading | SearchDone | Fired | Laid | JournalFailed | SecondPlanner | Tick
