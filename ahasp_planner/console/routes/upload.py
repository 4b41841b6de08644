"""The route that takes a task list, as `ahasp submit` does."""

import asyncio
import json
import logging
import threading
from datetime import datetime

from ahasp_planner.console import limits
from ahasp_planner.console.fields import Json, parse_iso
from ahasp_planner.console.refusal import Refusal
from ahasp_planner.console.routes.base import Route
from ahasp_planner.formats.tasks import read_tasks
from ahasp_planner.formats.tasks.columns import parse_columns
from ahasp_planner.model import InputError, Task


class Upload(Route):
    body_limit = limits.MAX_UPLOAD_BYTES

    async def post(self) -> None:
        if self.answered:  # the body was too large
            return
        query = self.query("name", "start", "sheet", "encoding", "columns")
        try:
            start = parse_iso(query["start"]) if "start" in query else None
        except ValueError as error:
            raise InputError(str(error), ("start",)) from None
        if self.context.uploading.locked():
            raise Refusal("BUSY", "another task list is being taken in; try again in a moment")
        async with self.context.uploading:
            with self.context.working(self.stream):
                tasks, warnings = await asyncio.to_thread(self._read, query, start)
                replies = [await self._submit(_request(task, start)) for task in tasks]
        refused = [reply for reply in replies if reply["code"] != "OK"]
        accepted = len(tasks) - len(refused)
        message = f"{accepted} of {len(tasks)} tasks accepted"
        outcome = {"accepted": accepted, "refused": refused, "warnings": warnings}
        await self.in_time(self.answer({"code": "OK", "message": message} | outcome))

    def _read(self, query: dict[str, str], start: float | None) -> tuple[list[Task], list[str]]:
        stations = self.mirror.latest.get("site", {}).get("stations", ())
        warnings, logger = _Warnings(), logging.getLogger("ahasp_planner.formats")
        logger.addHandler(warnings)
        try:
            tasks = read_tasks(
                query.get("name", "")[-100:] or "the list",  # only a name: no file is opened
                datetime.fromtimestamp(start) if start else None,
                data=bytes(self.body),
                sheet=query.get("sheet"),
                encoding=query.get("encoding"),
                columns=parse_columns(query["columns"]) if "columns" in query else None,
                lasting_ids=True,
                stations=[station["name"] for station in stations],
            )
        finally:
            logger.removeHandler(warnings)
        return list(tasks), warnings.lines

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


def _request(task: Task, start: float | None) -> Json:
    """The task's times count from `start`, or else from its arrival."""
    request: Json = {"id": task.id, **task.stations, "weight": float(task.weight)}
    if task.unload_time is not None:
        request["unload_time"] = float(task.unload_time)
    suffix = "" if start else "_in"
    request[f"release{suffix}"] = (start or 0.0) + task.release
    if task.due is not None:
        request[f"due{suffix}"] = (start or 0.0) + task.due or 1e-9  # zero would mean never
    return request
