"""How the shift has gone, and whether the open tasks will be on time."""

import heapq
import re
from collections.abc import Sequence
from itertools import islice

from ahasp_planner.console.fields import Json
from ahasp_planner.console.history import Line
from ahasp_planner.console.tasks import LATE, TaskBook
from ahasp_planner.model import InputError

SHIFTS = "06:00,14:00,22:00"
SLOT = 300  # seconds, on which each shift begins in any time zone
DAY = 25 * 3600  # at its longest
NAMED = 3


def parse_shifts(text: str) -> list[int]:
    """The minutes of the day at which shifts begin."""
    minutes = set()
    for word in text.replace(",", " ").split() or [""]:
        if not (found := re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][05])", word)):
            cause = f"{word[:20]!r} is no time such as 06:00 or 13:45, in steps of 5 minutes"
            raise InputError(cause, ("shifts",))
        minutes.add(60 * int(found[1]) + int(found[2]))
    return sorted(minutes)


class Tally:
    """The last day's deliveries in slots. The page adds up those of its shift, in its own zone."""

    def __init__(self) -> None:
        self._lines: Sequence[Line] = ()
        self._seen = 0
        self._slots: dict[int, list[float]] = {}  # done, late, and the first request or outcome

    def slots(self, lines: Sequence[Line], now: float) -> list[list[float]]:
        if lines is not self._lines:
            self._lines, self._seen, self._slots = lines, 0, {}
        for time, _, entry in islice(lines, self._seen, None):
            if entry["status"] == "DONE" or (entry["kind"], entry["code"]) == ("REQUEST", "OK"):
                slot = self._slots.setdefault(int(time // SLOT) * SLOT, [0, 0, round(time)])
                slot[0] += entry["status"] == "DONE"
                slot[1] += entry["tardiness"] >= LATE
        self._seen = len(lines)
        return [[at, *slot] for at, slot in sorted(self._slots.items()) if now - DAY < at <= now]


def outlook(book: TaskBook, now: float) -> Json:
    """The open tasks that are past their due time, will be, or have one and no expected end."""
    late = book.lateness(now)
    overdue = {id: now - book.dues[id] for id in late if now - book.dues[id] >= LATE}
    foreseen = {id: seconds for id, seconds in late.items() if id not in overdue}
    unsure = sum(
        not state["expected_end"] and id in book.dues and id not in late
        for id, state in book.open.items()
    )
    return {
        "open": len(book.open),
        "overdue": _worst(overdue),
        "foreseen": _worst(foreseen),
        "unsure": unsure,
    }


def _worst(seconds: dict[str, float]) -> Json:
    worst = heapq.nlargest(NAMED, seconds, key=seconds.__getitem__)
    return {"count": len(seconds), "worst": [[id, round(seconds[id])] for id in worst]}
