"""What every route shares: the guards, the limits on a body, and errors as JSON."""

import asyncio
import json
import logging
from collections.abc import Awaitable
from http import HTTPStatus
from typing import Any
from urllib.parse import unquote

from tornado.iostream import IOStream, StreamClosedError
from tornado.web import HTTPError, RequestHandler, stream_request_body

from ahasp_planner.console import limits
from ahasp_planner.console.access import check_origin
from ahasp_planner.console.context import Context
from ahasp_planner.console.fields import Json
from ahasp_planner.console.refusal import Refusal, status_of
from ahasp_planner.console.routes.query import Query
from ahasp_planner.model import InputError
from ahasp_planner.model.checks import unknown

logger = logging.getLogger("ahasp_planner.console")

SENDER = "Ahasp-Sender"  # the header in which a client names itself
HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@stream_request_body  # so that a request is refused before its body is read
class Route(RequestHandler):
    needs_token = True
    body_limit = limits.MAX_BODY_BYTES

    def initialize(self, context: Context) -> None:
        self.context, self.mirror, self.body = context, context.mirror, bytearray()
        self.stream: IOStream = self.request.connection.stream  # type: ignore[union-attr]
        self.may_order, self.answered = False, False

    def set_default_headers(self) -> None:
        self.clear_header("Server")
        for name, value in HEADERS.items():
            self.set_header(name, value)

    def prepare(self) -> None:
        headers, access = self.request.headers, self.context.access
        host = headers.get("Host", "")
        access.check_host(host, self.stream.socket.getsockname()[0] if self.stream.socket else "")
        # A link on another page may lead here, and no more than that.
        if not (self.request.path == "/" and headers.get("Sec-Fetch-Dest") == "document"):
            check_origin(headers.get("Origin"), headers.get("Sec-Fetch-Site"), host)
        if self.needs_token:
            self.may_order = access.may_order(headers.get("Authorization", ""))
            if self.request.method != "GET" and not self.may_order:
                raise Refusal("WATCH_ONLY", "this token may only watch")
        length = headers.get("Content-Length", "")
        if length.isdecimal() and (len(length) > 12 or int(length) > self.body_limit):
            raise self._too_large()

    def data_received(self, chunk: bytes) -> None:
        if len(self.body) + len(chunk) <= self.body_limit:
            self.body += chunk
        elif not self.answered:
            self.send_error(exc_info=(Refusal, self._too_large(), None))

    @property
    def sender(self) -> str:
        """For the history. Only the address is ours to vouch for, so it comes last."""
        headers = self.request.headers
        name = unquote(headers.get(SENDER, "").encode("latin-1").decode(errors="replace"))
        forwarded = headers.get("X-Forwarded-For", "").rpartition(",")[2].strip()[:45]
        address = f"{forwarded}{' through ' * bool(forwarded)}{self.request.remote_ip}"
        words = f"{name.strip()[:80] or 'an unnamed HTTP client'} ({address})"
        return "".join(letter if letter.isprintable() else " " for letter in words)

    def query(self, *known: str) -> Query:
        for key in self.request.query_arguments:
            if key not in known:
                raise InputError(unknown("parameter", key, known))
        return Query({key: self.get_query_argument(key) for key in self.request.query_arguments})

    def answer(self, document: Json, status: int = 200) -> Awaitable[None]:
        self.answered = True
        self.set_status(status)
        self.set_header("Content-Type", "application/json")
        if status == 401:
            self.set_header("WWW-Authenticate", "Bearer")
        if status == 405:
            self.set_header("Allow", ", ".join(self.methods()))
        if status in (429, 503):
            self.set_header("Retry-After", "1")
        return self.finish(json.dumps(document) + "\n")

    def methods(self) -> list[str]:
        own = (it for it in ("get", "post") if getattr(type(self), it) is not getattr(Route, it))
        return list(map(str.upper, own))

    async def in_time(self, sending: Awaitable[None]) -> bool:
        """Whether the client has taken what was sent. One that stalls is dropped."""
        try:
            await asyncio.wait_for(sending, limits.STALL)
        except (asyncio.TimeoutError, StreamClosedError):
            self.stream.close()
        return not self.stream.closed()

    def log_order(self, what: str, code: str, message: str) -> None:
        """All that a client chose is quoted, so that it cannot pass for a line of ours."""
        sender = str(self.request.remote_ip)
        if forwarded := self.request.headers.get("X-Forwarded-For"):
            sender += f" for {forwarded[-100:]!a}"
        logger.info("%s from %s: %s %a", what, sender, code, message)

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        error = kwargs.get("exc_info", (None, None))[1]
        if isinstance(error, InputError):
            error = Refusal("INVALID", str(error))
        if isinstance(error, Refusal):
            code, message, status_code = error.code, error.message, status_of(error.code)
        else:
            status = HTTPStatus(status_code)
            code, message = status.name, f"{status.phrase.lower()}; see /api/openapi.json"
        if self.request.method == "POST":
            self.log_order(ascii(self.request.path[:40]), code, message)
        self.answer({"code": code, "message": message}, status_code)

    def log_exception(self, typ: Any, value: BaseException | None, tb: Any) -> None:
        """Tornado would log the URL and the headers, where a token may be."""
        if not isinstance(value, Refusal | InputError | HTTPError):
            logger.error("%a failed", self.request.path[:40], exc_info=value)

    def _too_large(self) -> Refusal:
        return Refusal("TOO_LARGE", f"the body is over the limit of {self.body_limit:,} bytes")


class NotFound(Route):
    needs_token = False

    def prepare(self) -> None:
        super().prepare()
        raise HTTPError(404)
