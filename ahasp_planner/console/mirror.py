"""What the console knows of the planner, kept up to date. All of it runs on the event loop."""

import asyncio
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Protocol

from ahasp_planner.console.fields import Json
from ahasp_planner.console.refusal import Refusal, code_name
from ahasp_planner.console.tasks import STATUSES, TaskBook
from ahasp_planner.execution.waiting import WaitCause

QUIET = 2.0  # seconds without the fleet's state after which the planner counts as gone
# After this DDS may have given the planner up, and lost states. After a shorter silence they still
# come, and to ask for all tasks would only burden a planner that is busy already.
LONG_SILENCE = 10.0
PATIENCE = 10.0  # seconds that a request waits for the planner's answer
RETRY_PERIOD = 2.0
ONCE_ONLY = {"resolve_task", "reload"}  # the services that are not safe to repeat
# No topic says when a wait ends or a task is forgotten. So a few are asked about in turn, few
# enough that the planner does not feel it.
SWEEP_PERIOD, SWEEP_OPEN, SWEEP_CLOSED = 1.0, 10, 3
PAGE = 100
UNSEEN_SCHEDULE_PERIOD = 5.0
DETAILS_LAST = 4.0  # seconds for which the latest of fleet_details counts
CAUSES = {int(cause): cause.name for cause in WaitCause}
_CARRIERS = {"set_closed": "inside", "evacuate": "stuck"}  # the replies that name some
_UNHEARD = ("NO_PLANNER", "NO_ANSWER")


class Planner(Protocol):
    """The planner's services. A message is a dictionary, with its times in seconds."""

    def offers(self, service: str) -> bool: ...
    async def call(self, service: str, request: Json) -> Json: ...


