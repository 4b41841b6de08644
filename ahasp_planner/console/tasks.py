"""The planner's tasks as the API gives them, and the log of their changes."""

import json
import secrets
from collections import deque
from collections.abc import Collection, Iterator
from itertools import islice

from ahasp_planner.console.fields import Json, iso
from ahasp_planner.console.refusal import code_name
from ahasp_planner.execution.effects import TaskStatus
from ahasp_planner.execution.settings import Settings

STATUSES = {int(status): status.name for status in TaskStatus}
FINAL = {status.name for status in TaskStatus if status.is_final}
LOG_LENGTH = 20_000
_SEARCHED = ("id", "source", "destination", "status", "carrier", "shuttle", "message")
_UNDESCRIBED = dict.fromkeys(
    ("source", "destination", "due", "release", "unload_time", "weight", "arrival")
)


class TaskBook:
    """States and requests come apart, as the topic task_states has only the former."""

    def __init__(self) -> None:
        self.open: dict[str, Json] = {}  # each task's state
        self.closed: dict[str, Json] = {}
        self.requests: dict[str, Json] = {}
        self.revision = 0  # rises with every change
        self.serial = 0  # of the last entry in the log
        self._log: deque[Json] = deque(maxlen=LOG_LENGTH)
        self._run = secrets.token_hex(4)  # so that another run's event ids are not taken for ours

    def state(self, task_id: str) -> Json | None:
        return self.open.get(task_id) or self.closed.get(task_id)

    def task(self, task_id: str) -> Json:
        return {**(self.state(task_id) or {}), **self.requests.get(task_id, _UNDESCRIBED)}

    def note_state(self, message: Json) -> None:
        state, task_id = _state(message), message["id"]
        if state == self.state(task_id):
            return
        self._log.append(state)
        self.serial, self.revision = self.serial + 1, self.revision + 1
        if state["status"] == "REJECTED":  # it is no task, and its id is still free
            return
        here, there = self.open, self.closed
        if state["status"] in FINAL:
            here, there = there, here
        there.pop(task_id, None)
        here[task_id] = state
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

    def forget(self, task_id: str) -> None:
        for table in (self.open, self.closed, self.requests):
            self.revision += table.pop(task_id, None) is not None

    def find(self, search: str, statuses: Collection[str]) -> list[str]:
        """The tasks with all the words: blocked, under way, waiting, then the latest to end."""
        words = search.casefold().split()
        return [
            state["id"]
            for state in (*sorted(self.open.values(), key=_urgency), *self._latest_first())
            if (not statuses or state["status"] in statuses)
            and (not words or self._matches(state["id"], words))
        ]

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

    def _latest_first(self) -> list[Json]:
        return sorted(self.closed.values(), key=lambda s: s["expected_end"] or "", reverse=True)

    def _matches(self, task_id: str, words: list[str]) -> bool:
        task = self.task(task_id)
        text = " ".join(task[key] or "" for key in _SEARCHED).casefold()
        return all(word in text for word in words)


def _state(message: Json) -> Json:
    return {
        "id": message["id"],
        "status": STATUSES.get(message["status"], "UNKNOWN"),
        "carrier": message["carrier"] or None,
        "shuttle": message["shuttle"] or None,
        "expected_end": iso(round(message["expected_end"], 3)),
        "tardiness": round(message["tardiness"], 3),
        "error_code": code_name(message["error_code"]),
        "message": message["message"],
    }


def _urgency(state: Json) -> tuple[int, str]:
    rank = {"BLOCKED": 0, "SCHEDULED": 2, "QUEUED": 3}.get(state["status"], 1)
    return rank, state["expected_end"] or ""
