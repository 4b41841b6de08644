"""The two streams of server-sent events.

Nothing is queued for a client. When it has taken one batch it gets what is new by then, so a slow
one holds up nobody and takes no memory.
"""

import asyncio
import json
import time
from collections.abc import Iterator
from itertools import islice

from ahasp_planner.console import limits, view
from ahasp_planner.console.refusal import Refusal
from ahasp_planner.console.routes.base import Route

HEARTBEAT = 1.0  # seconds, by which a client can tell a quiet stream from a dead one
BATCH = 500  # events


class Stream(Route):
    def news(self) -> Iterator[str]:
        """The events that the client has not had yet."""
        raise NotImplementedError

    async def get(self) -> None:
        self.query()
        if len(self.context.streams) >= limits.MAX_STREAMS:
            raise Refusal("BUSY", f"{limits.MAX_STREAMS} streams are open, which is the limit")
        self.set_header("Content-Type", "text/event-stream")
        self.set_header("X-Accel-Buffering", "no")  # for nginx
        self.context.streams.add(self)
        try:
            with self.context.working(self.stream):
                await self._send()
        finally:
            self.context.streams.remove(self)

    async def _send(self) -> None:
        sent = time.monotonic()
        while not self.stream.closed():
            news = self.news()
            while batch := "".join(islice(news, BATCH)) or _beat(sent):
                self.write(batch)
                if not await self.in_time(self.flush()):
                    return
                sent = time.monotonic()
            await asyncio.sleep(view.PERIOD)


class TaskEvents(Stream):
    """For the order system: task states, and whether the planner is there."""

    _last_id: str | None = None
    _connected: bool | None = None

    def news(self) -> Iterator[str]:
        if self._connected != self.mirror.connected:
            self._connected = self.mirror.connected
            yield f"event: planner\ndata: {json.dumps({'connected': self._connected})}\n\n"
        last_id = self._last_id or self.request.headers.get("Last-Event-ID", "")
        events, self._last_id = self.mirror.tasks.events(last_id)
        yield from events


class ViewEvents(Stream):
    """For the page: the newest of each part of the view."""

    _sent: dict[str, str] | None = None

    async def get(self) -> None:
        self.mirror.viewers += 1
        try:
            await super().get()
        finally:
            self.mirror.viewers -= 1

    def news(self) -> Iterator[str]:
        if self._sent is None:
            yield f"event: role\ndata: {json.dumps({'mayOrder': self.may_order})}\n\n"
        sent, self._sent = self._sent or {}, dict(self.context.view.events())
        yield from (event for part, event in self._sent.items() if event is not sent.get(part))


def _beat(sent: float) -> str:
    return ":\n\n" if time.monotonic() - sent > HEARTBEAT else ""
