"""A driven carrier: it follows what is released to it, lifts shuttles, and has a battery."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from ahasp_planner.gazebo import topics
from ahasp_planner.gazebo.body import LIFT, STROKE, Sighting
from ahasp_planner.msg import Command
from ahasp_planner.ros.robots import steering
from ahasp_planner.ros.robots.client import Observation
from ahasp_planner.ros.robots.course import Course, Leg, OffCourse
from ahasp_planner.ros.robots.driven.agv import GIVE_UP, PATIENCE, DrivenAgv, Work
from ahasp_planner.ros.robots.driven.controls import Controls
from ahasp_planner.ros.robots.driven.shuttle import Shuttle
from ahasp_planner.ros.robots.steering import STOP, Velocity
from ahasp_planner.simulation.battery import Battery

STANDING, CREEP = 0.05, 0.1  # m/s
GRIP_TIME = 0.3  # seconds for a grip to close or open, of which no odometry tells
PROGRESS = 0.02  # metres or radians
OFF_CENTRE = 0.02  # metres by which a shuttle may be gripped beside its middle

Steer = Callable[[], Velocity | None]  # what to send now, and None on arrival


class Carrier(DrivenAgv):
    def __init__(self, controls: Controls, name: str, shuttles: Mapping[str, Shuttle]) -> None:
        self._shuttles, self._wanted = shuttles, STOP
        self._gripped, self._lifting = "", False  # as they are meant to be
        self.bumped = ""  # what it has touched since its last step began
        charging = controls.plant.charging
        self.battery = Battery(charging, controls.record is not None) if charging else None
        self._use = ""  # of the battery
        self._reckoning = steering.Reckoning(controls.limits)
        self._speed = 0.0  # by its odometry
        super().__init__(controls, name)

    def observe(self) -> Observation:
        battery = self.battery if self.controls.is_physical else None
        level = battery.level(self.controls.time()) if battery else None
        return super().observe()._replace(battery=level)

    @property
    def _tolerance(self) -> float:
        """After a restart, to name a station says that the way there is free for others."""
        return 2 * steering.NEAR if self.controls.is_physical else super()._tolerance

    def sense(self, seen: Sighting) -> None:
        before = self.seen
        super().sense(seen)
        if before and self.seen and (seconds := self.seen.time - before.time) > 0:
            self._speed = math.dist(before.point, self.seen.point) / seconds

    def move(self, command: Command) -> None:
        self._perform(command, self._move(command))

    def attach(self, command: Command) -> None:
        self._perform(command, self._attach(command))

    def detach(self, command: Command) -> None:
        self._perform(command, self._detach(command))

    def charge(self, command: Command) -> None:
        self._perform(command, self._charge(command))

    def _move(self, command: Command) -> Work:
        course = Course(self, command, self.pose[:2], self.controls.leeway)
        yield from self._drive(lambda: self._steer(course))
        self._aim = course.end

    def _drive(self, steer: Steer) -> Work:
        """It ends only when the carrier stands, however it ends."""
        self.bumped = ""
        yield from self._wait(lambda: self.controls.time() >= self.controls.loose_at)
        try:
            yield from self._follow(steer)
        except (OffCourse, RuntimeError):
            self._wanted, deadline = STOP, self.controls.time() + PATIENCE
            while not self._stands() and self.controls.time() < deadline:
                yield
            raise

    def _follow(self, steer: Steer) -> Work:
        pose, since = self.pose, self.controls.time()  # when it last got anywhere
        was_blind = False
        while True:
            self._check_fitness()
            self.controls.released(self.name, self.stretches())
            shuttle = self._shuttles.get(self.partner)
            blind = self.is_blind or bool(shuttle and shuttle.is_blind)
            if (wanted := STOP if blind else steer()) is None:
                return
            self._wanted = wanted
            if math.dist(pose, self.pose) > PROGRESS or blind != was_blind:
                pose, since, was_blind = self.pose, self.controls.time(), blind
            elif blind and self.controls.time() - since > GIVE_UP * self.controls.timeout:
                raise RuntimeError("its odometry, or its shuttle's, is older than odometry_timeout")
            elif not blind and self.controls.time() - since > PATIENCE:
                raise RuntimeError(
                    f"has not moved for {PATIENCE:g} s: see to its way and its drive"
                )
            yield

    def _steer(self, course: Course) -> Velocity | None:
        """None on arrival. It steers by where it will be, but reports only where it has been."""
        controls, pose, speed = self.controls, self._foreseen(), self._reckoning.speed
        limits, delay = controls.limits, self.delay
        while legs := course.ahead(self.pose[:2]):
            if velocity := steering.follow(legs, pose, speed, controls.speed_on, limits, delay):
                return velocity
            stop = legs[-1].end
            is_corner = stop != (course.end.x, course.end.y)  # where it may turn while it settles
            if not (
                self._stands() or (is_corner and math.dist(self.pose[:2], stop) < steering.NEAR)
            ):
                return STOP
            course.reach(legs[-1])
        return self._or_stand(steering.face(course.end.yaw, pose, limits, delay))

    def _or_stand(self, velocity: Velocity | None) -> Velocity | None:
        return velocity or (None if self._stands() else STOP)

    def _foreseen(self) -> steering.Pose:
        assert self.seen
        return self._reckoning.foresee(self.pose, self.seen.time, self.delay, self.controls.time())

    def _stands(self) -> bool:
        return self._reckoning.is_settled and self._speed < STANDING

    def _check_fitness(self) -> None:
        if self.withdrawn.is_set():
            raise RuntimeError("the command was withdrawn")
        if self.bumped:
            raise RuntimeError(f"{self.name} has touched {self.bumped}")
        if not self.controls.is_physical:
            return
        if self.battery and not self.battery.level(self.controls.time()):
            raise RuntimeError("the battery is empty")
        if (shuttle := self._shuttles.get(self.partner)) and not self.carries(shuttle):
            self.partner = shuttle.partner = ""
            raise RuntimeError(f"has lost {shuttle.name}")

    def carries(self, shuttle: Shuttle) -> bool:
        """The two may have been seen at different times."""
        assert self.seen and shuttle.seen
        driven = self.controls.plant.fleet.speed * abs(self.seen.time - shuttle.seen.time)
        near = math.dist(self.seen.point, shuttle.seen.point) <= self.controls.reach + driven
        return near and shuttle.seen.is_lifted

    def _attach(self, command: Command) -> Work:
        shuttle = self._shuttles[command.partner]
        self.check_reach(shuttle)
        yield from self._dwell(command.planned_duration - self._coupling_time())
        if self.controls.is_physical:
            yield from self._centre_under(shuttle)
            self._gripped = shuttle.name
            yield from self._await_grip()
            self._lifting = True
            yield from self._expect(lambda: shuttle.stands_at(LIFT), "its lift does not rise")
        self.partner = shuttle.name

    def _centre_under(self, shuttle: Shuttle) -> Work:
        """Otherwise each stop's error would stay with the shuttle, until it was out of reach."""
        leg, yaw = Leg(self.pose[:2], shuttle.pose[:2]), self.pose.yaw
        if leg.length <= OFF_CENTRE:
            return
        limits = self.controls.limits
        both_ways = replace(limits, reverses=True)

        def approach() -> Velocity | None:
            pose, speed = self._foreseen(), self._reckoning.speed
            velocity = steering.follow([leg], pose, speed, lambda _: CREEP, both_ways, self.delay)
            return self._or_stand(velocity)

        yield from self._drive(approach)
        yield from self._drive(
            lambda: self._or_stand(steering.face(yaw, self._foreseen(), limits, self.delay))
        )

    def _detach(self, command: Command) -> Work:
        shuttle = self._shuttles[command.partner]
        yield from self._dwell(command.planned_duration - self._coupling_time())
        if self.controls.is_physical:
            self._lifting = False
            yield from self._expect(lambda: shuttle.stands_at(0.0), "its lift does not sink")
            self._gripped = ""
            yield from self._await_grip()
        self.partner = ""

    def _coupling_time(self) -> float:
        return (GRIP_TIME + STROKE) * self.controls.is_physical

    def _await_grip(self) -> Work:
        end = self.controls.time() + GRIP_TIME + self.delay
        while self.controls.time() < end:
            yield

    def _charge(self, command: Command) -> Work:
        charging, battery = self.controls.plant.charging, self.battery
        if not (charging and battery and self.observe().station in charging.chargers):
            raise RuntimeError("there is no charger here")
        while battery.level(self.controls.time()) < 1 and not self.withdrawn.is_set():
            yield

    def _actuate(self) -> None:
        controls = self.controls
        if not self.command:  # which also undoes a coupling that has failed halfway
            self._wanted, self._gripped, self._lifting = STOP, self.partner, bool(self.partner)
        if self.seen:
            self._foreseen()  # which forgets the velocities that the odometry shows by now
        self.velocity = self._reckoning.send(self._wanted, controls.time())
        if controls.is_physical:
            # Each of Gazebo's joints starts closed, so an empty carrier keeps letting go.
            grip = topics.grip(self.name, self._gripped) if self._gripped else None
            controls.hold(grip or topics.let_go(self.name), None, part=f"{self.name}/grip")
            controls.hold(topics.lift(self.name), LIFT * self._lifting)
            self._use_battery()
        controls.send(topics.cmd_vel(self.name), self.velocity)

    def _use_battery(self) -> None:
        """As the planner counts it: a carrier works during a step, also one of its shuttle."""
        shuttle = self._shuttles.get(self.partner)
        command = self.command or (shuttle and shuttle.command)
        use = "rest" if not command else "charge" if command.type == Command.CHARGE else "work"
        if self.battery and use != self._use:
            self._use = use
            getattr(self.battery, use)(self.controls.time())
