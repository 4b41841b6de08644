"""The faults that stand, and so when one begins and ends."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ahasp_planner.execution.effects import Code, Reason, TaskState, TaskStatus
from ahasp_planner.execution.fleet.agv import UNHEARD
from ahasp_planner.execution.views.overview import Overview
from ahasp_planner.execution.views.view import View
from ahasp_planner.history.entries import Entry, Kind
from ahasp_planner.history.wording import duration

GRACE = 10  # reviews after a start, in which it is no fault not to have reported yet
_FIGURE = re.compile(r"(?<!\S)\d+%?(?![^\s,:])")  # a count or a level, whose change is no news


class Fault(NamedTuple):
    text: str
    code: Code = Code.OK
    task_id: str = ""
    agvs: tuple[str, ...] = ()


class Faults:
    """Tasks that have no AGVs count as one for each cause: a closure may hold thousands."""

    def __init__(self) -> None:
        self._tasks: dict[str, Fault] = {}
        self._reasons: tuple[Mapping[str, Reason], Mapping[str, Reason], Reason | None]
        self._reasons = {}, {}, None  # of AGVs, of equipment, and of the planner
        self._warnings: list[Fault] = []
        self._standing: dict[Fault, tuple[Fault, float]] = {}  # by gist, with when it began
        self._reviews, self._changed = 0, False

    def forget_tasks(self) -> None:
        """A new coordinator is about to tell all of their states."""
        self._tasks, self._changed = {}, True

    def hear(self, state: TaskState) -> None:
        code, words = state.reason.code, state.reason.message.removeprefix("waits, as ")
        if state.status.is_final or code in (Code.OK, Code.EVACUATING):
            self._changed |= self._tasks.pop(state.id, None) is not None
            return
        verb = "is blocked" if state.status is TaskStatus.BLOCKED else "is held up"
        crew = state.carrier, state.shuttle
        fault = Fault(f"{state.id} {verb}: {words}", code, state.id, crew)
        self._tasks[state.id] = fault if state.carrier else Fault(f"Tasks wait: {words}", code)
        self._changed = True

    def look(self, view: View, halted: Reason | None) -> None:
        """Quick enough for each event."""
        reasons = view.troubles(), view.outages(), halted
        self._reasons, self._changed = reasons, self._changed or reasons != self._reasons

    def review(self, fleet: Overview) -> None:
        """For what comes slowly."""
        low = (agv for agv in fleet.agvs if agv.trouble.code is Code.BATTERY_LOW)
        self._warnings = [
            *(_of_agv(agv.name, agv.trouble) for agv in low),
            *(Fault(words) for words in fleet.warnings if not words.startswith("evacuating:")),
        ]
        self._reviews, self._changed = self._reviews + 1, True

    def news(self, now: float) -> Iterator[Entry]:
        if not self._changed:
            return
        self._changed = False
        present = {_gist(fault): fault for fault in self._present()}
        for key in [key for key in self._standing if key not in present]:
            fault, since = self._standing.pop(key)
            words = f"Over after {duration(max(0.0, now - since))}: {fault.text}"
            yield Entry(now, Kind.RECOVERY, words, "", *fault[1:])
        for key, fault in present.items():
            if key not in self._standing:
                self._standing[key] = fault, now
                yield Entry(now, Kind.FAULT, fault.text, "", *fault[1:])

    def _present(self) -> list[Fault]:
        agvs, outages, halted = self._reasons
        faults = [
            *(Fault(it.message, it.code) for it in (halted, *outages.values()) if it),
            *(_of_agv(name, reason) for name, reason in agvs.items()),
            *dict.fromkeys(self._tasks.values()),
            *self._warnings,
        ]
        if self._reviews > GRACE:
            return faults
        return [it for it in faults if it.code and not it.text.endswith(UNHEARD.message)]


def _gist(fault: Fault) -> Fault:
    """What stays the same while it lasts. In a closure's words, a number is a station's name."""
    keeps_figures = fault.code is Code.WAY_CLOSED
    return fault if keeps_figures else fault._replace(text=_FIGURE.sub("", fault.text))


def _of_agv(name: str, reason: Reason) -> Fault:
    return Fault(f"{name} {reason.message}", reason.code, "", (name,))
