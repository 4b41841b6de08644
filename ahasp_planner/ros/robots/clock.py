"""`/clock` for a simulated fleet."""

import math
import threading
import time
from typing import Any

from rcl_interfaces.srv import GetParameters
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rosgraph_msgs.msg import Clock as ClockMessage

from ahasp_planner import msg
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.parameters import Parameter

PERIOD = 0.01
STALL = 0.1  # seconds without a tick, after which a clock with a `max_lag` stands still
PROMPT = 0.05  # real seconds within which an answer shows no overload, whatever the speed-up
ASK_PERIOD, ASK_AGAIN = 0.1, 2.0
SMOOTHING = 0.2  # the weight of each new answer
SPEED_UP = Parameter("speed_up", 1.0, "Simulated seconds for each real one", (0.01, 10000))
MAX_LAG = Parameter(
    "max_lag",
    0.0,
    "Slow down until the planner answers within so many simulated seconds; 0 for never",
    (0, 3600),
)


class SimulatedClock:
    """It stays at zero until there is work, so that start-up costs no simulated time."""

    def __init__(self, node: Node, speed_up: float, max_lag: float = 0.0) -> None:
        self._speed_up = self._pace = speed_up
        self._max_lag = max(max_lag, PROMPT * speed_up)
        self._lag = _Lag(node) if max_lag else None
        self._lock = threading.Lock()
        self._reading, self._read_at = 0.0, math.inf
        self._publisher = node.create_publisher(ClockMessage, "/clock", 1)
        node.create_timer(PERIOD, self._tick, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self._schedules = topics.SCHEDULE.subscribe(node, self._on_schedule)
        self._node = node

    def start(self) -> None:
        with self._lock:
            self._read_at = min(self._read_at, time.monotonic())

    def time(self) -> float:
        with self._lock:
            return self._time_at(time.monotonic())

    def wait_until(self, end: float, unless: threading.Event | None = None) -> bool:
        """Returns whether the time has come."""
        while (left := end - self.time()) > 0:
            # A clock that has been slowed may gather pace at any time, so look again early.
            seconds = max(left / self._speed_up, min(left / self._pace, STALL))
            if (unless or threading.Event()).wait(min(seconds, threading.TIMEOUT_MAX)):
                return False
        return True

    def _time_at(self, now: float) -> float:
        passed = max(0.0, now - self._read_at)
        return self._reading + self._pace * (min(passed, STALL) if self._lag else passed)

    def _on_schedule(self, schedule: msg.Schedule) -> None:
        if schedule.tasks:
            self.start()
            self._node.destroy_subscription(self._schedules)  # they are costly to hear

    def _tick(self) -> None:
        with self._lock:
            now = time.monotonic()
            if self._read_at <= now:
                self._reading, self._read_at = self._time_at(now), now
            if self._lag and (lag := self._lag.seconds()):
                self._pace = min(self._speed_up, self._max_lag / lag)
        message = ClockMessage()
        conversions.set_time(message.clock, self._reading)
        self._publisher.publish(message)


class _Lag:
    """How long the planner takes to answer, which grows with its load and with this node's."""

    def __init__(self, node: Node) -> None:
        self._client = node.create_client(GetParameters, f"{topics.PLANNER}/get_parameters")
        self._question: Any = None
        self._usual, self._asked_at, self._waiting_since = 0.0, -math.inf, math.inf

    def seconds(self) -> float:
        """Call it often, as it also asks."""
        now = time.monotonic()
        if now - self._asked_at > (ASK_AGAIN if self._question else ASK_PERIOD):
            if self._question:
                self._client.remove_pending_request(self._question)
            self._asked_at, self._waiting_since = now, min(self._waiting_since, now)
            self._question = self._client.call_async(GetParameters.Request())
            self._question.add_done_callback(self._on_answer)
        return max(self._usual, now - self._waiting_since)

    def _on_answer(self, _: object) -> None:
        self._usual += SMOOTHING * (time.monotonic() - self._asked_at - self._usual)
        self._question, self._waiting_since = None, math.inf
