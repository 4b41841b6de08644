"""When each carrier charges, and where.

One that is short of charge, or would soon have to queue, commits to a stint: the schedule counts it
as free only after that. One with time to spare tops up, and leaves when its next task is due.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from ahasp_planner.execution.charging.batteries import FULL, Batteries
from ahasp_planner.execution.charging.needs import MARGIN, NEARLY, Needs
from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Code, Reason
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.chambers import Chambers
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.floor.base import Floor
from ahasp_planner.execution.store.entries import Basis
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.execution.waiting import Wait
from ahasp_planner.model import Task, Timing

STINT = 0.2  # what a carrier that must charge takes on, beyond its next task's need
TOP_UP = 0.15  # what a trip to the charger and back must gain to be worth it
NEEDIER = 0.25  # how much lower a carrier must be to take another's turn at topping up
LOWER = 0.02  # likewise, if both must charge and the other has not set out
LEAST_SLACK = 60.0  # seconds on the charger
MOST_ROUNDS = 2  # of charging for one task while none advances; then the task gets a fixed pair
REACH = 1.1  # times the way to a charger must be in the battery


class Outlook(Protocol):
    """What charging needs to know of the schedule."""

    @property
    def stale(self) -> bool: ...
    def next_task(self, name: str) -> tuple[Task, Timing] | None: ...


class Need(NamedTuple):
    level: float  # the least with which the carrier may go on
    chargers: Sequence[str]  # those after which it can


class Policy:
    """`too_far` has the tasks that were beyond their carrier, each with a pair that can do it."""

    def __init__(
        self,
        book: Book,
        roster: Roster,
        floor: Floor,
        chambers: Chambers,
        batteries: Batteries,
        clock: Clock,
    ) -> None:
        self._book, self._roster, self._floor, self._chambers = book, roster, floor, chambers
        self._batteries, self._rules, self._clock = batteries, batteries.rules, clock
        self._needs = Needs(floor, batteries.rules)
        self._distances, self._pairs = Basis(), Basis()
        self.too_far: dict[str, tuple[str, ...]] = {}
        self._called_off: dict[str, float] = {}  # when a task last ended each one's topping up
        self._rounds = Counter[tuple[str, str]]()  # how often a task has sent a carrier to charge

    def low(self, agv: Agv) -> str:
        """Why the AGV's battery keeps it from work, with no end in sight."""
        battery, level = self._batteries.of[agv.name], self._batteries.level(agv)
        if level is None or not self._batteries.chargers:
            return ""
        if agv.name not in self._roster.carriers:
            return f"is under the reserve, at {level:.0%}" if level < self._rules.reserve else ""
        # One that is full waits only for the charger that its task needs, and so keeps that task.
        if battery.charger or level >= min(battery.charge_to, self._batteries.full(agv)):
            return ""
        options = [battery.ordered] if battery.ordered else self._batteries.blame.options(agv.name)
        if not options:
            return f"gets no charge at any charger, at {level:.0%}"
        verb = "waits for" if self._within_reach(agv, level, options) else "cannot get to"
        return f"{verb} {battery.ordered or 'a charger'}, at {level:.0%}"

    def stranded(self, agv: Agv) -> Reason | None:
        """One that gets no charge does not give way if it would run flat in the lanes."""
        blame, level = self._batteries.blame, self._batteries.level(agv)
        if not blame.misses or blame.options(agv.name) or level is None:
            return None
        if REACH * self._floor.drive_from_parking(agv) <= level * self._rules.runtime:
            return None
        return Reason(Code.BATTERY_LOW, "gets no charge, and has too little left to give way")

    def shortfall(self, agv: Agv, outlook: Outlook) -> Wait | None:
        """But for an errand, it must have enough for its next task and the way to charge."""
        gauge, coming = self._batteries.gauges[agv.name], outlook.next_task(agv.name)
        errand = self._batteries.charger(agv) or agv.sent_to
        if errand or not (coming and self._batteries.chargers) or gauge.level is None:
            return None
        if gauge.wary_level >= (least := self._need(agv, coming).level):
            return None
        words = "to charge" if gauge.level < least else "to report a steady battery level"
        return Wait(f"waits for {agv.name} {words}", Code.BATTERY_LOW, self._clock.now + 1)

    def order(self, agv: Agv, charger: str) -> str:
        """An operator wants it full. Returns why that cannot be, if it cannot."""
        battery, level = self._batteries.of[agv.name], self._batteries.level(agv)
        if level is None:
            return "reports no battery level, so nothing could end its charging"
        if not self._within_reach(agv, level, [charger] if charger else self._batteries.chargers):
            return f"cannot get to {charger or 'any charger'}, at {level:.0%}"
        if battery.ordered != charger:
            self._batteries.blame.forgive(agv.name)
            battery.ordered, battery.full_at = charger, 1.0
            if charger not in ("", battery.charger):
                self._batteries.leave(agv)
        return ""

    def review(self, agvs: list[Agv], outlook: Outlook) -> None:
        """Bring these carriers' commitments up to date. Then hand out chargers, lowest first."""
        batteries, carriers = self._batteries, self._roster.carriers
        if not batteries.chargers:
            return
        self._review_too_far()
        for agv in (agv for agv in agvs if agv.name in carriers):
            self._commit(agv, outlook)
        levels = {
            agv: self._free_level(agv) for agv in carriers.values() if not batteries.charger(agv)
        }
        wanting = [
            (-self._rank(agv), level, agv.name)
            for agv, level in levels.items()
            if level is not None
            if self._rank(agv) or (agv in agvs and self.has_slack(agv, level, outlook))
        ]
        for ahead, (_, level, name) in enumerate(sorted(wanting)):
            self._claim(carriers[name], level, ahead, outlook)

    def commitment(self, agv: Agv, level: float, outlook: Outlook) -> float:
        """The level that the carrier must have before its next task, or 0 if it may go on."""
        batteries, coming = self._batteries, outlook.next_task(agv.name)
        (least, chargers), full = self._need(agv, coming), batteries.full(agv)
        if level >= least:
            bound = batteries.charger(agv) or (coming and agv.set_out_for == coming[0].id)
            early = not bound and self._would_queue(level, least)
            options = batteries.blame.options(agv.name)
            if not (early and level < full - TOP_UP and self._within_reach(agv, level, options)):
                return 0.0
        elif coming and (not chargers or self._comes_round(coming[0], agv)):
            self.too_far = self.too_far | {coming[0].id: self._pair_for(coming[0])}
            return 0.0
        elif not coming and self._gain(agv, level, chargers) <= 0:
            return 0.0  # it would come back from the charger with less than it has
        return min(full, max(level, least) + STINT)

    def has_slack(self, agv: Agv, level: float, outlook: Outlook) -> bool:
        """Whether the carrier has the need and the time to top up."""
        if level > self._batteries.worth_filling_to(agv) - TOP_UP or outlook.stale:
            return False
        if self._clock.uptime.clock < self._called_off.get(agv.name, -math.inf) + LEAST_SLACK:
            return False  # plans that keep changing would start and end a charge each time
        if (coming := outlook.next_task(agv.name)) is None:
            return True
        options = self._batteries.blame.options(agv.name)
        way = 2 * self._needs.to_charger(self._floor.station(agv), options) * self._rules.runtime
        return coming[1].depart - self._clock.now > way + LEAST_SLACK

    def _comes_round(self, task: Task, agv: Agv) -> bool:
        """Plans hand a task on from a carrier that must charge for it, which can go on for ever."""
        self._rounds[task.id, agv.name] += not self._batteries.of[agv.name].charge_to
        return task.id not in self.too_far and self._rounds[task.id, agv.name] > MOST_ROUNDS

    def _free_level(self, agv: Agv) -> float | None:
        """None for a carrier that cannot be sent to charge now."""
        busy = agv.stopped or agv.sent_to or agv.name in self._book.holding
        return None if busy else self._batteries.level(agv)

    def _rank(self, agv: Agv) -> int:
        """An order goes before a need, and that before topping up."""
        battery = self._batteries.of[agv.name]
        return 2 if battery.ordered is not None else int(battery.charge_to > 0)

    def _commit(self, agv: Agv, outlook: Outlook) -> None:
        batteries, battery = self._batteries, self._batteries.of[agv.name]
        if agv.charging and agv.trouble and agv.trouble.code is Code.AGV_SILENT:
            return  # it charges on, and nobody else could have its place
        if (level := self._free_level(agv)) is None:
            batteries.leave(agv)
            return
        full = batteries.full(agv)
        if battery.ordered is not None and level < full:
            battery.charge_to = FULL
        elif level >= min(battery.charge_to, full):
            battery.ordered, battery.charge_to = None, self.commitment(agv, level, outlook)
        if not battery.charger:
            return
        coming = None if battery.charge_to else outlook.next_task(agv.name)
        is_due = coming and self._clock.has_come(coming[1].depart)
        if coming and not is_due:
            self._clock.wake(coming[1].depart)
        elif coming and agv.charging:
            self._called_off[agv.name] = self._clock.uptime.clock
        usable = battery.ordered or battery.charger in batteries.blame.options(agv.name)
        there = self._within_reach(agv, REACH * level, [battery.charger])
        if is_due or not (usable and there) or (agv.charging and level >= full):
            batteries.leave(agv)

    def _need(self, agv: Agv, coming: tuple[Task, Timing] | None) -> Need:
        needs, reserve, here = self._needs, self._rules.reserve, self._floor.station(agv)
        options = self._batteries.blame.options(agv.name)
        if coming is None:
            return Need(reserve + (1 + MARGIN) * needs.to_charger(here, options), options)
        task, meeting = coming[0], coming[1].meeting
        bare = needs.bare(here, meeting, task, options)
        spare = needs.spare(meeting, task, options, full := self._batteries.full(agv))
        suited = [name for name in spare if REACH * needs.drive(here, name) <= full]
        if agv.set_out_for == task.id:  # it had enough, and must not turn round at a flicker
            return Need(reserve / 2 + bare, suited)
        # What a battery cannot hold is left out of the cushion, so that it never stops the work.
        cushion = min(needs.cushion(bare, task, options), min(spare.values(), default=0.0) / 2)
        return Need(reserve + bare + cushion, suited)

    def _gain(self, agv: Agv, level: float, chargers: Sequence[str]) -> float:
        """What the carrier is better off if it fills up at the nearest of these, and comes back."""
        here, full = self._floor.station(agv), self._batteries.full(agv, lately=False)
        back = min((self._needs.drive(name, here) for name in chargers), default=0.0)
        return full + NEARLY - (1 + MARGIN) * back - level

    def _would_queue(self, level: float, least: float) -> bool:
        """The lowest goes early if, served lowest first, some carrier would have to wait."""
        batteries, rules = self._batteries, self._rules
        count = len(batteries.chargers) - len(batteries.blame.dead_chargers)
        carriers = [(agv, batteries.of[name]) for name, agv in self._roster.carriers.items()]
        taken = sum(bool(its.charger and its.charge_to) for _, its in carriers)
        fit = (agv for agv, its in carriers if agv.available and not (agv.stopped or its.charge_to))
        levels = sorted(at for at in map(batteries.level, fit) if at is not None)
        if taken >= count or level not in levels[: count - taken]:
            return False
        drain = STINT * rules.charge_time / rules.runtime  # of a carrier at work, in one stint
        turns = (((rank + taken) // count, at) for rank, at in enumerate(levels))
        return any(turn and at - turn * drain < 2 * least - rules.reserve for turn, at in turns)

    def _within_reach(self, agv: Agv, level: float, chargers: Sequence[str]) -> list[str]:
        """Nearest first. One that may get nothing there must not be stranded on its way back."""
        here, drive = self._floor.station(agv), self._needs.drive
        open_ = (name for name in chargers if name == here or self._floor.can_drive(agv, name))
        back = (1 + MARGIN) * self._batteries.blame.is_suspect(agv.name)
        near = (n for n in open_ if REACH * drive(here, n) + back * drive(n, here) <= level)
        return sorted(near, key=lambda name: drive(here, name))

    def _claim(self, agv: Agv, level: float, ahead: int, outlook: Outlook) -> None:
        """Take the nearest free charger, or else one whose carrier needs it less."""
        users = {its.charger: name for name, its in self._batteries.of.items() if its.charger}
        offers = []
        for charger in self._choices(agv, level, ahead, outlook):
            user = self._roster.agvs.get(users.get(charger, ""))
            if user is None or self._gives_way(user, agv, level):
                offers.append((charger, user))
        if offers:
            charger, user = min(offers, key=lambda offer: offer[1] is not None)
            if user:
                self._batteries.leave(user)
            self._batteries.of[agv.name].charger = charger

    def _choices(self, agv: Agv, level: float, ahead: int, outlook: Outlook) -> Iterator[str]:
        """The nearest charger that suits, and farther ones if the way is better than the wait."""
        batteries, here, drive = self._batteries, self._floor.station(agv), self._needs.drive
        options, ordered = batteries.blame.options(agv.name), batteries.of[agv.name].ordered
        if ordered or not self._rank(agv):
            worth_it = (name for name in options if self._gain(agv, level, [name]) >= TOP_UP)
            yield from self._within_reach(agv, level, [ordered] if ordered else list(worth_it))
            return
        suited = self._need(agv, outlook.next_task(agv.name)).chargers
        near = self._within_reach(agv, level, [name for name in suited if name in options])
        if not near and level < batteries.full(agv) - TOP_UP:
            near = self._within_reach(agv, level, options)
        wait = (ahead + 1) * STINT * self._rules.charge_time / self._rules.runtime
        yield from (name for name in near if 2 * (drive(here, name) - drive(here, near[0])) <= wait)

    def _gives_way(self, user: Agv, agv: Agv, level: float) -> bool:
        its_rank, lead = self._rank(user), (self._batteries.level(user) or 0.0) - level
        if not its_rank:
            return self._rank(agv) > 0 or lead > NEEDIER
        if lead < 0 and level + lead < self._rules.reserve:  # not even for an operator's order
            return False
        return not user.command and (self._rank(agv), lead) > (its_rank, LOWER)

    def _review_too_far(self) -> None:
        """They get another chance when the ways or the batteries change, or else another pair."""
        batteries, book, carriers = self._batteries, self._book, self._roster.carriers.values()
        fulls = [batteries.full(agv) for agv in carriers]
        if self._distances.renew(self._floor.regions, batteries.blame.misses, fulls):
            self.too_far = {}
        elif self._pairs.renew(book.endings, book.edits, len(book.holding), self._roster.version):
            jobs = filter(None, map(book.open.get, self.too_far))
            self.too_far = {job.task.id: self._pair_for(job.task) for job in jobs if not job.run}
            self._rounds.clear()

    def _pair_for(self, task: Task) -> tuple[str, ...]:
        """The carrier and the shuttle that have most to spare for the task, if any have enough."""
        batteries = self._batteries
        found: list[tuple[float, tuple[str, ...]]] = [(-1.0, ())]
        fit = [
            a for a in self._roster.agvs.values() if a.available and not (a.stopped or a.sent_to)
        ]
        for shuttle in (agv for agv in fit if agv.name in self._roster.shuttles):
            if self._chambers.lack(task.destination, shuttle.name):
                continue
            attached = self._book.holding.get(shuttle.name)
            meeting = attached.job.task.destination if attached else shuttle.station
            for carrier in (agv for agv in fit if agv.name in self._roster.carriers):
                if options := batteries.blame.options(carrier.name):
                    spare = self._needs.spare(meeting, task, options, batteries.full(carrier))
                    found += [(share, (carrier.name, shuttle.name)) for share in spare.values()]
        return max(found)[1]
