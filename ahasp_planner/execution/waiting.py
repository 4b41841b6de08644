"""Why something does not go on."""

import math
from typing import NamedTuple

from ahasp_planner.execution.effects import Code, Reason


class Wait(NamedTuple):
    """A gate's answer. The `words` follow the name of the task or AGV that waits."""

    words: str
    code: Code = Code.OK  # unless something is wrong
    until: float = math.inf  # when it ends, if it only waits for a time
    carriers: tuple[str, ...] = ()  # those that must move first
    near: str = ""  # the station nearest to where they are in the way
    equipment: str = ""  # whose permit is missing

    @property
    def reason(self) -> Reason:
        return Reason(self.code, self.words)
