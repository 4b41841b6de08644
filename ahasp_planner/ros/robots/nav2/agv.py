"""One AGV whose actions are Nav2 goals and service calls, and whose state comes from topics."""

import math
import queue
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import closing

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Bool, String

from ahasp_planner.model import Problem
from ahasp_planner.msg import Command
from ahasp_planner.ros.robots.client import AgvClient, Observation
from ahasp_planner.ros.robots.course import end_of, station_at
from ahasp_planner.ros.robots.nav2.equipment import Mechanism, PartnerNote, Sensor
from ahasp_planner.ros.robots.nav2.settings import Settings
from ahasp_planner.ros.robots.nav2.waiting import Failure, Work, until

STEP_PERIOD = 0.02
FULL = 0.995
STAYS = 2.0  # times the tolerance, so that a pose that jitters does not leave its station


class Nav2Agv(AgvClient):
    def __init__(self, node: Node, settings: Settings, plant: Problem) -> None:
        self._settings, self._plant = settings, plant
        is_carrier = plant.kinds[settings.agv] == "carrier"

        def sensor(topic: str, kind: object = Bool, field: str = "data") -> Sensor | None:
            return Sensor(node, settings, topic, kind, field) if topic else None

        self._partner = PartnerNote(node, settings)
        self._coupled = Sensor(node, settings, settings.coupled_topic, Bool)
        self._loaded = sensor("" if is_carrier else settings.loaded_topic)
        self._station = sensor("" if is_carrier else settings.station_topic, String)
        self._stop = sensor(settings.stop_topic)
        self._battery = sensor(settings.battery_topic, BatteryState, "percentage")
        steps = ("charge", "stop_charging") if is_carrier else ("load", "unload")
        self._mechanisms = {
            step: Mechanism(node, settings, getattr(settings, f"{step}_service"))
            for step in ("attach", "detach", *steps)
        }
        self._aim = plant.site.stations[plant.starts[settings.agv].station]
        self._moving = False
        self._may_be_charging = True
        self._frames = self._driving = None
        super().__init__(node, settings.agv, frame_id=settings.frame_id)
        if not self._station:
            from ahasp_planner.ros.robots.nav2.frames import Frames

            self._frames = Frames(node, settings)
            if is_carrier:
                from ahasp_planner.ros.robots.nav2.driving import Driving

                self._driving = Driving(self, settings, plant, self._frames)
        self._jobs: queue.SimpleQueue[tuple[Work, Future[None]]] = queue.SimpleQueue()
        life, steady = self._live(), Clock(clock_type=ClockType.STEADY_TIME)
        node.create_timer(STEP_PERIOD, lambda: next(life), clock=steady)

    def observe(self) -> Observation:
        """What is still known is reported along with a fault."""
        seen, faults = Observation(""), []
        for sense in (self._sense_place, self._sense_coupling, self._sense_load, self._sense_stop):
            try:
                seen = sense(seen)
            except Failure as failure:
                faults.append(str(failure))
        if self._driving and self._driving.fault:
            faults.append(self._driving.fault)
        level = self._battery.read() if self._battery and self._battery.is_heard else None
        return seen._replace(fault="; ".join(faults), battery=level)

    def move(self, command: Command) -> None:
        self._do(self._move(command))

    def attach(self, command: Command) -> None:
        if not self._coupled.read():
            self._partner.write(command.partner)
        self._do(self._switch("attach", self._coupled, True, command))

    def detach(self, command: Command) -> None:
        self._do(self._switch("detach", self._coupled, False, command))

    def load(self, command: Command) -> None:
        self._do(self._switch("load", self._loaded, True, command))

    def unload(self, command: Command) -> None:
        self._do(self._switch("unload", self._loaded, False, command))

    def charge(self, command: Command) -> None:
        self._do(self._charge())

    def close(self) -> None:
        super().close()
        if self._driving and self._moving:
            self._driving.abandon()

    def _do(self, work: Work) -> None:
        """Have the executor's thread do it."""
        end: Future[None] = Future()
        self._jobs.put((work, end))
        end.result()

    def _live(self) -> Work:
        while True:
            if self._driving:
                yield from self._driving.keep_ready()
            if not self._jobs.empty():
                work, end = self._jobs.get()
                try:
                    yield from work
                except Exception as failure:
                    end.set_exception(failure)
                else:
                    end.set_result(None)
            yield

    def _move(self, command: Command) -> Work:
        if not (driving := self._driving):
            raise Failure("a shuttle cannot move")
        yield from self._stop_charging()
        coupled, self._moving = self._coupled.read(), True

        def check() -> None:
            self._check()
            if coupled and not self._coupled.read():
                raise Failure("the coupling was lost")

        try:
            yield from _checked(driving.move(command), check)
            self._aim = end_of(self.stretches()[0])
        except Exception:
            yield from driving.stop()
            raise
        finally:
            self._moving = False

    def _switch(self, step: str, sensor: Sensor | None, wanted: bool, command: Command) -> Work:
        """A step that has its result already is not done again."""
        if not sensor:
            raise Failure(f"a carrier cannot {step}")
        self._aim = self._plant.site.stations.get(command.station, self._aim)
        if sensor.read() != wanted:
            yield from self._mechanisms[step].trigger()  # which cannot be called off
            failure = f"{sensor.topic} did not turn {str(wanted).lower()}"
            seconds = self._settings.step_timeout
            result = until(self.node, lambda: sensor.read() == wanted, seconds, failure)
            yield from _checked(result, self._check)
        if step == "detach":  # the planner looks for a shuttle's new station in the same report
            here, patience = command.station, self._settings.timeout
            yield from until(self.node, lambda: self.observe().station == here, patience)

    def _charge(self) -> Work:
        self._may_be_charging = True
        yield from self._mechanisms["charge"].trigger()
        while not self.withdrawn.is_set() and not (self.observe().battery or 0.0) >= FULL:
            self._sense_stop(Observation(""))
            yield
        yield from self._stop_charging()

    def _stop_charging(self) -> Work:
        if self._may_be_charging:
            yield from self._mechanisms["stop_charging"].trigger()
            self._may_be_charging = False

    def _check(self) -> None:
        if self.withdrawn.is_set():
            raise Failure("the command was withdrawn")
        self._sense_stop(Observation(""))

    def _sense_place(self, seen: Observation) -> Observation:
        site = self._plant.site
        if self._station:
            name = self._station.read()
            if name and name not in site.stations:
                raise Failure(f"{self._station.topic} names {name!r}, which is no station")
            at = site.stations.get(name, self._aim)
            return seen._replace(station=name, x=at.x, y=at.y)
        assert self._frames
        x, y, yaw = self._frames.pose()
        seen, tolerance = seen._replace(x=x, y=y, yaw=yaw), self._settings.xy_tolerance
        if self._moving:
            return seen
        if math.dist((x, y), (self._aim.x, self._aim.y)) > STAYS * tolerance:
            if not (name := station_at(site, (x, y), tolerance, self._aim)):
                return seen
            self._aim = site.stations[name]
        return seen._replace(station=self._aim.name)

    def _sense_coupling(self, seen: Observation) -> Observation:
        if not self._coupled.read():
            return seen
        if not self._partner.name:
            raise Failure("it is coupled, but not by a command: uncouple it")
        return seen._replace(attached_to=self._partner.name)

    def _sense_load(self, seen: Observation) -> Observation:
        return seen._replace(loaded=bool(self._loaded and self._loaded.read()))

    def _sense_stop(self, seen: Observation) -> Observation:
        if self._stop and self._stop.read():
            raise Failure("emergency stop")
        return seen


def _checked(work: Work, check: Callable[[], None]) -> Work:
    with closing(work):
        check()
        for _ in work:
            yield
            check()
