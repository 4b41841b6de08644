"""What the coordinator knows of an AGV."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ahasp_planner.execution.clock import START
from ahasp_planner.execution.effects import Code, Command, CommandType, Reason
from ahasp_planner.execution.events import AgvStatus, Instant, Report
from ahasp_planner.execution.store.entries import Entry

UNHEARD = Reason(Code.AGV_SILENT, "has not reported yet")


class Approach(NamedTuple):
    """A carrier's empty travel since its last task. It counts towards the next one."""

    task_id: str
    origin: str
    depart: float
    distance: float


class Twin(NamedTuple):
    """The latest report of a boot that goes on, though another has taken its place."""

    report: Report
    heard: Instant
    proven: bool  # it has taken turns with the other, so it is no mere late message


@dataclass(eq=False)
class Agv(Entry):
    """An AGV has one open `command` at most. Only a carrier that drives through has more."""

    quiet = frozenset({"report", "heard", "trusted", "undisturbed"})

    name: str
    station: str  # the last usable station that it is known to have stood at
    report: Report | None = None
    boot: int | None = None
    old_boots: tuple[tuple[int, int], ...] = ()  # id, and last sequence
    command: Command | None = None
    queued: tuple[Command, ...] = ()  # MOVEs that follow `command`
    command_boot: int = 0  # the boot that the command is addressed to
    last_move: Command | None = None  # a whole way, as in free flow, that it has not completed
    ended_charge: int = 0  # the id of its last withdrawn CHARGE
    waived_id: int = 0  # an operator has dealt with failed commands up to this one
    approach: Approach | None = None
    available: bool = True
    sent_to: str = ""
    astray: str = ""  # why it has no place on the lanes
    removed: bool = False
    takes_room: bool = False  # it is a shuttle of a plant with limited room

    trusted: bool = field(default=False, init=False)  # false until its next report
    claimed_by: str = field(default="", init=False)  # the last to say that it is attached to it
    twin: Twin | None = field(default=None, init=False)
    trouble: Reason | None = field(default=UNHEARD, init=False)  # its own, or its attached task's
    stopped: bool = field(default=True, init=False)  # it has trouble
    undisturbed: bool = field(default=False, init=False)  # since its command began
    heard: Instant = field(default=START, init=False)
    released: Instant = field(default=START, init=False)  # when its command could begin
    sent: Instant = field(default=START, init=False)
    repeats: int = field(default=0, init=False)  # how often its commands were to go out again

    @property
    def commands(self) -> tuple[Command, ...]:
        return (self.command, *self.queued) if self.command else ()

    @property
    def idle(self) -> bool:
        """It runs nothing, and has no failure that still counts."""
        if (report := self.report) and report.status is AgvStatus.FAILED:
            return 0 < report.current_command_id <= self.waived_id
        return report is not None and report.status is AgvStatus.IDLE

    @property
    def orphaned(self) -> bool:
        """It has rebooted since its open command was sent, and will never run that."""
        return self.command is not None and self.boot != self.command_boot

    @property
    def can_go(self) -> bool:
        return self.trusted and not self.stopped and self.idle

    @property
    def moving(self) -> bool:
        return self.command is not None and self.command.type is CommandType.MOVE

    @property
    def charging(self) -> bool:
        return self.command is not None and self.command.type is CommandType.CHARGE

    @property
    def set_out_for(self) -> str:
        """The task that it has a command for, or has driven towards."""
        trip = self.command or self.approach
        return trip.task_id if trip else ""

    def doubt(self) -> None:
        """Its last report may be out of date, so the next one decides."""
        self.trusted = False

    def disturb(self) -> None:
        """The time that its command takes says nothing of the pace."""
        self.undisturbed = False

    def reach(self, station: str) -> None:
        self.station = station

    def end_move(self) -> None:
        self.last_move = None

    def note_approach(self, move: Command, metres: float) -> None:
        origin = move.origin or self.station
        so_far = self.approach or Approach("", origin, move.planned_start, 0.0)
        depart = so_far.depart if so_far.task_id else move.planned_start
        self.approach = Approach(move.task_id, so_far.origin, depart, so_far.distance + metres)

    def end_approach(self) -> Approach | None:
        approach, self.approach = self.approach, None
        return approach

    def count_for_room(self, counts: bool) -> None:
        self.takes_room = counts

    def set_available(self, available: bool) -> None:
        self.available = available

    def send_to(self, station: str) -> None:
        self.sent_to = station

    def set_place(self, astray: str = "", removed: bool = False) -> None:
        self.astray, self.removed = astray, removed
