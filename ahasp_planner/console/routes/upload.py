"""The routes that take a task list, as `ahasp submit` does, and that show how it would be read."""

import asyncio
import json
import logging
import threading
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager, suppress
from datetime import datetime, tzinfo

from ahasp_planner.console import limits
from ahasp_planner.console.fields import Json, iso, parse_iso
from ahasp_planner.console.mirror import PAGE
from ahasp_planner.console.refusal import Refusal, status_of
from ahasp_planner.console.routes.base import Route
from ahasp_planner.console.routes.query import Query
from ahasp_planner.execution.effects import ACCEPTED
from ahasp_planner.formats.tasks import Options, read_list
from ahasp_planner.formats.tasks.columns import parse_columns
from ahasp_planner.formats.tasks.sending import Delays, TaskList, is_simulated, outcome
from ahasp_planner.formats.tasks.table import Layout
from ahasp_planner.formats.tasks.zones import HOW_TO_WRITE, parse_zone
from ahasp_planner.model import InputError
from ahasp_planner.model.checks import unknown

PARAMETERS = ("name", "start", "time_zone", "sheet", "encoding", "columns", "include_hidden")
ROWS_SHOWN = 200  # in a preview, and as many again of the later ones that are in doubt
_GIVEN_UP = ("CANCELLED", "ABORTED")


class _ListRoute(Route):
    body_limit = limits.MAX_UPLOAD_BYTES

    def prepare(self) -> None:
        super().prepare()
        stations = self.mirror.latest.get("site", {}).get("stations", ())
        self.stations = {station["name"] for station in stations}
        self.layout, self.warnings = Layout(), _Warnings()

    @asynccontextmanager
    async def reading(self) -> AsyncIterator[TaskList]:
        query = self.query(*PARAMETERS)
        name = query.get("name", "")[-100:] or "the list"  # only a name: no file is opened
        options = _options(query, self.stations)
        if self.context.uploading.locked():
            raise Refusal("BUSY", "another task list is being taken in; try again in a moment")
        async with self.context.uploading:
            with self.context.working(self.stream):
                yield await asyncio.to_thread(self._read, name, options)

    def _read(self, name: str, options: Options) -> TaskList:
        logger = logging.getLogger("ahasp_planner.formats")
        self.warnings.thread = threading.get_ident()
        logger.addHandler(self.warnings)
        try:
            return read_list(name, options, data=bytes(self.body), layout=self.layout)
        finally:
            logger.removeHandler(self.warnings)


class Preview(_ListRoute):
    """Also a list that cannot be read has sheets and headings to choose from."""

    async def post(self) -> None:
        if self.answered:  # the body was too large
            return
        reply, rows = {"code": "OK", "message": "nothing was sent"}, []
        try:
            async with self.reading() as tasks:
                rows = list(map(self._row, tasks.requests()))
        except InputError as error:
            reply = {"code": "INVALID", "message": str(error)}
        doubtful = [row for row in rows[ROWS_SHOWN:] if row["unknown"]][:ROWS_SHOWN]
        for row in (shown := [*rows[:ROWS_SHOWN], *doubtful]):
            row["note"] = self._note(row)
        preview = {
            "total": len(rows),
            "unknown": sum(row["unknown"] for row in rows),
            "known": sum(row["known"] for row in rows),
            "rows": shown,
            "warnings": self.warnings.lines,
        }
        document = reply | preview | vars(self.layout)
        await self.in_time(self.answer(document, status_of(reply["code"])))

    def _row(self, request: Json) -> Json:
        ends = {request["source"], request["destination"]}
        return {
            **{key: request[key] for key in ("id", "source", "destination", "weight")},
            **{key: request.get(key) or None for key in ("due_in", "release_in")},
            **{key: iso(request.get(key, 0.0)) for key in ("due", "release")},
            "unload_time": request.get("unload_time"),
            "unknown": bool(self.stations) and not ends <= self.stations,
            "known": self.mirror.tasks.state(request["id"]) is not None,
        }

    def _note(self, row: Json) -> str:
        for name in (row["source"], row["destination"]) if row["unknown"] else ():
            if name not in self.stations:
                return unknown("station", name, self.stations)
        state = self.mirror.tasks.state(row["id"])
        return f"a task with this id is {state['status'].lower()}" if state else ""


