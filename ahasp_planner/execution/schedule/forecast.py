"""When the work under way is expected to end, at the learned pace."""

from dataclasses import replace
from typing import Any

from ahasp_planner.execution.charging.batteries import Batteries
from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import CommandType
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.schedule.pace import Pace
from ahasp_planner.execution.store.entries import Basis
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.execution.tasks.job import Job, Run
from ahasp_planner.execution.tasks.steps import STEPS
from ahasp_planner.model import Free, Problem, Timing


class Forecast:
    def __init__(
        self, book: Book, floor: Floor, batteries: Batteries, pace: Pace, clock: Clock
    ) -> None:
        self._book, self._floor, self._batteries = book, floor, batteries
        self.pace, self._clock = pace, clock
        self._plant, self._basis = floor.plant, Basis()

    @property
    def plant(self) -> Problem:
        """With its detours, and at the learned pace: the one to plan with."""
        if self._basis.renew(self._floor.closures, self.pace.version):
            nominal = self._floor.nominal
            self._plant = replace(nominal, fleet=self.pace.applied_to(nominal.fleet))
        return self._plant

    def timing(self, job: Job, run: Run) -> Timing:
        """An attached task's times: the actual ones so far, then the expected ones."""
        now = self._clock.now
        time = getattr(run.actual, run.step.start) if run.begun else now
        times: dict[str, Any] = {run.step.start: time}
        time = min(time, now)  # it is ahead if the clock has jumped back
        for step in STEPS[run.index :]:
            time += step.duration(run.nominal) * self.pace.of(step.type)
            # An overdue step may end at any moment.
            time = times[step.end] = max(time, now, self._floor.laid_time(job.task.id, step.end))
        return run.actual._replace(**times, tardiness=job.task.tardiness(time))

    def free(self, agv: Agv) -> Free:
        """Where and when the AGV will be free for its next task."""
        if attached := self._book.holding.get(agv.name):
            times = self.timing(*attached)
            end = times.detached if agv.name == times.carrier else times.done
            return Free(attached.job.task.destination, end)
        here = Free(self._floor.station(agv), max(self._clock.now, self._commands_end(agv)))
        return self._batteries.after_stint(agv, here, self.plant)

    def held_until(self, carrier: Agv, patience: float) -> float:
        """When it can start on what is not released.

        If late, it needs as much time again. That has a limit, as a fault may have taken any time.
        """
        now, end = self._clock.now, self._commands_end(carrier)
        attached = self._book.holding.get(carrier.name)
        if attached and (run := attached.run).step.type is not CommandType.MOVE:
            start = min(getattr(run.actual, run.step.start), now) if run.begun else now
            if run.step.type is CommandType.LOAD:
                start = max(start, attached.job.task.release)
            end = start + run.step.duration(run.nominal) * self.pace.of(run.step.type)
        return max(end, now + min(now - end, patience))

    def _commands_end(self, agv: Agv) -> float:
        """When the AGV's open commands should end, which is in the past if they are overdue."""
        clock, command = self._clock, agv.command
        if not command or agv.charging:
            return clock.now
        start = min(command.planned_start, clock.now)
        if command.blocks:  # it may have been queued
            start = clock.now - (clock.uptime.clock - agv.released.clock)
        return start + sum(c.planned_duration for c in agv.commands) * self.pace.of(command.type)
