"""What a driven carrier and a driven shuttle share: odometry, its age, and the running step."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from concurrent.futures import Future

from ahasp_planner.gazebo.body import Sighting
from ahasp_planner.msg import Command
from ahasp_planner.ros.robots.client import AgvClient, Observation
from ahasp_planner.ros.robots.course import station_at
from ahasp_planner.ros.robots.driven.controls import Controls
from ahasp_planner.ros.robots.steering import STOP, Pose

HEARTBEAT = 0.5  # seconds
AT_STATION = 0.5  # metres
GIVE_UP = 10  # times the odometry timeout, on both clocks, after which the AGV has failed
FORGETTING = 0.1  # seconds of a past delay that are forgotten in each second
PATIENCE = 10.0  # seconds for a body to begin to do as it is told

Work = Iterator[None]  # a step, which yields until the next tick


class DrivenAgv(AgvClient):
    """All happens in `tick`, on the thread that brings odometry. An action only waits for that."""

    def __init__(self, controls: Controls, name: str) -> None:
        self.controls, self.partner = controls, ""
        self.velocity = STOP  # as last sent
        self.seen: Sighting | None = None
        self.delay = 0.0  # how old its odometry has lately been on arrival
        self.ticked = -math.inf
        self.command: Command | None = None  # the one that is being worked on
        self._aim = controls.plant.site.stations[controls.plant.starts[name].station]
        self._heard = -math.inf  # on the steady clock
        self._lacks_clock = False  # odometry comes, but the driver's time stands still
        self.job: tuple[Command, Work, Future[None]] | None = None
        super().__init__(controls.node, name, HEARTBEAT)

    @property
    def pose(self) -> Pose:
        assert self.seen
        return Pose(self.seen.x, self.seen.y, self.seen.yaw)

    @property
    def is_blind(self) -> bool:
        """Either clock will do for a mere stop."""
        return max(self._ages()) > self.controls.timeout

    @property
    def _tolerance(self) -> float:
        """How near a station it must be to name it."""
        return AT_STATION

    def observe(self) -> Observation:
        if fault := self._fault():
            return Observation("", attached_to=self.partner, fault=fault)
        site = self.controls.plant.site
        moving = (command := self.command) and command.type == Command.MOVE
        station = "" if moving else station_at(site, self.pose[:2], self._tolerance, self._aim)
        return Observation(station, *self.pose, self.partner)

    def sense(self, seen: Sighting) -> None:
        """Take in odometry, unless newer has overtaken it."""
        now = self.controls.time()
        stands = self.seen is not None and self.seen.time == now
        self._lacks_clock = not now or (stands and seen.time > now + self.controls.timeout)
        if self._lacks_clock:
            return
        if not self.seen:  # after a restart, it need not be where the plant has it start
            stations = self._aim, *self.controls.plant.site.stations.values()
            self._aim = min(stations, key=lambda at: math.dist((at.x, at.y), seen.point))
        if not (self.seen and seen.time < self.seen.time <= now):
            passed = max(0.0, seen.time - self.seen.time) if self.seen else 0.0
            late = min(max(0.0, now - seen.time), self.controls.timeout)
            self.delay = max(late, self.delay - FORGETTING * passed)
            self.seen, self._heard = seen._replace(time=min(seen.time, now)), self.controls.steady()

    def check_reach(self, other: "DrivenAgv") -> None:
        """Gazebo's joints close over any distance."""
        if not other.seen or math.dist(self.pose[:2], other.seen.point) > self.controls.reach:
            raise RuntimeError(f"{other.name} is not here")

    def tick(self) -> None:
        self.ticked = self.controls.time()
        if self.job:
            self._go_on(*self.job)
        self._actuate()

    @abstractmethod
    def _actuate(self) -> None:
        """Tell the body what the step wants of it."""

    def _go_on(self, command: Command, work: Work, result: Future[None]) -> None:
        if not self.command:
            self.command = command
            self._aim = self.controls.plant.site.stations.get(command.station, self._aim)
            self.controls.began(self.name, command)
        try:
            if fault := self._fault():
                raise RuntimeError(fault)
            next(work)
        except Exception as end:
            self.job = self.command = None
            if isinstance(end, StopIteration):
                self.controls.ended(self.name, command)
                result.set_result(None)
            else:
                result.set_exception(end)

    def _perform(self, command: Command, work: Work) -> None:
        result: Future[None] = Future()
        self.job = command, work, result
        result.result()

    def _ages(self) -> tuple[float, float]:
        seen = self.seen.time if self.seen else -math.inf
        return self.controls.time() - seen, self.controls.steady() - self._heard

    def _fault(self) -> str:
        (age, silence), most = self._ages(), GIVE_UP * self.controls.timeout
        if self._lacks_clock and silence > most:
            return "odometry comes, but the driver's clock stands still: is /clock bridged?"
        if not self.controls.is_ready or min(age, silence) > most:
            return "no odometry"
        if age > most and self.delay >= self.controls.timeout:
            return f"its odometry is {age:.3g} s old: is it stamped by the driver's clock?"
        return ""

    def _dwell(self, seconds: float) -> Work:
        end = self.controls.time() + seconds
        yield from self._wait(lambda: self.controls.time() >= end)

    def _wait(self, until: Callable[[], object]) -> Work:
        while not until():
            if self.withdrawn.is_set():
                raise RuntimeError("the command was withdrawn")
            yield

    def _expect(self, until: Callable[[], object], or_else: str) -> Work:
        """Wait for a part that is on its way. That is not given up halfway."""
        deadline = self.controls.time() + PATIENCE
        while not until():
            if self.controls.time() > deadline:
                raise RuntimeError(or_else)
            yield
