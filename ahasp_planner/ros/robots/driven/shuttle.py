"""A driven shuttle. In our world it is lifted; in any other it is steered with its carrier."""

from collections.abc import Mapping

from ahasp_planner.gazebo import topics
from ahasp_planner.gazebo.body import LIFT, LOAD_RISE, STROKE
from ahasp_planner.msg import Command
from ahasp_planner.ros.robots import steering
from ahasp_planner.ros.robots.client import Observation
from ahasp_planner.ros.robots.driven.agv import DrivenAgv, Work
from ahasp_planner.ros.robots.driven.controls import Controls


class Shuttle(DrivenAgv):
    def __init__(self, controls: Controls, name: str, peers: Mapping[str, DrivenAgv]) -> None:
        self._peers = peers
        self.loaded = False  # as it is meant to be
        super().__init__(controls, name)

    def observe(self) -> Observation:
        sensed = self.controls.is_physical and self.seen
        return super().observe()._replace(loaded=sensed.is_loaded if sensed else self.loaded)

    def stands_at(self, clearance: float) -> bool:
        """Its feet are so high, and its load has come to rest."""
        height = clearance + LOAD_RISE * self.loaded
        return self.seen is not None and abs(self.seen.height - height) < LIFT / 6

    def attach(self, command: Command) -> None:
        self._perform(command, self._couple(command, command.partner))

    def detach(self, command: Command) -> None:
        self._perform(command, self._couple(command, ""))

    def load(self, command: Command) -> None:
        self._perform(command, self._handle(command, True))

    def unload(self, command: Command) -> None:
        self._perform(command, self._handle(command, False))

    def _couple(self, command: Command, partner: str) -> Work:
        """The carrier does the work, and it is the one to fail if its lift does."""
        if partner:
            self.check_reach(self._peers[partner])
        yield from self._dwell(command.planned_duration)
        if self.controls.is_physical:
            yield from self._wait(lambda: self.stands_at(LIFT * bool(partner)))
        self.partner = partner

    def _handle(self, command: Command, loaded: bool) -> Work:
        yield from self._dwell(command.planned_duration - STROKE * self.controls.is_physical)
        self.loaded = loaded
        if self.controls.is_physical:
            clearance = LIFT * bool(self.partner)
            yield from self._expect(lambda: self.stands_at(clearance), "its load does not move")

    def _actuate(self) -> None:
        if self.controls.is_physical:
            self.controls.hold(topics.load(self.name), LOAD_RISE * self.loaded)
            return
        carrier, velocity = self._peers.get(self.partner), steering.STOP
        if carrier and not (self.is_blind or carrier.is_blind):
            velocity = steering.ride(self.pose, carrier.pose, carrier.velocity)
        self.controls.send(topics.cmd_vel(self.name), velocity)
