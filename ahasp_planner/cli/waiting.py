"""Wait for tasks to end, and say meanwhile what holds them up."""

import re
import time
from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple

from ahasp_planner.cli.live import MAX_NOTES, notes, troubles
from ahasp_planner.cli.terminal import complain
from ahasp_planner.execution.effects import TaskState, TaskStatus
from ahasp_planner.model.checks import listed

if TYPE_CHECKING:
    from ahasp_planner.ros.remote.connection import Remote

POLL_PERIOD = 0.5
ASKED_AT_ONCE = 100
LASTING = 2.0  # seconds after which a hold-up is worth a line
STANDSTILL = 10.0  # seconds in which no task advances, after which an ordinary wait is too
_FIGURE = re.compile(r"\b\d[\d.,]*(?= (s|waiting)\b|%)")


class _HoldUp(NamedTuple):
    words: str
    status: str = ""
    task_id: str = ""
    ordinary: bool = False  # no fault, such as waiting for a busy carrier


def wait_for(remote: "Remote", task_ids: list[str]) -> int:
    """Return how many of them end DONE."""
    from ahasp_planner.ros.remote.connection import JournalFailed

    view, teller = remote.watch(), _Teller()
    waiting, done = task_ids[::-1], 0
    while waiting:  # asking about a few at a time spares a planner with thousands open
        try:
            states = remote.tasks(ids=waiting[-ASKED_AT_ONCE:]).values()
            remote.catch_up(view)
        except JournalFailed as halt:
            teller.tell([str(halt)])
            remote.wait(lambda: False, POLL_PERIOD)
            continue
        for state in states:
            teller.note(state)
            done += state.status is TaskStatus.DONE
        waiting[-ASKED_AT_ONCE:] = []
        if still_open := [state.id for state in states if not state.status.is_final]:
            waiting[:0] = still_open
            teller.tell([*troubles(view, tasks=False), *notes(view)] if view.is_current else [])
            remote.wait(lambda: False, POLL_PERIOD)
    return done


class _Teller:
    """Says each hold-up once for as long as it lasts, though the figures in it change."""

    def __init__(self) -> None:
        self._open: dict[str, TaskState] = {}
        self._advanced = time.monotonic()
        self._since: dict[tuple[str, str], float] = {}
        self._told: set[tuple[str, str]] = set()

    def note(self, state: TaskState) -> None:
        before = self._open.pop(state.id, state)
        if state.status is not before.status:
            self._advanced = time.monotonic()
        if not state.status.is_final:
            self._open[state.id] = state
        elif state.status is not TaskStatus.DONE:
            complain(f"{state.id} is {state.status.name}")

    def tell(self, faults: list[str]) -> None:
        """Any of the fleet's `faults` may be in the way, so all are told."""
        present = [_HoldUp(line) for line in faults] + [
            _HoldUp(words, task.status.name, task.id, not task.reason.code)
            for task in self._open.values()
            if (words := task.reason.message) and not any(words in line for line in faults)
        ]
        alike = defaultdict(list)
        for news in self._news(present):
            alike[news._replace(task_id="")].append(news.task_id)
        ordinary = [it for it in alike if it.ordinary]
        for it in [it for it in alike if not it.ordinary] + ordinary[:MAX_NOTES]:
            subject = f"{listed(alike[it])} {'are' if alike[it][1:] else 'is'} {it.status}: "
            complain(subject * bool(it.status) + it.words)

    def _news(self, present: list[_HoldUp]) -> list[_HoldUp]:
        now = time.monotonic()
        gists = {(_FIGURE.sub("", it.words), it.task_id): it for it in present}
        self._since = {gist: self._since.get(gist, now) for gist in gists}
        ripe = {
            gist: it
            for gist, it in gists.items()
            if gist not in self._told
            and now - self._since[gist] >= LASTING
            and not (it.ordinary and now - self._advanced < STANDSTILL)
        }
        self._told = (self._told & gists.keys()) | ripe.keys()
        return list(ripe.values())
