"""The web server. It has a thread of its own, beside the one that listens to the planner."""

import asyncio
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from tornado.http1connection import HTTP1ServerConnection
from tornado.httpserver import HTTPServer
from tornado.iostream import IOStream
from tornado.netutil import bind_sockets
from tornado.web import Application

from ahasp_planner.console import limits
from ahasp_planner.console.access import Access
from ahasp_planner.console.context import Context
from ahasp_planner.console.fields import Json
from ahasp_planner.console.mirror import Mirror, Planner
from ahasp_planner.console.orders import ORDERS
from ahasp_planner.console.routes import api, base, page, plant, streams, upload
from ahasp_planner.console.shift import SHIFTS, parse_shifts
from ahasp_planner.formats.files import reason
from ahasp_planner.model import InputError

ROUTES = {
    "/": page.File,
    r"/static/([\w./]+)": page.File,
    r"/api/openapi\.json": page.Description,
    "/api/(tasks)": api.Tasks,
    f"/api/({'|'.join(ORDERS)})": api.Orders,
    "/api/tasks/(.+)": api.OneTask,
    "/api/task-lists": upload.Upload,
    "/api/task-lists/preview": upload.Preview,
    "/api/agvs": plant.Agvs,
    "/api/stations": plant.Stations,
    "/api/history": plant.Entries,
    "/api/health": plant.Health,
    "/metrics": plant.Metrics,
    "/view/chosen": plant.Chosen,
    "/view/charts": plant.Charts,
    "/api/events": streams.TaskEvents,
    "/view": streams.ViewEvents,
}


class Console:
    """Serves from when it is made until it is closed. Only `hear` and `close` are thread-safe."""

    def __init__(self, access: Access, planner: Planner, shifts: str = SHIFTS) -> None:
        self.mirror = Mirror(planner)
        self.context = Context(access, self.mirror, parse_shifts(shifts))
        try:
            self._sockets = bind_sockets(access.port, access.address)
        except (OSError, UnicodeError) as error:
            where = f"{access.address!r}, port {access.port}"
            raise InputError(f"cannot listen on {where}: {reason(error)}") from None
        host = {"": "localhost", "0.0.0.0": "127.0.0.1", "::": "::1"}.get(access.address)
        host = host or access.address
        self.port: int = self._sockets[0].getsockname()[1]
        self.url = f"http://[{host}]:{self.port}/" if ":" in host else f"http://{host}:{self.port}/"
        self._loop = asyncio.new_event_loop()
        self._serving = self._loop.create_task(self._serve())
        self._thread = threading.Thread(target=self._run, name="console", daemon=True)
        self._thread.start()

    def hear(self, topic: str, messages: Sequence[Json]) -> None:
        self._loop.call_soon_threadsafe(self.mirror.hear, topic, messages)

    def close(self) -> None:
        self._loop.call_soon_threadsafe(self._serving.cancel)
        self._thread.join()

    def _run(self) -> None:
        with suppress(asyncio.CancelledError):
            self._loop.run_until_complete(self._serving)
        self._loop.close()

    async def _serve(self) -> None:
        shared = {"context": self.context}
        application = Application(
            [(pattern, route, shared) for pattern, route in ROUTES.items()],
            default_handler_class=base.NotFound,
            default_handler_args=shared,
            log_function=lambda _: None,  # orders are logged by their routes, and never a URL
        )
        server = _Server(
            application,
            max_header_size=limits.MAX_HEADER_BYTES,
            max_body_size=2 * limits.MAX_UPLOAD_BYTES,  # each route has its own, with a reason
            idle_connection_timeout=limits.STALL,
            body_timeout=limits.STALL,
        )
        server.working, server.streams = self.context.at_work, {}
        server.add_sockets(self._sockets)
        try:
            await asyncio.gather(self.mirror.follow(), self.context.history.follow())
        finally:
            server.stop()
            await server.close_all_connections()
            if requests := asyncio.all_tasks() - {self._serving}:
                _, slow = await asyncio.wait(requests, timeout=0.5)
                for request in slow:
                    request.cancel()


class _Server(HTTPServer):
    """At the limit of connections, the oldest that we are not working for makes room."""

    working: set[IOStream]
    streams: dict[IOStream, None]

    def handle_stream(self, stream: IOStream, address: Any) -> None:
        if len(self.streams) >= limits.MAX_CONNECTIONS:
            dropped = next((it for it in self.streams if it not in self.working), stream)
            self.streams.pop(dropped, None)
            dropped.close()
        if not stream.closed():
            stream.set_nodelay(True)
            self.streams[stream] = None
            super().handle_stream(stream, address)

    def on_close(self, server_conn: object) -> None:
        assert isinstance(server_conn, HTTP1ServerConnection)
        self.streams.pop(server_conn.stream, None)
        super().on_close(server_conn)
