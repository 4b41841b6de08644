"""Send out whatever the gates let pass."""

from ahasp_planner.execution.charging.batteries import Batteries
from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Code, Command, CommandType
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.release.gates import Gates, Start
from ahasp_planner.execution.release.progress import Progress
from ahasp_planner.execution.schedule.routes import LiveSchedule
from ahasp_planner.execution.tasks.book import Attached, Book
from ahasp_planner.execution.tasks.job import Run
from ahasp_planner.execution.tasks.steps import UNLOAD, approach
from ahasp_planner.execution.waiting import Wait


class Dispatch:
    def __init__(
        self,
        book: Book,
        roster: Roster,
        floor: Floor,
        batteries: Batteries,
        schedule: LiveSchedule,
        gates: Gates,
        progress: Progress,
        clock: Clock,
    ) -> None:
        self._book, self._roster, self._floor, self._batteries = book, roster, floor, batteries
        self._schedule, self._gates, self._progress, self._clock = schedule, gates, progress, clock

    def release(self, agvs: list[Agv]) -> None:
        """For these AGVs, or the carriers that they wait for. Then for all that the floor frees."""
        for agv in agvs:
            if attached := self._book.holding.get(agv.name):
                self._step(attached)
            elif agv.orphaned:
                self._resume(agv)
            elif not agv.command and (errand := self._schedule.errand(agv)):
                self._run_errand(agv, errand)
            if task_id := self._schedule.head(agv.name):
                self._start(self._gates.start(task_id))
        self._floor.drive_on(agvs, self._gates.drive)

    def _passes(self, wait: Wait | None) -> bool:
        if wait:
            self._clock.wake(wait.until)
        return wait is None

    def _resume(self, carrier: Agv) -> None:
        """It has rebooted between stations, and its MOVE goes to the new boot."""
        if (move := carrier.command) and carrier.can_go and not self._roster.paused:
            self._roster.withdraw(carrier)
            if not move.blocks:  # stretches go out again as one
                self._roster.command(carrier, move)
            carrier.disturb()

    def _run_errand(self, carrier: Agv, errand: str) -> None:
        if not self._passes(self._gates.drive(carrier)):
            return
        if self._floor.station(carrier) != errand:
            move = Command(0, CommandType.MOVE, "", "", carrier.station, errand, 0.0, 0.0)
            self._floor.move(carrier, move)
        elif not carrier.sent_to and not self._floor.is_bound_elsewhere(carrier, ""):
            self._batteries.begin(carrier)

    def _start(self, start: Start) -> None:
        if not self._passes(self._gates.set_out(start)):
            return
        timing = self._gates.timing(start, self._floor.nominal)
        if self._floor.station(start.carrier) != timing.meeting:
            self._floor.move(start.carrier, approach(start.job.task, timing))
        elif self._passes(self._gates.attach(start)):
            actual = timing._replace(distance=self._floor.foreseen_metres(timing))
            if trip := start.carrier.end_approach():
                distance = actual.distance + trip.distance
                actual = actual._replace(origin=trip.origin, depart=trip.depart, distance=distance)
            self._floor.take_stop(start.carrier)
            self._schedule.take(start.job.task.id)
            self._step(self._book.attach(start.job, Run(timing, actual)))

    def _step(self, attached: Attached) -> None:
        job, run = attached
        cause = self._floor.causes.get(job.task.id)
        if self._roster.evacuating or (cause and cause.reason.code is Code.NO_ROOM):
            run.leave_station()
        actors = [agv for agv in self._roster.named(run.unfinished) if not agv.command]
        if not actors or not self._passes(self._gates.step(attached)):
            return
        if run.step.type is not CommandType.MOVE:
            for agv in actors:
                command = job.command(run, agv.name)
                if run.step is UNLOAD:  # the plan's time for it includes the wait that is now over
                    seconds = command.planned_duration - self._floor.plant.permit_wait(job.task)
                    command = command._replace(planned_duration=max(0.0, seconds))
                self._roster.command(agv, command)
        elif self._floor.has_arrived(actors[0], job.task.id, run.step.end, job.goal(run)):
            self._floor.take_stop(actors[0])
            self._progress.finish_step(job, run)
            self._step(attached)
            return
        else:
            self._floor.move(actors[0], job.command(run, actors[0].name))
        run.begin(self._clock.now)
