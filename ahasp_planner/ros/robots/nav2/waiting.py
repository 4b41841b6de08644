"""Work that waits without blocking: a generator that yields whenever it has to wait.

rclpy's action client loses an answer that overtakes a request from another thread. So all the work
is stepped on the executor's thread, and an action's own thread only waits for its end.
"""

import time
from collections.abc import Callable, Generator

from rclpy.node import Node

Work = Generator[None, None, None]


class Failure(Exception):
    """Why a step was given up, in words for the operator."""


class Stopwatch:
    """Counts on the slower of the node's clock and the wall, as a simulation may pause or race."""

    def __init__(self, node: Node) -> None:
        self._clock = node.get_clock()
        self.restart()

    def restart(self) -> None:
        self._start = self._now()

    @property
    def seconds(self) -> float:
        return min(now - start for now, start in zip(self._now(), self._start, strict=True))

    def _now(self) -> tuple[float, float]:
        return self._clock.now().nanoseconds / 1e9, time.monotonic()


def until(node: Node, condition: Callable[[], object], seconds: float, failure: str = "") -> Work:
    """Wait for at most `seconds`, and then raise `failure` if there is one."""
    waited = Stopwatch(node)
    while not condition():
        if waited.seconds > seconds:
            if failure:
                raise Failure(f"{failure} within {seconds:g} s")
            return
        yield
