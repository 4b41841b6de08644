"""A fleet in a Gazebo of its own, driven over gz-transport. It owns `/clock`.

In lock-step, Gazebo goes on only when the driver has answered. Its clock stays at zero until there
is work.
"""

import pickle
import threading
import time
from collections import deque
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rosgraph_msgs.msg import Clock as ClockMessage

from ahasp_planner import msg
from ahasp_planner.gazebo.installation import GazeboError, find
from ahasp_planner.gazebo.link import PERIOD, Frame, Link
from ahasp_planner.gazebo.record import Record, named
from ahasp_planner.gazebo.topics import Value, Wire
from ahasp_planner.gazebo.world import world
from ahasp_planner.ros import conversions, topics
from ahasp_planner.ros.parameters import PLANT_FILE, Parameter, Parameters
from ahasp_planner.ros.plant import read_plant
from ahasp_planner.ros.robots.clock import SPEED_UP
from ahasp_planner.ros.robots.driven import controls
from ahasp_planner.ros.robots.driven.driver import Driver
from ahasp_planner.ros.robots.simulated_fleet import RECORD_FILE

CLOCK_PERIOD = 0.05
PARAMETERS = (
    PLANT_FILE,
    SPEED_UP,
    RECORD_FILE,
    *controls.PARAMETERS,
    Parameter("lock_step", True, "Gazebo waits for the driver"),
    Parameter("delay", 0.0, "Seconds added to odometry, and again to each command", (0, 10)),
    Parameter("gui", False, "Show Gazebo"),
    Parameter("partition", "", "GZ_PARTITION; by default a new one"),
    Parameter("patience", 30.0, "Real seconds until a silent Gazebo has stalled", (0.1, 3600)),
)


class GazeboFleet(Node):
    def __init__(self, **options: Any) -> None:
        super().__init__("gazebo_fleet", **options)
        self._values = values = Parameters(self, PARAMETERS)
        plant, gazebo = read_plant(values["plant_file"]), find()
        self._lock_step, self._delay = values["lock_step"], values["delay"]
        self._stack = ExitStack()
        # The demo's folder goes even if this process is killed.
        home = Path(values["record_file"]).parent if values["record_file"] else None
        folder = Path(self._stack.enter_context(TemporaryDirectory(prefix="ahasp-", dir=home)))
        pace = values["speed_up"] * (2 if self._lock_step else 1)  # in lock-step, we set it
        (path := folder / "world.sdf").write_text(world(plant, pace, PERIOD, values["gui"]))
        partition = values["partition"] or folder.name
        self._link = Link(gazebo, plant, path, partition, values["patience"], values["gui"])
        self._stack.callback(self._link.close)

        self._now, self._zero = 0.0, float("inf")  # on Gazebo's clock
        self._frames: deque[Frame] = deque()  # on their way to the driver
        self._orders: deque[tuple[float, Wire, Value]] = deque()  # on their way to Gazebo
        self._record = Record(plant, gazebo.version)
        self._driver = Driver(
            controls.Controls(self, plant, values, self._send, self._time, self._time, self._record)
        )
        self._started, self._ended = threading.Event(), threading.Event()
        self._lock = threading.Lock()  # for the record
        self._failure: Exception | None = None
        self._clock_publisher = self.create_publisher(ClockMessage, "/clock", 1)
        self.create_timer(CLOCK_PERIOD, self._tell, clock=Clock(clock_type=ClockType.STEADY_TIME))
        topics.SCHEDULE.subscribe(self, self._on_schedule)
        while not self._driver.controls.is_ready:
            self._step()
        self._zero = self._record.zero = self._now
        threading.Thread(target=self._run, daemon=True).start()

    def destroy_node(self) -> None:
        self._ended.set()
        with self._lock, self._stack:
            self._driver.close()
            if path := self._values["record_file"]:
                carriers = self._driver.carriers.items()
                self._record.close({name: its.battery for name, its in carriers if its.battery})
                Path(path).write_bytes(pickle.dumps(self._record))
        super().destroy_node()

    def _time(self) -> float:
        return self._now

    def _send(self, wire: Wire, value: Value) -> None:
        self._orders.append((self._now, wire, value))

    def _on_schedule(self, schedule: msg.Schedule) -> None:
        if schedule.tasks:
            self._started.set()

    def _tell(self) -> None:
        if isinstance(self._failure, GazeboError):
            self.get_logger().fatal(str(self._failure))
            raise SystemExit(1)
        if self._failure:
            raise self._failure
        message = ClockMessage()
        conversions.set_time(message.clock, self._now - self._zero)
        self._clock_publisher.publish(message)

    def _run(self) -> None:
        try:
            while not (self._started.wait(PERIOD) or self._driver.has_work):
                self._link.check()
            self._record.start()
            if not self._lock_step:
                self._link.run_free()
            period = PERIOD / self._values["speed_up"]
            while not self._ended.is_set():
                due = time.monotonic() + period
                if self._lock_step:
                    self._step()
                    self._ended.wait(due - time.monotonic())
                else:
                    self._take(self._link.frames())
                    self._link.send(self._due_orders())
        except Exception as failure:
            self._failure = failure

    def _step(self) -> None:
        self._link.step(self._due_orders())
        self._take(self._link.frames())

    def _due_orders(self) -> list[tuple[Wire, Value]]:
        due = []
        while self._orders and self._has_arrived(self._orders[0][0]):
            due.append(self._orders.popleft()[1:])
        return due

    def _has_arrived(self, sent: float) -> bool:
        return bool(sent + self._delay < self._now + PERIOD / 100)

    def _take(self, frames: list[Frame]) -> None:
        """The judge sees each frame at once, and the driver after the delay."""
        carriers = self._driver.carriers
        with self._lock:
            self._now = frames[-1].time
            for frame in frames:
                for touch in self._record.see(frame):
                    self.get_logger().error(touch)
            self._frames += frames
            while self._frames and self._has_arrived(self._frames[0].time):
                frame = self._frames.popleft()
                for name, seen in frame.agvs.items():
                    (self._driver.doors.get(name) or self._driver.agvs[name]).sense(seen)
                for pair in frame.touches:
                    for name, other in (pair, pair[::-1]):
                        if name in carriers:
                            carriers[name].bumped = named(other)
                if not self._driver.controls.is_ready:
                    self._driver.take_stock(physical=True)
            if self._driver.controls.is_ready:
                for agv in self._driver.agvs.values():
                    agv.tick()
                for item in self._driver.equipment:
                    item.tick()
