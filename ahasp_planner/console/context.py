"""What the routes of one console share."""

import asyncio
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from tornado.iostream import IOStream

from ahasp_planner.console.access import Access
from ahasp_planner.console.history import History
from ahasp_planner.console.mirror import Mirror
from ahasp_planner.console.view import View


class Context:
    def __init__(self, access: Access, mirror: Mirror, shifts: Sequence[int]) -> None:
        self.access, self.mirror, self.history = access, mirror, History(mirror)
        self.view = View(mirror, self.history, shifts)
        self.streams: set[object] = set()
        self.uploading = asyncio.Lock()
        self.at_work: set[IOStream] = set()

    @contextmanager
    def working(self, stream: IOStream) -> Iterator[None]:
        """Keep a connection from being dropped to make room for another."""
        self.at_work.add(stream)
        try:
            yield
        finally:
            self.at_work.discard(stream)
