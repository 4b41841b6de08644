"""When each carrier charges, and where.

One that is short of charge, or would soon have to queue, commits to a stint: the schedule counts it
as free only after that. One with time to spare tops up, and leaves when its next task is due.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Protocol

from ahasp_planner.execution.clock import START, Clock
from ahasp_planner.execution.effects import Code, Command, CommandType
from ahasp_planner.execution.events import Instant, Level
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.floor.closures import CLOSED_LENGTH
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.store.entries import Basis, Entry, Store
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.execution.waiting import Wait
from ahasp_planner.model import Charging, Free, Problem, Task, Timing

BATTERY = "battery"
MARGIN = 1.25  # on a task's driving, for detours and bad days
STINT = 0.2  # what a carrier that must charge takes on, beyond its next task's need
TOP_UP = 0.15  # what must be missing for a trip to the charger to be worth it
NEEDIER = 0.25  # how much lower a carrier must be to take another's turn at topping up
LEAST_SLACK = 60.0  # seconds on the charger
FULL = 0.99
NEARLY_FULL = 0.95  # from here on a battery may take no more
OWN_LIMIT = 0.75  # from here on a robot may end its charging by itself
LEAST_GAIN = 0.005  # ... within the time in which a charger should give ten times that
SECOND_CHANCE = 1800.0  # seconds until a dead charger is tried again


class Outlook(Protocol):
    """What charging needs to know of the schedule."""

    @property
    def stale(self) -> bool: ...
    @property
    def plant(self) -> Problem: ...
    def next_task(self, name: str) -> tuple[Task, Timing] | None: ...


@dataclass(eq=False)
class Battery(Entry):
    quiet = frozenset({"level", "gained"})

    level: float | None = None
    full_at: float = 1.0  # the level at which it stops charging by itself
    charge_to: float = 0.0  # it takes no task before it has this level
    charger: str = ""  # the one that it is bound for, or stands on
    gained: tuple[Instant, float] = field(default=(START, 0.0), init=False)  # its level last rose


@dataclass(eq=False)
class Chargers(Entry):
    dead_chargers: dict[str, float] = field(default_factory=dict)  # since when


class Batteries:
    def __init__(
        self,
        store: Store,
        book: Book,
        roster: Roster,
        floor: Floor,
        clock: Clock,
        settings: Settings,
    ) -> None:
        self._store, self._book, self._roster = store, book, roster
        self._floor, self._clock, self._settings = floor, clock, settings
        self._rules = floor.plant.charging
        self._names = self._rules.chargers if self._rules else ()
        self._of = {name: store.get((BATTERY, name), Battery) for name in roster.agvs}
        self._chargers = store.get(("planner", "chargers"), Chargers)
        self._keep_dead({k: at for k, at in self.dead_chargers.items() if k in self._names})
        self.too_far: frozenset[str] = (
            frozenset()
        )  # the tasks that a full battery is not enough for
        self._distances = Basis()
        for name, battery in self._of.items():
            battery.gained = START, battery.level or 0.0
            if not self._rules or battery.charger not in ("", *self._names):
                battery.charge_to = 0.0
                self._leave(roster.agvs[name])

    @property
    def version(self) -> int:
        return self._store.version(BATTERY, "charge_to", "charger")

    @property
    def dead_chargers(self) -> dict[str, float]:
        return self._chargers.dead_chargers

    def level(self, agv: Agv) -> float | None:
        return self._of[agv.name].level

    def charger(self, agv: Agv) -> str:
        return self._of[agv.name].charger

    def hear(self, reading: Level) -> None:
        if (battery := self._of.get(reading.agv)) and 0 <= reading.level <= 1:
            battery.level, battery.full_at = reading.level, max(battery.full_at, reading.level)

    def step_back(self, seconds: float) -> None:
        self._keep_dead({name: at - seconds for name, at in self.dead_chargers.items()})

    def forgive(self, charger: str) -> None:
        self._keep_dead({name: at for name, at in self.dead_chargers.items() if name != charger})

    def warnings(self) -> list[str]:
        return [f"the charger {name} gives no charge" for name in self.dead_chargers]

    def low(self, agv: Agv) -> str:
        """Why the AGV's battery keeps it from work, with no end in sight."""
        battery = self._of[agv.name]
        if self._rules is None or (level := battery.level) is None:
            return ""
        if agv.name in self._roster.carriers:
            waits = battery.charge_to and not battery.charger
            return f"waits for a charger, at {level:.0%}" if waits else ""
        return f"is under the reserve, at {level:.0%}" if level < self._rules.reserve else ""

    def after_stint(self, agv: Agv, here: Free, plant: Problem) -> Free:
        """Where and when it is free, if it has committed to charge."""
        battery = self._of[agv.name]
        if not (battery.charge_to and battery.charger and self._rules):
            return here
        drive = plant.site.travel_time(here.station, battery.charger, plant.fleet.speed)
        missing = battery.charge_to - (battery.level or 0.0) + drive / self._rules.runtime
        return Free(battery.charger, here.time + drive + missing * self._rules.charge_time)

    def shortfall(self, agv: Agv, outlook: Outlook) -> Wait | None:
        """But for an errand, it must have enough for its next task and the way to charge."""
        rules, battery = self._rules, self._of[agv.name]
        if rules is None or battery.level is None or battery.charger or agv.sent_to:
            return None
        need = self._need(rules, agv, outlook)
        if need and battery.level - need < rules.reserve:
            return Wait(f"waits for {agv.name} to charge", Code.BATTERY_LOW)
        return None

    def begin(self, agv: Agv) -> None:
        """CHARGE, for a free carrier that stands on its charger."""
        battery = self._of[agv.name]
        assert self._rules and battery.level is not None
        seconds, where = (1 - battery.level) * self._rules.charge_time, (battery.charger,) * 2
        self._roster.command(agv, Command(0, CommandType.CHARGE, "", "", *where, 0.0, seconds))
        battery.gained = self._clock.uptime, battery.level

    def has_ended(self, agv: Agv, failed: bool) -> None:
        """It has stopped charging by itself: it is as full as it gets, or it got nothing."""
        battery = self._of[agv.name]
        if battery.level is not None and battery.level >= OWN_LIMIT and not failed:
            battery.full_at, battery.charge_to = battery.level, 0.0
        else:
            self._keep_dead(self.dead_chargers | {battery.charger: self._clock.now})
        self._leave(agv)

    def review(self, agvs: list[Agv], outlook: Outlook) -> None:
        """Bring these carriers' commitments and chargers up to date."""
        if (rules := self._rules) is None:
            return
        if self._distances.renew(self._book.endings, self._book.edits, self._floor.regions):
            self.too_far = frozenset()  # the shuttles stand elsewhere, or a detour may have ended
        for agv in (agv for agv in agvs if agv.name in self._roster.carriers):
            battery = self._of[agv.name]
            level, busy = battery.level, agv.name in self._book.holding
            if level is None or busy or agv.stopped or agv.sent_to:
                self._leave(agv)
                continue
            if level >= battery.charge_to:
                battery.charge_to = self.commitment(rules, agv, level, outlook)
            if agv.charging:
                self._watch(rules, agv, level)
            if battery.charger and self._is_over(agv, level, outlook):
                self._leave(agv)
            if not battery.charger and (battery.charge_to or self.slack(agv, level, outlook)):
                self._claim(agv, level, outlook)

    def commitment(self, rules: Charging, agv: Agv, level: float, outlook: Outlook) -> float:
        """The level that the carrier must have before its next task, or 0 if it may go on."""
        battery, need = self._of[agv.name], self._need(rules, agv, outlook)
        least, full = rules.reserve + need, min(battery.full_at, FULL)
        if level >= full - 0.01:
            if level < least and (coming := outlook.next_task(agv.name)):
                self.too_far |= {coming[0].id}
            return 0.0
        if level < least or (not battery.charger and self._would_queue(rules, level, need)):
            return min(full, max(level, least) + STINT)
        return 0.0

    def slack(self, agv: Agv, level: float, outlook: Outlook) -> bool:
        """Whether the carrier has the need and the time to top up."""
        if level > self._of[agv.name].full_at - TOP_UP or outlook.stale:
            return False
        if (coming := outlook.next_task(agv.name)) is None:
            return True
        way = 2 * min(self._drive(self._floor.station(agv), to, outlook) for to in self._names)
        return coming[1].depart - self._clock.now > way + LEAST_SLACK

    def _would_queue(self, rules: Charging, level: float, need: float) -> bool:
        """The lowest goes early if, served lowest first, some carrier would have to wait."""
        count = sum(name not in self.dead_chargers for name in rules.chargers)
        carriers = [(agv, self._of[name]) for name, agv in self._roster.carriers.items()]
        taken = sum(bool(its.charger and its.charge_to) for _, its in carriers)
        fit = (its for agv, its in carriers if agv.available and not (agv.stopped or agv.sent_to))
        levels = sorted(its.level for its in fit if its.level is not None and not its.charge_to)
        if taken >= count or level not in levels[: count - taken]:
            return False
        drain = STINT * rules.charge_time / rules.runtime  # of a carrier at work, in one stint
        turns = (((rank + taken) // count, at) for rank, at in enumerate(levels))
        return any(turn and at - turn * drain < rules.reserve + 2 * need for turn, at in turns)

    def _need(self, rules: Charging, agv: Agv, outlook: Outlook) -> float:
        """The share that the next task takes, and then parking and the way to charge."""
        if (coming := outlook.next_task(agv.name)) is None:
            return 0.0
        (task, timing), fleet = coming, outlook.plant.fleet
        stops = self._floor.station(agv), timing.meeting, task.source, task.destination
        seconds = fleet.attach_time + fleet.load_time + fleet.detach_time
        seconds += sum(self._drive(start, end, outlook) for start, end in pairwise(stops))
        seconds += 2 * max(self._drive(task.destination, to, outlook) for to in self._names)
        return MARGIN * seconds / rules.runtime

    def _drive(self, start: str, end: str, outlook: Outlook) -> float:
        """Seconds, round all obstacles, or by the usual way if there is none round them."""
        site = self._floor.regions.detours
        if self._floor.regions.obstacles and site.distance(start, end) >= CLOSED_LENGTH:
            site = self._floor.plant.site
        return site.travel_time(start, end, outlook.plant.fleet.speed)

    def _is_over(self, agv: Agv, level: float, outlook: Outlook) -> bool:
        battery = self._of[agv.name]
        if level >= FULL or not self._is_usable(agv, battery.charger):
            return True
        if battery.charge_to or (coming := outlook.next_task(agv.name)) is None:
            return False
        return self._has_come(coming[1].depart)

    def _is_usable(self, agv: Agv, charger: str) -> bool:
        if charger in self.dead_chargers:
            if not self._has_come(self.dead_chargers[charger] + SECOND_CHANCE):
                return False
            self.forgive(charger)
        return self._floor.station(agv) == charger or self._floor.can_drive(agv, charger)

    def _claim(self, agv: Agv, level: float, outlook: Outlook) -> None:
        """Take the nearest free charger, or else the one whose carrier needs it least."""
        users = {its.charger: name for name, its in self._of.items() if its.charger}
        battery, here, offers = self._of[agv.name], self._floor.station(agv), []
        for charger in self._names:
            user = self._of.get(users.get(charger, ""))
            its_level = (user.level or 0.0) if user else 2.0
            gives_way = not user or (
                not user.charge_to and (battery.charge_to or its_level > level + NEEDIER)
            )
            if gives_way and self._is_usable(agv, charger):
                offers.append((-its_level, self._drive(here, charger, outlook), charger))
        if offers:
            battery.charger = min(offers)[2]
            if battery.charger in users:
                self._leave(self._roster.agvs[users[battery.charger]])

    def _watch(self, rules: Charging, agv: Agv, level: float) -> None:
        """Notice a charger that gives nothing."""
        battery = self._of[agv.name]
        since, then = battery.gained
        patience = max(10 * LEAST_GAIN * rules.charge_time, self._settings.overdue_grace)
        if level >= then + LEAST_GAIN:
            battery.gained = self._clock.uptime, level
        elif self._clock.timed_out(since, patience):
            self.has_ended(agv, failed=level < NEARLY_FULL)
            return
        stint = (battery.charge_to - level) * rules.charge_time if battery.charge_to else patience
        self._clock.wake(self._clock.now + max(1.0, min(patience, stint)))

    def _has_come(self, time: float) -> bool:
        if not (has_come := self._clock.has_come(time)):
            self._clock.wake(time)
        return has_come

    def _leave(self, agv: Agv) -> None:
        if agv.charging:
            self._roster.withdraw(agv)
        self._of[agv.name].charger = ""

    def _keep_dead(self, chargers: dict[str, float]) -> None:
        self._chargers.dead_chargers = chargers
