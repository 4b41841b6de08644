"""From an AGV's report to completed commands. `receive` is a report's way, from top to bottom."""

from collections.abc import Sequence
from itertools import pairwise

from ahasp_planner.execution.charging.batteries import Batteries
from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Command
from ahasp_planner.execution.events import AgvStatus, Report
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.health import Health, shows_result
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Drive, Floor
from ahasp_planner.execution.release.progress import Progress
from ahasp_planner.execution.schedule.pace import Pace
from ahasp_planner.execution.tasks.book import Book

_NEWS = Report._fields.index("sequence") + 1


class Feedback:
    def __init__(
        self,
        book: Book,
        roster: Roster,
        floor: Floor,
        health: Health,
        batteries: Batteries,
        pace: Pace,
        progress: Progress,
        clock: Clock,
    ) -> None:
        self._book, self._roster, self._floor, self._health = book, roster, floor, health
        self._batteries, self._pace, self._progress, self._clock = batteries, pace, progress, clock

    def receive(self, report: Report) -> list[Agv]:
        """Take in a report. Returns the AGVs that may now have something new to do."""
        roster = self._roster
        if (agv := roster.agvs.get(report.agv)) is None:
            return []
        if roster.is_late(agv, report):
            return [agv] if roster.note_twin(agv, report) else []
        before, attached = agv.report, self._book.holding.get(agv.name)
        calm = agv.trusted and not agv.stopped and agv.boot == report.boot_id
        roster.believe(agv, report)
        concerned = []
        if not (calm and before and before[_NEWS:] == report[_NEWS:]):  # no mere heartbeat
            concerned = roster.named(attached.run.crew) if attached else [agv]
            self._locate(agv, report, before)
            self._settle(agv, report, before)
            if attached:
                self._progress.confirm_step(*attached)
        roster.repeat_if_lost(agv, report)
        return concerned

    def _locate(self, agv: Agv, report: Report, before: Report | None) -> None:
        if agv.name in self._roster.carriers:
            self._floor.locate(agv, report, before)
        if report.station != agv.station and self._floor.is_usable(report.station, agv):
            if agv.command or agv.name in self._book.holding:
                agv.reach(report.station)
            else:
                self._roster.find_at(agv, report.station)

    def _settle(self, agv: Agv, report: Report, before: Report | None) -> None:
        if (command := agv.command) is None:
            return
        if agv.orphaned:
            self._settle_after_reboot(agv, report, command)
            return
        if command.blocks:
            if drives := self._floor.driven(agv, report, before):
                self._learn(agv, [drive.move for drive in drives])
                self._note_drives(agv, drives)
                self._roster.go_on(agv, len(drives))
        elif command.id == report.last_completed_id:
            if agv.charging:
                self._batteries.has_ended(agv, failed=False)
            elif agv.name in self._book.holding or shows_result(report, command):
                self._learn(agv, [command])
                self._complete(agv, command)
        if report.status is AgvStatus.FAILED:
            self._note_failure(agv, report)

    def _settle_after_reboot(self, agv: Agv, report: Report, command: Command) -> None:
        """No word of the command will come, so the AGV's physical state must tell.

        If it did not happen, it is released anew. A carrier between stations keeps its MOVE, to
        know where to go.
        """
        if not agv.idle:
            return
        if agv.charging or command.blocks:
            self._roster.withdraw(agv)
        elif shows_result(report, command):
            self._complete(agv, command)
        elif report.station or agv.name in self._book.holding:
            self._roster.withdraw(agv)

    def _complete(self, agv: Agv, command: Command) -> None:
        self._roster.withdraw(agv)
        agv.end_move()
        if (attached := self._book.holding.get(agv.name)) is None:
            passed = [at.name for at in command.path if at.name] or [
                command.origin,
                command.station,
            ]
            metres = sum(self._floor.plant.site.distance(*leg) for leg in pairwise(passed))
            agv.note_approach(command, metres)
        elif command.station == attached.job.goal(attached.run):  # or it was redirected
            attached.run.count_as_done(agv.name)
            for lagging in self._health.unconfirmed(*attached):
                lagging.doubt()  # its sensors may be a report behind

    def _note_drives(self, agv: Agv, drives: Sequence[Drive]) -> None:
        attached = self._book.holding.get(agv.name)
        for move, metres in drives:
            if attached:
                attached.run.add_metres(metres)
            else:
                agv.note_approach(move, metres)

    def _learn(self, agv: Agv, commands: Sequence[Command]) -> None:
        """A wait for traffic is no part of any command, and one that met a fault is left out."""
        if agv.undisturbed:
            took = self._clock.uptime.clock - agv.released.clock
            self._pace.learn(commands[0].type, sum(c.planned_duration for c in commands), took)

    def _note_failure(self, agv: Agv, report: Report) -> None:
        command = next((c for c in agv.commands if c.id == report.current_command_id), None)
        if command is None:
            return
        if agv.charging:
            self._batteries.has_ended(agv, failed=True)
        self._roster.note_failure(agv)
        if attached := self._book.holding.get(agv.name):
            cause = report.error or "no reason given"
            attached.run.set_failure(f"{command.type.name} failed on {agv.name}: {cause}")
