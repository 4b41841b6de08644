"""Runs the search beside the executor, so that feedback never waits for it."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from rclpy.node import Node

from ahasp_planner.execution.effects import Search
from ahasp_planner.execution.events import SearchDone
from ahasp_planner.model import Plan, SearchStatistics, Timing
from ahasp_planner.ros.parameters import Parameters
from ahasp_planner.search import solve


class Searcher:
    """Calls `answer` on the executor's thread."""

    def __init__(
        self, node: Node, values: Parameters, answer: Callable[[SearchDone], object]
    ) -> None:
        self._node, self._values, self._answer = node, values, answer
        self._worker = ThreadPoolExecutor(1, thread_name_prefix="search")
        self._stop = threading.Event()
        self._finished = node.create_guard_condition(self._collect)
        self._future: Future[Plan[Timing]] | None = None
        self.count = 0
        self.last: SearchStatistics | None = None

    def start(self, search: Search) -> None:
        spare_cores = max(1, len(os.sched_getaffinity(0)) - 1)
        self.count += 1
        self._future = self._worker.submit(
            solve,
            search.problem,
            time_limit=self._values["planning_time"],
            seed=self.count,
            threads=min(self._values["threads"] or spare_cores, spare_cores),
            start=search.start,
            stop=self._stop,
        )
        self._future.add_done_callback(lambda _: self._finished.trigger())

    def close(self) -> None:
        self._stop.set()
        self._worker.shutdown()
        self._node.destroy_guard_condition(self._finished)

    def _collect(self) -> None:
        if not (self._future and self._future.done()):
            return
        future, self._future = self._future, None
        if error := future.exception():
            self._node.get_logger().error(f"The search failed: {error!r}")
            self._answer(SearchDone({}, repr(error)))
        else:
            self.last = future.result().statistics
            self._answer(SearchDone(future.result().routes))
