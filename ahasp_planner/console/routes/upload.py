"""The route that takes a task list, as `ahasp submit` does."""

import asyncio
import json
import logging
import threading
from datetime import datetime

from ahasp_planner.console import limits
from ahasp_planner.console.fields import Json, parse_iso
from ahasp_planner.console.mirror import PAGE
from ahasp_planner.console.refusal import Refusal
from ahasp_planner.console.routes.base import Route
from ahasp_planner.execution.effects import ACCEPTED
from ahasp_planner.formats.node import Node
from ahasp_planner.formats.tasks import Options, read_list
from ahasp_planner.formats.tasks.columns import parse_columns
from ahasp_planner.formats.tasks.sending import Delays, TaskList, is_simulated, outcome
from ahasp_planner.model import InputError

_GIVEN_UP = ("CANCELLED", "ABORTED")


class Upload(Route):
    body_limit = limits.MAX_UPLOAD_BYTES

    async def post(self) -> None:
        if self.answered:  # the body was too large
            return
        query = self.query("name", "start", "sheet", "encoding", "columns", "include_hidden")
        name = query.get("name", "")[-100:] or "the list"  # only a name: no file is opened
        stations = self.mirror.latest.get("site", {}).get("stations", ())
        options = _options(query, {station["name"] for station in stations})
        if self.context.uploading.locked():
            raise Refusal("BUSY", "another task list is being taken in; try again in a moment")
        async with self.context.uploading:
            with self.context.working(self.stream):
                tasks, warnings = await asyncio.to_thread(self._read, name, options)
                requests = tasks.requests(await self._delays(tasks.dated))
                replies = [await self._submit(request) for request in requests]
        refused = [reply for reply in replies if reply["code"] != "OK"]
        known = [it for it in replies if it["code"] == "OK" and it["message"] != ACCEPTED.message]
        for reply in known:
            if (self.mirror.tasks.state(reply["id"]) or {}).get("status") in _GIVEN_UP:
                warnings.append(f"{reply['id']}: {reply['message']}")
        accepted = len(replies) - len(refused)
        summary = {"code": "OK", "message": outcome(accepted, len(known), len(replies))}
        counts = {"accepted": accepted, "known": len(known)}
        await self.in_time(
            self.answer(summary | counts | {"refused": refused, "warnings": warnings})
        )

    def _read(self, name: str, options: Options) -> tuple[TaskList, list[str]]:
        warnings, logger = _Warnings(), logging.getLogger("ahasp_planner.formats")
        logger.addHandler(warnings)
        try:
            return read_list(name, options, data=bytes(self.body)), warnings.lines
        finally:
            logger.removeHandler(warnings)

    async def _delays(self, ids: list[str]) -> dict[str, Delays] | None:
        """Those of the tasks that the planner knows, if its clock is simulated."""
        if not ids:
            return None
        await self.mirror.current()
        if not is_simulated(self.mirror.latest["fleet_state"]["header"]["stamp"]):
            return None
        known: dict[str, Delays] = {}
        for first in range(0, len(ids), PAGE):
            for task in await self.mirror.refresh(ids[first : first + PAGE]):
                request, arrival = task["request"], task["arrival"]
                known[request["id"]] = {key: request[key] - arrival for key in ("due", "release")}
        return known

    async def _submit(self, task: Json) -> Json:
        while True:
            reply = await self.mirror.ask("submit_task", {"task": task})
            if reply["code"] != "RATE_LIMITED":
                self.log_order(f"task-lists {json.dumps(task)}", reply["code"], reply["message"])
                return {"id": task["id"]} | reply
            await asyncio.sleep(0.25)


class _Warnings(logging.Handler):
    """Gathers what the thread that made it logs."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._thread = threading.get_ident()
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self._thread:
            self.lines.append(record.getMessage())


def _options(query: dict[str, str], stations: set[str]) -> Options:
    try:
        start = datetime.fromtimestamp(parse_iso(query["start"])) if "start" in query else None
    except ValueError as error:
        raise InputError(str(error), ("start",)) from None
    columns = parse_columns(query["columns"]) if "columns" in query else None
    hidden = Node(query.get("include_hidden", "false"), 0, "", ("include_hidden",)).flag()
    return Options(
        start, query.get("sheet"), query.get("encoding"), columns, hidden, True, stations
    )
