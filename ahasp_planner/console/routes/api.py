"""The routes that list tasks and give orders."""

import json
from contextlib import suppress

from ahasp_planner.console.fields import parse_body
from ahasp_planner.console.orders import ORDERS
from ahasp_planner.console.refusal import Refusal, status_of
from ahasp_planner.console.routes.base import Route
from ahasp_planner.console.tasks import OPEN, STATUSES
from ahasp_planner.execution.effects import ACCEPTED
from ahasp_planner.model.checks import check_name

DEFAULT_LIMIT, MAX_LIMIT, MAX_OFFSET = 1000, 5000, 10**9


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
                reply = await self.mirror.order(order.service, order.request(values), self.sender)
            except Refusal as refusal:
                reply = {"code": refusal.code, "message": refusal.message}
            self.log_order(what, reply["code"], reply["message"])
            self.context.history.note_order()
            if reply["code"] == "OK" and "id" in values:  # so that the next GET shows it
                with suppress(Refusal):
                    await self.mirror.refresh([values["id"]])
        is_new = name == "tasks" and reply["message"] == ACCEPTED.message
        self.answer(reply, 201 if is_new else status_of(reply["code"]))


class Tasks(Orders):
    async def get(self, _: str) -> None:
        query = self.query("search", "status", "late", "offset", "limit")
        statuses = query.choices("status", [*STATUSES.values(), "OPEN"])
        offset = query.count("offset", 0, MAX_OFFSET)
        limit = query.count("limit", DEFAULT_LIMIT, MAX_LIMIT)
        search, only_late = query.search(), query.flag("late")
        book = await self.mirror.current()
        ids = book.find(search, statuses.union(OPEN) - {"OPEN"} if "OPEN" in statuses else statuses)
        if only_late:
            late = book.lateness(self.mirror.latest["fleet_state"]["header"]["stamp"])
            ids = sorted(filter(late.__contains__, ids), key=lambda id: -late[id])
        tasks = [book.task(task_id) for task_id in ids[offset : offset + limit]]
        await self.in_time(self.answer({"total": len(ids), "tasks": tasks}))


class OneTask(Route):
    async def get(self, task_id: str) -> None:
        self.query()
        check_name(task_id, "id")
        self.answer(await self.mirror.task(task_id))
