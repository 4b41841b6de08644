"""All AGVs: which of their reports count, and the commands that are open for them."""

from collections.abc import Iterable
from dataclasses import dataclass

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Command
from ahasp_planner.execution.events import AgvStatus, Report
from ahasp_planner.execution.fleet.agv import Agv, Twin
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.store.entries import Entry, Store
from ahasp_planner.model import Problem

AGV = "agv"
OLD_BOOTS_KEPT = 16
MAX_FOREIGN_ID = 2**63  # no planner gets this far, and ids above it would leave too little room


@dataclass(eq=False)
class Counters(Entry):
    next_id: int = 1
    paused: bool = False
    evacuation: str = ""  # its reason, while it lasts


class Roster:
    def __init__(
        self, plant: Problem, store: Store, clock: Clock, settings: Settings, first_id: int
    ) -> None:
        self._store, self._clock, self._settings = store, clock, settings
        self._counters = store.get(("planner", "counters"), Counters)
        self._counters.next_id = max(self._counters.next_id, first_id)
        self._surprises = 0
        self.agvs = {
            name: store.get((AGV, name), Agv, name, free.station)
            for name, free in plant.starts.items()
        }
        for name, agv in self.agvs.items():
            if agv.report is None:  # the plant file's guess, which may have changed
                agv.station = plant.starts[name].station
        self.carriers = {name: self.agvs[name] for name in plant.fleet.carriers}
        self.shuttles = {name: self.agvs[name] for name in plant.fleet.shuttles}

    @property
    def version(self) -> int:
        """It counts what no plan foresees: faults, errands, AGVs moved by hand, and pauses."""
        return self._store.version(AGV, "stopped", "sent_to") + self._surprises

    @property
    def highest_id(self) -> int:
        return self._counters.next_id - 1

    @property
    def paused(self) -> bool:
        return self._counters.paused

    @property
    def evacuating(self) -> str:
        """Why, or nothing."""
        return self._counters.evacuation

    def pause(self, paused: bool) -> None:
        """To resume ends an evacuation too."""
        self._surprises += bool(self.paused or self.evacuating) and not paused
        self._counters.paused = paused
        self._counters.evacuation = self.evacuating if paused else ""

    def evacuate(self, reason: str) -> None:
        """It ends an earlier pause, but a repeat ends no later one."""
        if not self.evacuating:
            self._counters.paused, self._counters.evacuation = False, reason
            self._surprises += 1

    def new_id(self) -> int:
        self._counters.next_id += 1
        return self.highest_id

    def named(self, names: Iterable[str]) -> list[Agv]:
        return [self.agvs[name] for name in names]

    def is_silent(self, agv: Agv) -> bool:
        return self._clock.timed_out(agv.heard)

    def is_late(self, agv: Agv, report: Report) -> bool:
        if agv.report and agv.boot == report.boot_id:
            return report.sequence <= agv.report.sequence
        last = dict(agv.old_boots).get(report.boot_id)
        # If an old boot goes on while the "new" one is silent, a late message has fooled us.
        return last is not None and not (report.sequence > last and self.is_silent(agv))

    def note_twin(self, agv: Agv, late: Report) -> bool:
        """Whether this report of an old boot proves that two adapters run under one name."""
        last = dict(agv.old_boots).get(late.boot_id)
        twin = agv.twin if agv.twin and not self._clock.timed_out(agv.twin.heard) else None
        if twin and twin.report.boot_id == late.boot_id:
            last = twin.report.sequence
        if last is None or late.sequence <= last:
            return False
        proven = bool(twin and (twin.proven or agv.heard.steady >= twin.heard.steady))
        agv.twin = Twin(late, self._clock.uptime, proven)
        return proven

    def believe(self, agv: Agv, report: Report) -> None:
        if agv.boot != report.boot_id:
            self._take_boot(agv, report)
        agv.report, agv.heard, agv.trusted = report, self._clock.uptime, True
        if claimed := self.agvs.get(report.attached_to):
            claimed.claimed_by = agv.name

    def find_at(self, agv: Agv, station: str) -> None:
        """Somebody has moved it."""
        agv.station = station
        self._surprises += 1

    def command(self, agv: Agv, command: Command) -> None:
        """Release a command under a new id, after those that are open."""
        assert agv.boot is not None
        command = command._replace(id=self.new_id(), planned_start=self._clock.now)
        agv.sent = self._clock.uptime
        if agv.command:
            agv.queued += (command,)
            return
        agv.command, agv.command_boot, agv.released = command, agv.boot, self._clock.uptime
        agv.undisturbed = self._clock.now > 0  # see `Clock.set`
        if agv.moving and not command.blocks:
            agv.last_move = command

    def go_on(self, agv: Agv, completed: int) -> None:
        """It has completed so many of its commands, and starts the next."""
        rest = agv.commands[completed:]
        agv.command, agv.queued = next(iter(rest), None), rest[1:]
        agv.released = agv.sent = self._clock.uptime
        agv.undisturbed = True

    def withdraw(self, agv: Agv) -> None:
        """All of its open commands."""
        if agv.command and agv.charging:
            agv.ended_charge, agv.released = agv.command.id, self._clock.uptime
        agv.command, agv.queued, agv.sent = None, (), self._clock.uptime

    def note_failure(self, agv: Agv) -> None:
        self.withdraw(agv)
        agv.waived_id = 0

    def give_another_chance(self, agv: Agv) -> None:
        """Overlook a failure. A command that may still run keeps its id, so it cannot run twice."""
        agv.waived_id = self.highest_id
        if agv.report and agv.command and agv.command.id == agv.report.last_completed_id:
            self.withdraw(agv)
        agv.released = self._clock.uptime
        self._repeat(agv)

    def repeat_if_lost(self, agv: Agv, report: Report) -> None:
        """The AGV may have missed its command, or that a failed one or a CHARGE was withdrawn."""
        running = report.current_command_id
        withdrawn = running and (report.status is AgvStatus.FAILED or running == agv.ended_charge)
        behind = (agv.command and agv.idle) or withdrawn
        if behind and self._clock.uptime.steady - agv.sent.steady > self._settings.resend_after:
            self._repeat(agv)

    def _repeat(self, agv: Agv) -> None:
        agv.repeats, agv.sent, agv.undisturbed = agv.repeats + 1, self._clock.uptime, False

    def _take_boot(self, agv: Agv, report: Report) -> None:
        if report.boot_id in dict(agv.old_boots):  # it was a late message that had it elsewhere
            agv.astray = ""
        if before := agv.report:
            others = [boot for boot in agv.old_boots if boot[0] != report.boot_id]
            agv.old_boots = (*others, (before.boot_id, before.sequence))[-OLD_BOOTS_KEPT:]
        agv.boot, agv.twin, agv.sent = report.boot_id, None, self._clock.uptime
        # With the journal lost and the wall clock wrong, the AGV may know higher ids than ours.
        known = max(report.current_command_id, report.last_completed_id)
        if self.highest_id < known < MAX_FOREIGN_ID:
            self._counters.next_id = known + 1
