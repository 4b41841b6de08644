"""The planner's tasks as the API gives them, and the log of their changes."""

import json
import secrets
import time
from bisect import bisect_left, insort
from collections import deque
from collections.abc import Collection, Iterator
from itertools import islice

from ahasp_planner.console.fields import Json, iso
from ahasp_planner.console.refusal import code_name
from ahasp_planner.execution.effects import TaskStatus
from ahasp_planner.execution.settings import Settings

STATUSES = {int(status): status.name for status in TaskStatus}
FINAL = {status.name for status in TaskStatus if status.is_final}
OPEN = [status.name for status in TaskStatus if not status.is_final]
LATE = 1.0  # seconds; less does not count
LOG_LENGTH = 20_000
WAIT_SHOWN = 10.0  # seconds; no topic says when an ordinary wait has ended
_SEARCHED = ("id", "source", "destination", "status", "carrier", "shuttle", "message")
_UNDESCRIBED = dict.fromkeys(
    ("source", "destination", "due", "release", "unload_time", "weight", "arrival")
)

Rank = tuple[int, float, int]  # a task's group, its time, and the serial of its first state


class TaskBook:
    """States and requests come apart, as the topic task_states has only the former."""

    def __init__(self) -> None:
        self.open: dict[str, Json] = {}  # each task's state
        self.closed: dict[str, Json] = {}
        self.requests: dict[str, Json] = {}
        self.dues: dict[str, float] = {}
        self._waits: dict[str, tuple[str, float]] = {}  # what for, and when that was heard
        self.ends: dict[str, float] = {}  # as expected, or 0
        self._ranks: dict[str, Rank] = {}
        self._order: list[str] = []  # by rank, so the open tasks come first
        self._texts: dict[str, str] = {}  # what a search looks through
        self.revision = 0  # rises with every change
        self.serial = 0  # of the last entry in the log
        self._log: deque[Json] = deque(maxlen=LOG_LENGTH)
        self._run = secrets.token_hex(4)  # so that another run's event ids are not taken for ours

    def state(self, task_id: str) -> Json | None:
        return self.open.get(task_id) or self.closed.get(task_id)

    def task(self, task_id: str) -> Json:
        """With no fault, its `message` is what it was lately heard to wait for."""
        task = self._lasting(task_id)
        words, heard = self._waits.get(task_id, ("", 0.0))
        if words and not task.get("message") and time.monotonic() - heard < WAIT_SHOWN:
            task["message"] = words
        return task

    def _lasting(self, task_id: str) -> Json:
        return {**(self.state(task_id) or {}), **self.requests.get(task_id, _UNDESCRIBED)}

    def note_state(self, message: Json) -> None:
        state, task_id = _state(message), message["id"]
        if state == self.state(task_id):
            return
        self._log.append(state)
        self.serial, self.revision = self.serial + 1, self.revision + 1
        if state["status"] == "REJECTED":  # it is no task, and its id is still free
            return
        if state["status"] != (self.state(task_id) or state)["status"]:
            self._waits.pop(task_id, None)
        here, there = self.open, self.closed
        if state["status"] in FINAL:
            here, there = there, here
        there.pop(task_id, None)
        here[task_id] = state
        end = self.ends[task_id] = message["expected_end"]
        age = old[2] if (old := self._unrank(task_id)) else self.serial
        self._ranks[task_id] = (*_rank(state["status"], end), age)
        insort(self._order, task_id, key=self._ranks.__getitem__)
        self._texts.pop(task_id, None)
        if len(self.closed) > Settings.max_closed_tasks:
            self.forget(next(iter(self.closed)))

    def note_request(self, details: Json) -> None:
        request = details["request"]
        described = {key: request[key] for key in ("source", "destination", "weight")} | {
            "due": iso(request["due"]),
            "release": iso(request["release"]),
            "unload_time": None if request["unload_time"] < 0 else request["unload_time"],
            "arrival": iso(details["arrival"]),
        }
        self.revision += described != self.requests.get(request["id"])
        self.requests[request["id"]] = described
        self.dues[request["id"]] = request["due"]
        if not request["due"]:
            del self.dues[request["id"]]
        self._texts.pop(request["id"], None)
        self.revision += self._waits.pop(request["id"], None) is not None
        if (state := details["state"])["message"] and not state["error_code"]:
            self._waits[request["id"]] = state["message"], time.monotonic()
            self.revision += 1

    def forget(self, task_id: str) -> None:
        self._unrank(task_id)
        known = self.open, self.closed, self.requests, self.dues, self.ends
        for table in (*known, self._waits, self._texts):
            self.revision += table.pop(task_id, None) is not None

    def lateness(self, now: float) -> dict[str, float]:
        """The open tasks that are late or are expected to be, with the seconds at their end."""
        ends = ((id, max(now, self.ends[id])) for id in self.open if id in self.dues)
        return {id: late for id, end in ends if (late := end - self.dues[id]) >= LATE}

    def find(self, search: str, statuses: Collection[str]) -> list[str]:
        """The tasks with all the words: blocked, under way, waiting, then the latest to end."""
        only_open = set(statuses) == set(OPEN)  # as every page asks, twice a second
        ids = self._order[: len(self.open) if only_open else None]
        if statuses and not only_open:
            ids = [id for id in ids if (self.open.get(id) or self.closed[id])["status"] in statuses]
        for word in set(search.casefold().split()):
            ids = [id for id in ids if word in (self._texts.get(id) or self._text(id))]
        return ids

    def events(self, last_id: str) -> tuple[Iterator[str], str]:
        """The server-sent events that follow `last_id`, and the id of the last of them.

        If the log does not reach back that far, they are every task's present state.
        """
        run, _, serial = last_id.partition("-")
        known = run == self._run and serial.isdecimal() and len(serial) < 20
        missed = self.serial - int(serial) if known else -1
        if 0 <= missed <= len(self._log):
            states = list(islice(reversed(self._log), missed))[::-1]
        else:
            states = [*self.closed.values(), *self.open.values()]
        newest = f"{self._run}-{self.serial}"
        # Only the last has an id, so a client that is cut off halfway gets them all again.
        ids = [*[""] * (len(states) - 1), f"id: {newest}\n"]
        pairs = zip(states, ids, strict=False)
        return (f"event: task\n{id}data: {json.dumps(state)}\n\n" for state, id in pairs), newest

    def _unrank(self, task_id: str) -> Rank | None:
        if rank := self._ranks.get(task_id):
            del self._order[bisect_left(self._order, rank, key=self._ranks.__getitem__)]
        return self._ranks.pop(task_id, None)

    def _text(self, task_id: str) -> str:
        task = self._lasting(task_id)
        text = self._texts[task_id] = " ".join(task[key] or "" for key in _SEARCHED).casefold()
        return text


def _state(message: Json) -> Json:
    return {
        "id": message["id"],
        "status": STATUSES.get(message["status"], "UNKNOWN"),
        "carrier": message["carrier"] or None,
        "shuttle": message["shuttle"] or None,
        "expected_end": iso(round(message["expected_end"], 3)),
        "tardiness": round(message["tardiness"], 3),
        "error_code": code_name(message["error_code"]),
        "message": message["message"] if message["error_code"] else "",
    }


def _rank(status: str, end: float) -> tuple[int, float]:
    if status in FINAL:
        return 4, -end
    return {"BLOCKED": 0, "SCHEDULED": 2, "QUEUED": 3}.get(status, 1), end
