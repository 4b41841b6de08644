"""Searches, fires plans and lays trips beside the executor, so that feedback waits for none.

Each has a thread of its own, as a carrier's next trip must not wait for the end of a search.
"""

import ctypes
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any

from rclpy.node import Node

from ahasp_planner.execution.effects import Fire, Lay, Search, Work
from ahasp_planner.execution.events import Fired, Laid, SearchDone
from ahasp_planner.execution.schedule.firing import fire
from ahasp_planner.model import Routes, SearchStatistics
from ahasp_planner.ros.parameters import Parameters
from ahasp_planner.search.budget import Budget
from ahasp_planner.search.methods import replan
from ahasp_planner.traffic.relaying import relay

PATIENCE = 0.01  # seconds for which a worker lets the executor keep the GIL
_PR_SET_NAME, _PR_SET_TIMERSLACK = 15, 29

Answer = SearchDone | Fired | Laid


class Workers:
    """Calls `answer` on the executor's thread."""

    def __init__(self, node: Node, values: Parameters, answer: Callable[[Answer], object]) -> None:
        self._node, self._values, self._answer = node, values, answer
        self._threads = {
            kind: ThreadPoolExecutor(1, initializer=partial(_set_up_thread, name))
            for kind, name in ((Search, "search"), (Fire, "fire"), (Lay, "lay"))
        }
        self._stop = threading.Event()
        self._finished = node.create_guard_condition(self._collect)
        self._running: dict[Future[Any], Callable[[Future[Any]], Answer]] = {}
        self.searches = 0
        self.last_search: SearchStatistics | None = None

    def start(self, work: Work) -> None:
        submit = self._threads[type(work)].submit
        match work:
            case Search():
                self._watch(submit(self._search(work)), self._searched)
            case Fire():
                self._watch(submit(fire, work), self._fired)
            case Lay():
                self._watch(submit(relay, work.situation), self._laid)

    def close(self) -> None:
        """Whatever is under way gets no answer."""
        self._stop.set()
        for thread in self._threads.values():
            thread.shutdown()
        self._running.clear()
        self._node.destroy_guard_condition(self._finished)

    def _search(self, search: Search) -> Callable[[], object]:
        spare_cores = max(1, len(os.sched_getaffinity(0)) - 1)
        self.searches += 1
        threads = min(self._values["threads"] or spare_cores, spare_cores)
        limits = self._values["planning_time"], None, self.searches, threads, self._stop
        return lambda: replan(search.problem, search.start, search.change_price, Budget(*limits))

    def _watch(self, future: "Future[Any]", event: Callable[[Future[Any]], Answer]) -> None:
        self._running[future] = event
        future.add_done_callback(lambda _: self._finished.trigger())

    def _collect(self) -> None:
        for future in [future for future in self._running if future.done()]:
            self._answer(self._running.pop(future)(future))

    def _searched(self, future: "Future[tuple[Routes, SearchStatistics | None]]") -> SearchDone:
        if error := future.exception():
            self._node.get_logger().error(f"The search failed: {error!r}")
            return SearchDone({}, repr(error))
        routes, self.last_search = future.result()
        return SearchDone(routes)

    def _fired(self, future: "Future[Fired]") -> Fired:
        if error := future.exception():
            self._node.get_logger().error(f"Firing the plan failed: {error!r}")
            return Fired({}, repr(error))
        return future.result()

    def _laid(self, future: "Future[Any]") -> Laid:
        if error := future.exception():
            self._node.get_logger().error(f"Laying the trips failed: {error!r}")
            return Laid({}, repr(error))
        return Laid(future.result())


def _set_up_thread(name: str) -> None:
    """Name it for `top -H`, and have it give way to the executor.

    A thread that wants the GIL demands it when a timed wait ends. Python has one such time for all
    threads, but Linux lets each thread have its own waits end late.
    """
    prctl = ctypes.CDLL(None).prctl
    prctl(_PR_SET_NAME, name.encode())
    prctl(_PR_SET_TIMERSLACK, ctypes.c_ulong(int(PATIENCE * 1e9)))