class Upload(_ListRoute):
    async def post(self) -> None:
        if self.answered:  # the body was too large
            return
        async with self.reading() as tasks:
            requests = tasks.requests(await self._delays(tasks.dated))
            replies = [await self._submit(request) for request in requests]
            with suppress(Refusal):  # so that the next GET shows them
                await self._describe([reply["id"] for reply in replies if reply["code"] == "OK"])
        self.context.history.note_order()
        refused, warnings = [it for it in replies if it["code"] != "OK"], self.warnings.lines
        known = [it for it in replies if it["code"] == "OK" and it["message"] != ACCEPTED.message]
        for reply in known:
            if (self.mirror.tasks.state(reply["id"]) or {}).get("status") in _GIVEN_UP:
                warnings.append(f"{reply['id']}: {reply['message']}")
        accepted = len(replies) - len(refused)
        code = "OK" if accepted or not refused else _failure(refused)
        summary = {"code": code, "message": outcome(accepted, len(known), len(replies))}
        counts = {"accepted": accepted, "known": len(known)}
        document = summary | counts | {"refused": refused, "warnings": warnings}
        await self.in_time(self.answer(document, status_of(code)))

    async def _delays(self, ids: list[str]) -> dict[str, Delays] | None:
        """Those of the tasks that the planner knows, if its clock is simulated."""
        if not ids:
            return None
        await self.mirror.current()
        if not is_simulated(self.mirror.latest["fleet_state"]["header"]["stamp"]):
            return None
        known: dict[str, Delays] = {}
        for task in await self._describe(ids):
            request, arrival = task["request"], task["arrival"]
            known[request["id"]] = {key: request[key] - arrival for key in ("due", "release")}
        return known

    async def _describe(self, ids: list[str]) -> list[Json]:
        pages = (ids[first : first + PAGE] for first in range(0, len(ids), PAGE))
        return [task for page in pages for task in await self.mirror.refresh(page)]

    async def _submit(self, task: Json) -> Json:
        while True:
            reply = await self.mirror.order("submit_task", {"task": task}, self.sender)
            if reply["code"] != "RATE_LIMITED":
                self.log_order(f"task-lists {json.dumps(task)}", reply["code"], reply["message"])
                return {"id": task["id"]} | reply
            await asyncio.sleep(0.25)


class _Warnings(logging.Handler):
    """Gathers what one thread logs."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.thread = 0
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self.thread:
            self.lines.append(record.getMessage())


def _failure(refused: list[Json]) -> str:
    """The code for a list of which nothing was taken. It says whether trying again can help."""
    passing = (it["code"] for it in refused if status_of(it["code"]) in (429, 503))
    return next(passing, "ALL_REFUSED")


def _options(query: Query, stations: Collection[str]) -> Options:
    zone = parse_zone(query["time_zone"]) if "time_zone" in query else None
    if "time_zone" in query and not zone:
        raise InputError(f"is no time zone that is known here: {HOW_TO_WRITE}", ("time_zone",))
    return Options(
        _start(query["start"], zone) if "start" in query else None,
        query.get("sheet"),
        query.get("encoding"),
        parse_columns(query["columns"]) if "columns" in query else None,
        query.flag("include_hidden"),
        lasting_ids=True,
        stations=stations,
        zone=zone,
    )


def _start(text: str, zone: tzinfo | None) -> datetime:
    try:
        return datetime.fromtimestamp(parse_iso(text, zone), zone)
    except ValueError as error:
        raise InputError(str(error), ("start",)) from None
