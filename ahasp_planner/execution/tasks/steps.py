"""The steps of an attached task, as a table."""

from enum import Enum
from typing import NamedTuple

from ahasp_planner.execution.effects import Command, CommandType, TaskStatus
from ahasp_planner.model import Task, Timing


class Role(Enum):
    CARRIER = "carrier"
    SHUTTLE = "shuttle"

    def of(self, timing: Timing) -> str:
        return timing.carrier if self is Role.CARRIER else timing.shuttle


class Step(NamedTuple):
    """Pairs are (before, after) the step. `start` and `end` name fields of `Timing`."""

    start: str
    end: str
    type: CommandType
    actors: tuple[Role, ...]
    located: tuple[Role, ...]  # who must stand at the step's station before it is released
    stations: tuple[int, int]  # indexes into (meeting, source, destination)
    coupled: tuple[bool, bool]
    loaded: tuple[bool, bool]
    status: TaskStatus

    def duration(self, timing: Timing) -> float:
        return float(getattr(timing, self.end) - getattr(timing, self.start))

    def way(self, task: Task, timing: Timing) -> tuple[str, str]:
        """The stations where the step starts and ends."""
        stops = (timing.meeting, task.source, task.destination)
        return stops[self.stations[0]], stops[self.stations[1]]

    def command(self, task: Task, timing: Timing, agv: str) -> Command:
        """The step as `timing` foresees it, with no id yet."""
        partner = timing.shuttle if agv == timing.carrier else timing.carrier
        times = getattr(timing, self.start), self.duration(timing)
        return Command(0, self.type, task.id, partner, *self.way(task, timing), *times)


def approach(task: Task, timing: Timing) -> Command:
    """The carrier's MOVE to the shuttle. It is no row of the table, as it commits to nothing."""
    way = timing.origin, timing.meeting
    times = timing.depart, timing.attach - timing.depart
    return Command(0, CommandType.MOVE, task.id, timing.shuttle, *way, *times)


_C, _S, _BOTH = (Role.CARRIER,), (Role.SHUTTLE,), (Role.CARRIER, Role.SHUTTLE)
_NO, _ON, _YES, _OFF = (False, False), (False, True), (True, True), (True, False)
_T, _IS = CommandType, TaskStatus

# fmt: off
STEPS = (
    #    start       end         type       actors located stations coupled loaded status
    Step("attach",   "retrieve", _T.ATTACH, _BOTH, _BOTH,  (0, 0),  _ON,    _NO,   _IS.ATTACHING),
    Step("retrieve", "load",     _T.MOVE,   _C,    (),     (0, 1),  _YES,   _NO,   _IS.ATTACHED),
    Step("load",     "deliver",  _T.LOAD,   _S,    _C,     (1, 1),  _YES,   _ON,   _IS.ATTACHED),
    Step("deliver",  "detach",   _T.MOVE,   _C,    (),     (1, 2),  _YES,   _YES,  _IS.LOADED),
    Step("detach",   "detached", _T.DETACH, _BOTH, _C,     (2, 2),  _OFF,   _YES,  _IS.LOADED),
    Step("detached", "done",     _T.UNLOAD, _S,    _S,     (2, 2),  _NO,    _OFF,  _IS.UNLOADING),
)
# fmt: on
ATTACH, _, _, DELIVER, DETACH, UNLOAD = STEPS
