"""The routes that list tasks and give orders."""

import json
from contextlib import suppress

from tornado.web import HTTPError

from ahasp_planner.console.fields import parse_body
from ahasp_planner.console.orders import ORDERS
from ahasp_planner.console.refusal import Refusal, status_of
from ahasp_planner.console.routes.base import Route
from ahasp_planner.console.tasks import STATUSES
from ahasp_planner.execution.effects import ACCEPTED
from ahasp_planner.model import InputError
from ahasp_planner.model.checks import check_name, unknown

DEFAULT_LIMIT, MAX_LIMIT = 1000, 5000


class Orders(Route):
    async def post(self, name: str) -> None:
        order = ORDERS[name]
        if self.answered:  # the body was too large
            return
        self.query()
        kind = self.request.headers.get("Content-Type", "").partition(";")[0].strip().lower()
        if self.body and kind != "application/json":
            raise Refusal("NOT_JSON", "send the header 'Content-Type: application/json'")
        values = parse_body(bytes(self.body), order.fields)
        what = f"{name} {json.dumps(json.loads(self.body or b'{}'))}"
        with self.context.working(self.stream):
            try:
                reply = await self.mirror.ask(order.service, order.request(values))
            except Refusal as refusal:
                reply = {"code": refusal.code, "message": refusal.message}
            self.log_order(what, reply["code"], reply["message"])
            if reply["code"] == "OK" and "id" in values:  # so that the next GET shows it
                with suppress(Refusal):
                    await self.mirror.refresh([values["id"]])
        is_new = name == "tasks" and reply["message"] == ACCEPTED.message
        self.answer(reply, 201 if is_new else status_of(reply["code"]))

    async def get(self, name: str) -> None:
        if name != "tasks":
            raise HTTPError(405)
        query = self.query("search", "status", "offset", "limit")
        statuses = set(filter(None, query.get("status", "").upper().split(",")))
        for status in statuses.difference(STATUSES.values()):
            raise InputError(unknown("status", status, STATUSES.values()))
        offset = _count(query, "offset", 0, 10**9)
        limit = _count(query, "limit", DEFAULT_LIMIT, MAX_LIMIT)
        if len(search := query.get("search", "")) > 200:
            raise InputError("must have at most 200 characters", ("search",))
        book = await self.mirror.current()
        ids = book.find(search, statuses)
        tasks = [book.task(task_id) for task_id in ids[offset : offset + limit]]
        await self.in_time(self.answer({"total": len(ids), "tasks": tasks}))


class OneTask(Route):
    async def get(self, task_id: str) -> None:
        self.query()
        check_name(task_id, "id")
        await self.mirror.refresh([task_id])
        if not self.mirror.tasks.state(task_id):
            raise Refusal("UNKNOWN_TASK", f"unknown task {task_id!r}")
        self.answer(self.mirror.tasks.task(task_id))


def _count(query: dict[str, str], key: str, default: int, most: int) -> int:
    text = query.get(key, str(default))
    if not (text.isdecimal() and len(text) < 12 and int(text) <= most):
        raise InputError(f"must be a whole number from 0 to {most}", (key,))
    return int(text)