class Mirror:
    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self.latest: dict[str, Json] = {}  # the last message of each topic but task_states
        self.tasks = TaskBook()
        self.viewers, self.charts_asked = 0, float("-inf")
        self.waited: dict[tuple[str, str], float] = {}  # seconds, by kind of AGV and cause
        self._heard = self._detailed = float("-inf")
        self._synced: int | None = None  # the epoch whose tasks have all been read
        self._trouble = Refusal("NO_PLANNER", "the planner's tasks are still being read")
        self._undescribed: dict[str, None] = {}
        self._news: dict[str, float] = {}  # when task_states last had each task
        self._changed = asyncio.Event()

    @property
    def connected(self) -> bool:
        return time.monotonic() - self._heard < QUIET

    @property
    def in_sync(self) -> bool:
        return bool(self._synced == self.latest["fleet_state"]["epoch"])

    @property
    def details(self) -> Json:
        """Empty if they are out of date. A planner before 0.3 sends none."""
        fresh = time.monotonic() - self._detailed < DETAILS_LAST
        return self.latest["fleet_details"] if fresh else {}

    @property
    def lacks_details(self) -> bool:
        """They are still to come."""
        return not self.details and self.offers("read_history")

    @property
    def schedule_period(self) -> float:
        """How often the schedule is worth reading, which takes long."""
        if time.monotonic() - self.charts_asked < QUIET:
            return 0.0
        return UNSEEN_SCHEDULE_PERIOD if self.viewers else float("inf")

    def causes(self) -> dict[str, str]:
        """Why each AGV stands that does."""
        return {it["agv"]: CAUSES.get(it["cause"], "FAULT") for it in self.details.get("waits", ())}

    def offers(self, service: str) -> bool:
        return self.connected and self._planner.offers(service)

    def hear(self, topic: str, messages: Sequence[Json]) -> None:
        if topic == "fleet_details":
            self._count_waits(messages[-1]["header"]["stamp"])
            self._detailed = time.monotonic()
        if topic == "task_states":
            for message in messages:
                self.tasks.note_state(message)
                if self.tasks.state(task_id := message["id"]):
                    self._news[task_id] = time.monotonic()
                    if task_id not in self.tasks.requests:
                        self._undescribed[task_id] = None
        else:
            self.latest[topic] = messages[-1]
        if topic == "fleet_state":
            if time.monotonic() - self._heard > LONG_SILENCE:
                self._synced = None
            self._heard = time.monotonic()
        self._announce()

    async def change(self, seconds: float) -> None:
        """Wait for any news, but no longer than this."""
        with suppress(asyncio.TimeoutError):
            await asyncio.wait_for(self._changed.wait(), seconds)

    async def reach(self, service: str) -> None:
        if not await self._comes_true(lambda: self.offers(service), QUIET):
            cause = f"does not offer {service}" if self.connected else "is not heard"
            raise Refusal("NO_PLANNER", f"the planner {cause}; nothing was sent to it")

    async def know_the_plant(self) -> None:
        def is_known() -> bool:
            return self.connected and "site" in self.latest and not self.lacks_details

        if not await self._comes_true(is_known, QUIET):
            raise Refusal("NO_PLANNER", "the planner is not heard")

    async def order(self, service: str, request: Json, sender: str) -> Json:
        """As `ask`, but in the sender's name, if the planner takes names."""
        await self.reach(service)
        if not self.offers("give_order"):
            return await self.ask(service, request)
        reply = await self.ask("give_order", request | {"service": service, "sender": sender})
        carriers = reply.pop("inside")
        return reply | ({_CARRIERS[service]: carriers} if service in _CARRIERS else {})

    async def ask(self, service: str, request: Json) -> Json:
        """The service's response, with its code by name."""
        await self.reach(service)
        # DDS may lose the first answer to a client that it has only just discovered.
        period = PATIENCE if request.get("service", service) in ONCE_ONLY else RETRY_PERIOD
        calls: set[asyncio.Task[Json]] = set()
        try:
            for _ in range(round(PATIENCE / period)):
                calls.add(asyncio.create_task(self._planner.call(service, request)))
                done, _ = await asyncio.wait(calls, timeout=period, return_when="FIRST_COMPLETED")
                if done:
                    response = done.pop().result()
                    return response | {"code": code_name(response["code"])}
        finally:
            for call in calls:
                call.cancel()
        raise Refusal("NO_ANSWER", "the planner did not answer: it may or may not have done this")

    async def current(self) -> TaskBook:
        """The tasks, unless they may be out of date."""
        began = time.monotonic()
        while not (self.connected and self.in_sync):
            if time.monotonic() - began > (PATIENCE if self.connected else QUIET):
                if self.connected:
                    raise Refusal(self._trouble.code, self._trouble.message)
                raise Refusal("NO_PLANNER", "the planner is not heard")
            await self.change(0.1)
        return self.tasks

    async def refresh(self, ids: Sequence[str]) -> list[Json]:
        """Ask the planner about up to a page of tasks. Returns the details of those it knows."""
        began = time.monotonic()
        found, _ = await self._describe({"ids": list(ids)})
        self._forget(set(ids) - found.keys(), began)
        return list(found.values())

    async def task(self, task_id: str) -> Json:
        """Fresh from the planner."""
        await self.refresh([task_id])
        if not self.tasks.state(task_id):
            raise Refusal("UNKNOWN_TASK", f"unknown task {task_id!r}")
        return self.tasks.task(task_id)

    def doubt(self, task_id: str) -> None:
        """Somebody may have changed its request."""
        if self.tasks.state(task_id):
            self._undescribed[task_id] = None

    async def follow(self) -> None:
        """Keep the tasks in step with the planner's, for ever."""
        sweep, swept = self._sweep(), 0.0
        while True:
            await asyncio.sleep(0.1)
            try:
                if not self.connected:
                    continue
                if not self.in_sync:
                    await self._read_all()
                elif self._undescribed:
                    await self.refresh(list(islice(self._undescribed, PAGE)))
                elif time.monotonic() - swept > SWEEP_PERIOD and (ids := next(sweep)):
                    swept = time.monotonic()
                    await self.refresh(ids)
            except Refusal as refusal:
                self._trouble = refusal
                if refusal.code not in _UNHEARD:  # the planner has halted
                    self._synced = None
                await asyncio.sleep(SWEEP_PERIOD)
            self._news = {id: at for id, at in self._news.items() if self._is_recent(at)}

    async def _comes_true(self, condition: Callable[[], bool], seconds: float) -> bool:
        began = time.monotonic()
        while not condition():
            if time.monotonic() - began > seconds:
                return False
            await self.change(0.1)
        return True

    def _count_waits(self, now: float) -> None:
        """Each wait of the last message is taken to have lasted until this one."""
        carriers = self.latest.get("site", {}).get("carriers", ())
        for name, cause in self.causes().items():
            key = "carrier" if name in carriers else "shuttle", cause
            seconds = max(0.0, now - self.latest["fleet_details"]["header"]["stamp"])
            self.waited[key] = self.waited.get(key, 0.0) + seconds

    def _is_recent(self, heard: float) -> bool:
        return time.monotonic() - heard < PATIENCE

    async def _read_all(self) -> None:
        epoch, stale = self.latest["fleet_state"]["epoch"], {*self.tasks.open, *self.tasks.closed}
        began, after = time.monotonic(), ""
        while True:
            try:
                found, after = await self._describe({"include_closed": True, "after": after}, True)
            except Refusal as refusal:
                if refusal.code not in _UNHEARD:
                    raise
                continue  # a busy planner is not asked for the same pages again
            stale -= found.keys()
            if not after:
                break
        self._forget(stale, began)
        self._synced = epoch
        self._announce()

    async def _describe(self, request: Json, afresh: bool = False) -> tuple[dict[str, Json], str]:
        """Take in one page. A state that the topic has brought meanwhile may be the newer."""
        asked = time.monotonic()
        response = await self.ask("describe_tasks", request)
        if response["code"] != "OK":
            raise Refusal(response["code"], response["message"])
        for details in response["tasks"]:
            state = details["state"]
            known = self.tasks.state(state["id"])
            differs = not known or known["status"] != STATUSES.get(state["status"])
            if (afresh or differs) and self._news.get(state["id"], 0.0) < asked:
                self.tasks.note_state(state)
            self.tasks.note_request(details)
            self._undescribed.pop(state["id"], None)
        self._announce()
        return {details["state"]["id"]: details for details in response["tasks"]}, response["next"]

    def _forget(self, ids: set[str], asked: float) -> None:
        for task_id in ids:
            if self._news.get(task_id, 0.0) < asked:
                self.tasks.forget(task_id)
                self._undescribed.pop(task_id, None)

    def _sweep(self) -> Iterator[list[str]]:
        waiting: list[str] = []
        while True:
            waiting = waiting or list(self.tasks.open)
            yield [*waiting[:SWEEP_OPEN], *islice(self.tasks.closed, SWEEP_CLOSED)]
            del waiting[:SWEEP_OPEN]

    def _announce(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()
