"""Why something does not go on."""

import math
from enum import IntEnum
from typing import NamedTuple

from ahasp_planner.execution.effects import Code, Reason


class WaitCause(IntEnum):
    """The kinds of wait, for figures. `msg/AgvWait.msg` describes each."""

    PLANNING = 0
    RELEASE = 1
    PARTNER = 2
    TRAFFIC = 3
    ROOM = 4
    PERMIT = 5
    BATTERY = 6
    CLOSURE = 7
    PAUSE = 8
    FAULT = 9


_BY_CODE = {  # each other code is a fault
    Code.NO_ROOM: WaitCause.ROOM,
    Code.BATTERY_LOW: WaitCause.BATTERY,
    Code.WAY_CLOSED: WaitCause.CLOSURE,
    Code.EVACUATING: WaitCause.PAUSE,
}


class Wait(NamedTuple):
    """A gate's answer. The `words` follow the name of the task or AGV that waits."""

    words: str
    code: Code = Code.OK  # unless something is wrong
    until: float = math.inf  # when it ends, if it only waits for a time
    carriers: tuple[str, ...] = ()  # those that must move first
    near: str = ""  # the station nearest to where they are in the way
    equipment: str = ""  # whose permit is missing
    kind: WaitCause = WaitCause.PLANNING  # unless the fields above tell

    @property
    def reason(self) -> Reason:
        return Reason(self.code, self.words)

    @property
    def cause(self) -> WaitCause:
        if self.code:
            return _BY_CODE.get(self.code, WaitCause.FAULT)
        if self.equipment:
            return WaitCause.PERMIT
        return WaitCause.TRAFFIC if self.carriers else self.kind
