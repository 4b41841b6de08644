"""A virtual AGV: it follows the wire rules, and can break down, fall silent or lose power."""

import math
from collections.abc import Callable
from typing import Protocol

from ahasp_planner.execution.effects import Command, CommandSequence, CommandType
from ahasp_planner.execution.events import AgvStatus, Level, Report
from ahasp_planner.simulation.world import ImpossibleCommand, World


class Surroundings(Protocol):
    world: World
    now: float
    impossible: list[str]

    def after(self, delay: float, action: Callable[[], None]) -> None: ...
    def slowness(self, command: Command) -> float: ...
    def transmit(self, report: Report | Level) -> None: ...
    def completed(self, agv: str, command: Command) -> None: ...


class VirtualAgv:
    def __init__(self, name: str, surroundings: Surroundings) -> None:
        self.name, self._around = name, surroundings
        self.body = surroundings.world.bodies[name]
        self.connected = True
        self.broken = False
        self.power_on(1)

    def power_on(self, boot_id: int) -> None:
        self.powered, self.boot_id = True, boot_id
        self._sequence = self._last_started = self._last_completed = self._failed = 0
        self._error = ""
        self._released: tuple[Command, ...] = ()

    def power_off(self) -> None:
        self._around.world.interrupt(self.name, self._around.now)
        self.powered = False

    def break_down(self, cause: str = "breakdown") -> None:
        self.broken, self._error = True, cause
        if action := self.body.action:
            self._around.world.interrupt(self.name, self._around.now)
            self._failed = action.id
        self.report()

    def receive(self, sequence: CommandSequence) -> None:
        ours = sequence.boot_id == self.boot_id and sequence.highest_id >= self._last_started
        if self.powered and self.connected and ours:
            self._released = sequence.commands
            self._end_a_withdrawn_charge()
            if self._start_next():
                self.report()

    def report(self) -> None:
        if not (self.powered and self.connected):
            return
        # A failure is reported at least until the planner has withdrawn its command.
        if not self.broken and all(command.id != self._failed for command in self._released):
            self._failed = 0
        body = self.body
        if self._failed or self.broken:
            status, current, error = AgvStatus.FAILED, self._failed, self._error or "breakdown"
        else:
            status = AgvStatus.BUSY if body.action else AgvStatus.IDLE
            current, error = body.action.id if body.action else 0, ""
        self._sequence += 1
        progress = self._sequence, status, current, self._last_completed
        senses = body.station, body.attached_to, body.loaded
        if battery := self._around.world.batteries.get(self.name):
            self._around.transmit(Level(self.name, battery.level(self._around.now)))
        self._around.transmit(Report(self.name, self.boot_id, *progress, *senses, error))

    def _end_a_withdrawn_charge(self) -> None:
        action = self.body.action
        if action and action.type is CommandType.CHARGE and action not in self._released:
            self._around.world.interrupt(self.name, self._around.now)
            self._last_completed = action.id
            self.report()

    def _start_next(self) -> bool:
        command = next((c for c in self._released if c.id > self._last_started), None)
        if command is None or self.body.action:
            return False
        if any(self._last_completed < c.id <= self._last_started for c in self._released):
            return False  # this one was to start where the failed one ended
        around = self._around
        self._last_started, self._failed = command.id, 0
        if self.broken:
            self._failed, self._error = command.id, "breakdown"
            return True
        try:
            duration = around.world.begin(self.name, command, around.now, around.slowness(command))
        except ImpossibleCommand as error:
            around.impossible.append(str(error))
            self._failed, self._error = command.id, str(error)
        else:
            if (endurance := around.world.endurance(self.name)) < duration:
                around.after(endurance, lambda: self._run_flat(command))
            elif duration < math.inf:
                around.after(duration, lambda: self._finish(command))
        return True

    def _run_flat(self, command: Command) -> None:
        if self.body.action is command:
            self.break_down("the battery is empty")

    def _finish(self, command: Command) -> None:
        if self.body.action is not command:
            return
        drives_on = any(queued.id > command.id for queued in self._released)
        if not drives_on and (seconds := self._around.world.halt(self.name)):
            self._around.after(seconds, lambda: self._finish(command))
            return
        self._around.world.finish(self.name)
        self._last_completed = command.id
        self._around.completed(self.name, command)
        self._start_next()
        self.report()
