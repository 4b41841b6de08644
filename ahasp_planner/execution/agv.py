"""What the coordinator knows of an AGV. Fields with `init=False` are not in the journal."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.execution.events import AgvStatus, Instant, Report
from ahasp_planner.execution.job import Job

START = Instant(0.0, 0.0)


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
class Agv:
    """An AGV has one open `command` at most. Only a carrier that drives through has more."""

    name: str
    station: str  # the last usable station that it is known to have stood at
    report: Report | None = None
    old_boots: list[tuple[int, int]] = field(default_factory=list)  # id, and last sequence
    command: Command | None = None
    command_boot: int = 0  # the boot that the command is addressed to
    available: bool = True
    waived_id: int = 0  # an operator has dealt with failed commands up to this one
    approach: Approach | None = None

    queued: list[Command] = field(default_factory=list)  # MOVEs that follow `command`
    last_move: Command | None = None  # without traffic, the MOVE that it has not completed
    astray: str = ""  # with traffic, why it has no place on the floor
    removed: bool = False
    sent_to: str = ""

    level: float | None = None  # of its battery
    full_at: float = 1.0  # the level at which it stops charging by itself
    charge_to: float = 0.0  # it takes no task before it has this level
    charger: str = ""  # the one that it is bound for, or stands on
    ended_charge: int = 0  # the id of its last withdrawn CHARGE

    job: Job | None = field(default=None, init=False)  # whose transition holds its token
    trusted: bool = field(default=False, init=False)  # false until its next report
    claimed_by: "Agv | None" = field(default=None, init=False)  # last said to be attached to it
    twin: Twin | None = field(default=None, init=False)
    unfit: str = field(default="has not reported yet", init=False)  # why it gets no new task
    stopped: bool = field(default=True, init=False)  # it cannot be sent anywhere
    undisturbed: bool = field(default=False, init=False)  # since its command began
    heard: Instant = field(default=START, init=False)
    released: Instant = field(default=START, init=False)  # when its command could begin
    sent: Instant = field(default=START, init=False)
    strayed: Instant = field(default=START, init=False)  # since when it has stood still, astray
    gained: tuple[Instant, float] = field(default=(START, 0.0), init=False)  # its level last rose

    @property
    def commands(self) -> list[Command]:
        return [self.command, *self.queued] if self.command else []

    @property
    def idle(self) -> bool:
        """It runs nothing, and has no failure that still counts."""
        match self.report:
            case Report(status=AgvStatus.FAILED, current_command_id=failed):
                return 0 < failed <= self.waived_id
            case report:
                return report is not None and report.status is AgvStatus.IDLE

    @property
    def orphaned(self) -> bool:
        """It has rebooted since its open command was sent, and will never run that."""
        return bool(self.command and self.report and self.report.boot_id != self.command_boot)

    @property
    def moving(self) -> bool:
        return bool(self.command and self.command.type is CommandType.MOVE)

    @property
    def charging(self) -> bool:
        return bool(self.command and self.command.type is CommandType.CHARGE)

    @property
    def errand(self) -> str:
        """The station where a carrier is to go and stay, if any."""
        return self.sent_to or self.charger
