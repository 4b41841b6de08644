"""Each AGV's battery: its level, how a charge goes, and what the other parts need to know of it."""

import math
from dataclasses import dataclass

from ahasp_planner.execution.charging.blame import SECOND_CHANCE, Blame
from ahasp_planner.execution.charging.gauge import (
    BLIND_FULL,
    OWN_LIMIT,
    RECOVERY,
    Gauge,
    Load,
    Memory,
)
from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Command, CommandType
from ahasp_planner.execution.events import Instant, Level
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.store.entries import Entry, Store
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.model import Charging, Free, Problem

BATTERY = "battery"
FULL = 0.99
LOWEST_LIMIT = 0.5  # from here on, a battery that has taken some and takes no more is full
LEAST_GAIN = 0.005
CLEAR_GAIN = 0.03  # more than a gauge flickers by
PATIENCE = 0.05  # what a charger should give, beside two steps of the gauge, before a gain is due
LEAST_PATIENCE = 60.0  # seconds
SETTLING = 60.0  # seconds after a charge until the gauge shows what the battery holds
NOTED_EVERY = 0.03  # the journal's level is at most this far from the estimate


@dataclass(eq=False)
class Battery(Entry):
    level: float | None = None
    gauge: Memory | None = None
    full_at: float = 1.0  # the level at which it took no more
    full_since: float = 0.0  # when that was seen
    charge_to: float = 0.0  # it takes no task before it has this level
    charger: str = ""  # the one that it is bound for, or stands on
    ordered: str | None = None  # an operator wants it full: at this charger, or "" for any


@dataclass
class Session:
    """A CHARGE, as the gauge has seen it."""

    charger: str
    began: float
    rose: Instant  # when the reading last did
    first: float
    best: float
    gained: bool = False


