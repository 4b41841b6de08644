"""What the page draws, in parts that are made once for all viewers. Times are in seconds."""

import json
import time
from collections.abc import Callable, Sequence
from typing import Any

from ahasp_planner.analysis.floor import Floor
from ahasp_planner.analysis.scene import badges
from ahasp_planner.console import plant, shift
from ahasp_planner.console.fields import Json
from ahasp_planner.console.history import History
from ahasp_planner.console.mirror import Mirror
from ahasp_planner.model import Lane, OpenSite, Station
from ahasp_planner.model.cells import Grid

BEHIND, AHEAD = 300.0, 900.0  # the span of the Gantt chart around now
MOST_TASKS = 500  # in the chart
NET_COLUMNS = 6
PERIOD = 0.1  # between two views
_NO_EQUIPMENT: Json = {"equipment": [], "evacuating": False}  # an earlier planner says nothing
_NO_DETAILS: Json = {"room": 0, "chambers": [], "history_trouble": ""}
_STEPS = ("depart", "attach", "load", "detached")


class View:
    def __init__(self, mirror: Mirror, history: History, shifts: Sequence[int]) -> None:
        self._mirror, self._history, self._shifts = mirror, history, shifts
        self._tally = shift.Tally()
        self._events: dict[str, str] = {}
        self._sources: dict[str, object] = {}
        self._made = float("-inf")
        self._drawn: dict[str, Json] = {}  # the tasks in the chart
        self._followed: Json | None = None  # the schedule that those are from

    def events(self) -> dict[str, str]:
        """A server-sent event for each part. One that has not changed is the same string."""
        now, mirror = time.monotonic(), self._mirror
        if now - self._made >= PERIOD:
            self._made = now
            if site := mirror.latest.get("site"):
                grid = mirror.latest.get("backdrop", {}).get("grid")
                self._make("site", (site, grid), lambda: self._site(site, grid))
                self._make("served", now // 2, self._served)
            if fleet := mirror.latest.get("fleet_state"):
                whole = _NO_EQUIPMENT | mirror.latest.get("equipment_overview", {}) | fleet
                self._make("fleet", whole, lambda: self._fleet(whole))
                self._make("details", now // 1, self._details)
                self._make("shift", now // 1, lambda: self._shift(fleet["header"]["stamp"]))
                if mirror.latest.get("schedule") is not self._followed:
                    self._schedule()  # so that a chart that opens has what was done before
            revisions = {"tasks": mirror.tasks.revision, "history": self._history.revision}
            status = {"planner": mirror.connected, **revisions}
            self._make("status", status, lambda: status)
        return self._events

    def charts(self) -> Json:
        """They are larger than all the rest, so only a page that shows one asks for them."""
        self._mirror.charts_asked = time.monotonic()
        return {"schedule": self._schedule(), "marking": self._mirror.latest.get("marking")}

    def _make(self, part: str, source: object, make: Callable[[], Any]) -> None:
        if part not in self._sources or self._sources[part] != source:
            self._sources[part] = source
            event = f"event: {part}\ndata: {json.dumps(make(), separators=(',', ':'))}\n\n"
            if event != self._events.get(part):
                self._events[part] = event

    def _site(self, message: Json, grid: Grid | None) -> Json:
        site = OpenSite(Station(**station) for station in message["stations"])
        site.lanes = tuple(Lane(**lane) for lane in message["lanes"])
        site.has_coordinates, site.grid = message["has_coordinates"], grid
        return {
            "floor": Floor(site, plant.uses(message), message["radius"] or None).document(),
            "lanes": sorted({tuple(sorted((lane.start, lane.end))) for lane in site.lanes}),
            "kinds": ["carrier", "shuttle"],
            "agvs": [
                {"name": name, "kind": kind, "badge": badge}
                for kind, group in enumerate((message["carriers"], message["shuttles"]))
                for name, badge in zip(group, badges(group), strict=True)
            ],
        }

    def _served(self) -> list[str]:
        """The stations that tasks name. Nothing else tells one from a mere junction."""
        requests = self._mirror.tasks.requests.values()
        return sorted({request[key] for request in requests for key in ("source", "destination")})

    def _fleet(self, fleet: Json) -> Json:
        causes = self._mirror.causes()
        agvs = (agv | {"cause": causes.get(agv["name"])} for agv in fleet["agvs"])
        return fleet | {"agvs": [it | {"state": plant.state_of(it, it["cause"])} for it in agvs]}

    def _details(self) -> Json:
        details = self._mirror.latest.get("fleet_details", _NO_DETAILS)
        return {key: details[key] for key in _NO_DETAILS}

    def _shift(self, now: float) -> Json:
        slots = self._tally.slots(self._history.lines, now)
        return {"starts": self._shifts, "slots": slots} | shift.outlook(self._mirror.tasks, now)

    def _schedule(self) -> Json:
        """The tasks around now. Those that are done keep the times that were last expected."""
        latest, book = self._mirror.latest, self._mirror.tasks
        now = latest["fleet_state"]["header"]["stamp"]
        self._followed = latest.get("schedule")
        scheduled = self._followed["tasks"] if self._followed else ()
        coming = [task for task in scheduled if task["id"] not in book.closed]
        near = [task for task in coming if task["depart"] < now + AHEAD + BEHIND]
        columns = _first_columns(coming)
        near = sorted(near, key=lambda task: task["depart"])[:MOST_TASKS]
        shown = {task["id"]: task for task in self._drawn.values() if self._was_done(task, now)}
        shown |= {task["id"]: task for task in (*near, *(t for t in coming if t["id"] in columns))}
        self._drawn = shown | {  # a task may leave the schedule before its end is heard of
            id: task
            for id, task in self._drawn.items()
            if id not in shown and id in book.open and task["depart"] < now
        }
        tasks = [self._task(task, columns.get(id)) for id, task in shown.items()]
        tasks.sort(key=lambda task: task["times"][1])
        stamp = latest["schedule"]["header"]["stamp"] if "schedule" in latest else 0.0
        return {"stamp": stamp, "behind": BEHIND, "ahead": AHEAD, "tasks": tasks}

    def _was_done(self, task: Json, now: float) -> bool:
        state = self._mirror.tasks.closed.get(task["id"])
        return bool(state and state["status"] == "DONE" and task["done"] > now - 2 * BEHIND)

    def _task(self, scheduled: Json, column: int | None) -> Json:
        book, task_id = self._mirror.tasks, scheduled["id"]
        request, end = book.requests.get(task_id), book.ends.get(task_id) or scheduled["done"]
        return {
            "id": task_id,
            "agvs": [scheduled["carrier"], scheduled["shuttle"]],
            "stations": [request["source"], request["destination"]] if request else [],
            "times": [round(min(scheduled[key], end), 1) for key in _STEPS] + [round(end, 1)],
            "due": book.dues.get(task_id),
            "depth": column,
        }


def _first_columns(tasks: list[Json]) -> dict[str, int]:
    """The column of each task at the front of the net. The tasks are in a firing order."""
    columns: dict[str, int] = {}
    reached: dict[str, int] = {}
    for task in tasks:
        carrier, shuttle = task["carrier"], task["shuttle"]
        column = max(reached.get(carrier, 0), reached.get(shuttle, 0))
        reached[carrier] = reached[shuttle] = column + 1
        if column < NET_COLUMNS:
            columns[task["id"]] = column
    return columns
