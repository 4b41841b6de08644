"""A copy of the planner's history, which can be searched also while the planner is away."""

import asyncio
import time
from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ahasp_planner.console.fields import Json, iso
from ahasp_planner.console.mirror import PATIENCE, RETRY_PERIOD, Mirror
from ahasp_planner.console.refusal import Refusal, code_name
from ahasp_planner.console.tasks import LATE, STATUSES
from ahasp_planner.history.entries import KEPT, Kind

KINDS = {int(kind): kind.name for kind in Kind}
SLACK = 1000  # entries of one kind that may be over the bound


class Line(NamedTuple):
    time: float
    words: str  # what a search looks through
    entry: Json  # as the API gives it


class Question(NamedTuple):
    search: str = ""
    kinds: Collection[str] = ()
    task: str = ""
    agv: str = ""
    since: float = float("-inf")
    until: float = float("inf")
    before: float = float("inf")  # a serial


class History:
    """`totals` counts outcomes and faults from the end of the first reading on."""

    def __init__(self, mirror: Mirror) -> None:
        self._mirror = mirror
        self.lines: list[Line] = []  # the oldest first
        self.totals = Counter[tuple[str, str]]()
        self.revision = 0
        self._counts = Counter[str]()
        self._source: object = None  # what `lines` was read from, once it has been
        self._asked = self._ordered = 0.0  # when the last reading began, and an order was answered
        self._read_to = 0

    @property
    def is_current(self) -> bool:
        return self._mirror.connected and self._source == self._wanted_source

    def note_order(self) -> None:
        """So that the next question is answered with it."""
        self._ordered = time.monotonic()

    async def ready(self) -> None:
        """Wait for what the planner is known to have. With no planner, the copy will do."""
        began, mirror = time.monotonic(), self._mirror
        if self._source is None:
            await mirror.reach("read_history")
        while mirror.connected and (self._source is None or self._asked < self._ordered):
            if time.monotonic() - began > PATIENCE:
                raise Refusal("NO_PLANNER", "the planner's history is still being read")
            await asyncio.sleep(0.02)

    def find(self, question: Question) -> Iterator[Json]:
        """The newest first."""
        search, kinds, task, agv, since, until, before = question
        words = set(search.casefold().split())
        return (
            entry
            for when, text, entry in reversed(self.lines)
            if (not task or entry["task"] == task)
            and (not agv or agv in entry["agvs"])
            and (not kinds or entry["kind"] in kinds)
            and entry["serial"] < before
            and since <= when < until
            and all(word in text for word in words)
        )

    async def follow(self) -> None:
        """Keep in step with the planner, for ever."""
        while True:
            await asyncio.sleep(0.05)
            if not self._mirror.offers("read_history"):
                continue
            newest = self._mirror.details.get("history_serial", 0)
            if not self.is_current or newest > self._read_to or self._asked < self._ordered:
                try:
                    await self._read()
                    self._read_to = newest
                except Refusal:
                    await asyncio.sleep(RETRY_PERIOD)

    @property
    def _wanted_source(self) -> object:
        """Another run may have another file, and a file that is mended may hold older entries."""
        details = self._mirror.latest.get("fleet_details", {})
        return self._mirror.latest["fleet_state"]["epoch"], bool(details.get("history_trouble"))

    async def _read(self) -> None:
        source, asked = self._wanted_source, time.monotonic()
        known = self.lines[-1].entry["serial"] if self.lines else 0
        after = known if source == self._source else 0
        new: list[Line] = []
        while page := (await self._mirror.ask("read_history", {"after": after}))["entries"]:
            new += map(_line, page)
            after = page[-1]["serial"]
        for _, _, entry in new if self._source else ():
            if entry["serial"] > known:
                self._count(entry)
        if source != self._source:
            self.lines, self._counts, self._source = [], Counter(), source
        self.add(new)
        self._asked = asked

    def _count(self, entry: Json) -> None:
        if entry["kind"] == "OUTCOME":
            self.totals["ended", entry["status"]] += 1
            self.totals["late", "tasks"] += entry["tardiness"] >= LATE
            self.totals["late", "milliseconds"] += round(1000 * entry["tardiness"])
        elif entry["kind"] == "FAULT":
            self.totals["faults", entry["code"]] += 1
        elif entry["kind"] == "ORDER" and entry["task"]:
            self._mirror.doubt(entry["task"])

    def add(self, lines: list[Line]) -> None:
        self.lines += lines
        self.revision += bool(lines)
        self._counts.update(line.entry["kind"] for line in lines)
        if max(self._counts.values(), default=0) > KEPT + SLACK:
            kept = []
            for line in self.lines:
                if self._counts[kind := line.entry["kind"]] > KEPT:
                    self._counts[kind] -= 1
                else:
                    kept.append(line)
            self.lines = kept


def _line(message: Json) -> Line:
    kind, code = KINDS.get(message["kind"], "UNKNOWN"), code_name(message["code"])
    entry = {
        "serial": message["serial"],
        "time": iso(round(message["time"], 3)) or "1970-01-01T00:00:00Z",
        "kind": kind,
        "text": message["text"],
        "sender": message["sender"] or None,
        "code": code,
        "task": message["task_id"] or None,
        "agvs": message["agvs"],
        "status": STATUSES.get(message["status"]) if kind == "OUTCOME" else None,
        "tardiness": round(message["tardiness"], 3),
    }
    refused = "refused" if message["code"] and message["sender"] else ""
    words = kind, message["text"], message["sender"], *message["agvs"], refused
    return Line(message["time"], " ".join((*words, code * bool(message["code"]))).casefold(), entry)