class Batteries:
    """With no `charging` section, the levels are only shown."""

    def __init__(
        self, plant: Problem, store: Store, book: Book, roster: Roster, clock: Clock
    ) -> None:
        self._store, self._book, self._roster, self._clock = store, book, roster, clock
        self.chargers = plant.charging.chargers if plant.charging else ()
        self.rules = plant.charging or Charging(("",))
        self.blame = Blame(store, clock, self.chargers)
        self.of = {name: store.get((BATTERY, name), Battery) for name in roster.agvs}
        rules = dict.fromkeys(roster.carriers, plant.charging)
        self.gauges = {
            name: Gauge(clock, rules.get(name), its.level, its.gauge)
            for name, its in self.of.items()
        }
        self._sessions: dict[str, Session] = {}
        self._filled: dict[str, float] = {}  # when each was last taken to be full
        self._held: dict[str, float] = {}  # the level that it really had a while after that
        for name, its in self.of.items():
            named = {its.charger, its.ordered or ""} - {""}
            if not (self.chargers and name in roster.carriers and named <= {*self.chargers}):
                self.dismiss(roster.agvs[name])

    @property
    def version(self) -> int:
        return self._store.version(BATTERY, "charge_to", "charger")

    def level(self, agv: Agv) -> float | None:
        return self.gauges[agv.name].level

    def charger(self, agv: Agv) -> str:
        return self.of[agv.name].charger

    def full(self, agv: Agv, lately: bool = True) -> float:
        """The most that it can be charged to. An old limit may have been the charger's fault."""
        battery = self.of[agv.name]
        expired = lately and self._clock.has_come(battery.full_since + SECOND_CHANCE)
        most = BLIND_FULL if self.gauges[agv.name].fault else FULL
        return most if expired else min(most, battery.full_at)

    def worth_filling_to(self, agv: Agv) -> float:
        """What topping up would bring it to. A gauge may flatter while it is on the charger."""
        held = 0.0 if agv.name in self._filled else self._held.get(agv.name, FULL)
        return min(self.full(agv, lately=False), held)

    def after_stint(self, agv: Agv, here: Free, plant: Problem) -> Free:
        """Where and when it is free, if it has committed to charge."""
        battery, rules = self.of[agv.name], self.rules
        if not (battery.charge_to and battery.charger):
            return here
        drive = plant.travel.time(here.station, battery.charger)
        missing = battery.charge_to - (self.level(agv) or 0.0) + drive / rules.runtime
        return Free(battery.charger, here.time + drive + max(0.0, missing) * rules.charge_time)

    def warnings(self) -> list[str]:
        found = self.blame.warnings()
        for name, gauge in self.gauges.items():
            if gauge.fault and not self._roster.is_silent(self._roster.agvs[name]):
                found.append(f"the battery gauge of {name} {gauge.fault}: see to it")
        return found

    def hear(self, reading: Level) -> None:
        if gauge := self.gauges.get(reading.agv):
            gauge.hear(reading.level)

    def step_back(self, seconds: float) -> None:
        self.blame.step_back(seconds)
        for battery in self.of.values():
            battery.full_since -= seconds

    def begin(self, agv: Agv) -> None:
        """CHARGE, for a free carrier that stands on its charger, once the last one has let go."""
        charger = self.charger(agv)
        for other in self._roster.carriers.values():
            running = other.report.current_command_id if other.report and not other.stopped else 0
            if other.station == charger and 0 < running == other.ended_charge:
                return
        seconds = (1 - (self.level(agv) or 0.0)) * self.rules.charge_time
        self._roster.command(
            agv, Command(0, CommandType.CHARGE, "", "", charger, charger, 0.0, seconds)
        )
        self._open_session(agv)

    def has_ended(self, agv: Agv, failed: bool) -> None:
        """It has stopped charging by itself: it is as full as it gets, or it got nothing."""
        battery, gauge = self.of[agv.name], self.gauges[agv.name]
        gained = agv.name in self._sessions and self._sessions[agv.name].gained
        enough = gauge.reading >= (LOWEST_LIMIT if gained else OWN_LIMIT) - LEAST_GAIN
        if failed or not (enough or gauge.fault):
            self.blame.note_miss(agv.name, battery.charger)
            if battery.ordered or not self.blame.options(agv.name):  # it works while it can
                self.dismiss(agv)
            self.leave(agv)
            return
        gauge.assume_full()
        if not gauge.fault:
            battery.full_at, battery.full_since = gauge.reading, self._clock.now
        self.dismiss(agv)

    def leave(self, agv: Agv) -> None:
        if agv.charging:
            self._roster.withdraw(agv)
            if (self.level(agv) or 0.0) >= self.full(agv):
                self._filled[agv.name] = self._clock.uptime.clock
        self.of[agv.name].charger = ""

    def dismiss(self, agv: Agv) -> None:
        """It need charge no more."""
        self.of[agv.name].charge_to, self.of[agv.name].ordered = 0.0, None
        self.leave(agv)

    def review(self, agvs: list[Agv]) -> None:
        """Bring these AGVs' levels up to date, and notice a charge that gives nothing."""
        self.blame.review()
        for agv in agvs:
            battery, gauge = self.of[agv.name], self.gauges[agv.name]
            gauge.run(self._load(agv))
            if gauge.level is None:
                continue
            moved = battery.level is None or abs(gauge.level - battery.level) > NOTED_EVERY
            if moved or not battery.gauge or bool(gauge.fault) != bool(battery.gauge.fault):
                battery.level, battery.gauge = gauge.level, gauge.memory
            if not gauge.fault and gauge.level > battery.full_at + NOTED_EVERY:
                battery.full_at = 1.0
            if self._clock.uptime.clock > self._filled.get(agv.name, math.inf) + SETTLING:
                del self._filled[agv.name]
                self._held[agv.name] = max(gauge.level, OWN_LIMIT)
            if gauge.take_disappointment() and (session := self._sessions.get(agv.name)):
                self.blame.note_miss(agv.name, session.charger)
            if agv.charging:
                self._watch(agv, gauge, self._sessions.get(agv.name) or self._open_session(agv))

    def _load(self, agv: Agv) -> Load:
        if agv.charging:
            return Load.DOCK if agv.idle else Load.CHARGE
        if agv.stopped or agv.name not in self._roster.carriers:
            return Load.REST
        attached = self._book.holding.get(agv.name)
        crew = self._roster.named(attached.run.crew) if attached else [agv]
        return Load.WORK if any(it.command and not it.idle for it in crew) else Load.REST

    def _open_session(self, agv: Agv) -> Session:
        uptime, reading = self._clock.uptime, self.gauges[agv.name].reading
        session = self._sessions[agv.name] = Session(
            self.charger(agv), uptime.clock, uptime, reading, reading
        )
        return session

    def _watch(self, agv: Agv, gauge: Gauge, session: Session) -> None:
        clock, charge_time = self._clock, self.rules.charge_time
        patience = max((2 * gauge.step + PATIENCE) * charge_time, LEAST_PATIENCE)
        if gauge.fault or clock.uptime.clock - session.began < RECOVERY:  # a rise proves nothing
            session.rose, session.first, session.best = clock.uptime, gauge.reading, gauge.reading
        elif gauge.reading >= session.best + LEAST_GAIN:
            session.rose, session.best = clock.uptime, gauge.reading
            if session.best >= session.first + CLEAR_GAIN:
                session.gained = True
                self.blame.note_gain(agv.name, session.charger)
        elif clock.timed_out(session.rose, patience) and gauge.would_show(session.rose, patience):
            self.has_ended(agv, failed=False)
            return
        stint = (self.of[agv.name].charge_to - (gauge.level or 0.0)) * charge_time
        clock.wake(clock.now + (min(max(1.0, stint), patience) if stint > 0 else patience))
