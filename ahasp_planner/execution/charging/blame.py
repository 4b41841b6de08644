"""Charges that gave nothing, and whether the charger or the carrier is to blame.

One miss proves nothing about either, so it only keeps that carrier from that charger.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.store.entries import Entry, Store

SECOND_CHANCE = 1800.0  # seconds until a miss is forgotten


class Miss(NamedTuple):
    carrier: str
    charger: str
    time: float
    carrier_works: bool = False  # it has since charged elsewhere
    charger_works: bool = False  # another has since charged there


@dataclass(eq=False)
class Misses(Entry):
    misses: tuple[Miss, ...] = ()


class Blame:
    def __init__(self, store: Store, clock: Clock, chargers: Collection[str]) -> None:
        self._entry, self._clock = store.get(("planner", "chargers"), Misses), clock
        self._chargers = chargers
        self._keep(lambda miss: miss.charger in chargers)

    @property
    def misses(self) -> tuple[Miss, ...]:
        return self._entry.misses

    @property
    def dead_chargers(self) -> list[str]:
        """A sound carrier has got nothing there, or two have, and nobody has charged since."""
        open_ = [miss for miss in self.misses if not miss.charger_works]
        return [
            name
            for name in self._chargers
            if sum(1 + miss.carrier_works for miss in open_ if miss.charger == name) > 1
        ]

    def is_bad(self, carrier: str) -> bool:
        """It has got nothing at a sound charger, or at two, and has not charged since."""
        its = (miss for miss in self.misses if miss.carrier == carrier and not miss.carrier_works)
        return sum(1 + miss.charger_works for miss in its) > 1

    def is_suspect(self, carrier: str) -> bool:
        """It has got nothing at a charger that may well be sound."""
        its = [miss for miss in self.misses if miss.carrier == carrier and not miss.carrier_works]
        return any(miss.charger not in self.dead_chargers for miss in its)

    def options(self, carrier: str) -> list[str]:
        """The chargers worth a try. A dead one is, by a carrier that has no other."""
        if not self.misses:
            return list(self._chargers)
        missed = [miss.charger for miss in self.misses if miss.carrier == carrier]
        untried, dead = [name for name in self._chargers if name not in missed], self.dead_chargers
        return [name for name in untried if name not in dead] or untried

    def warnings(self) -> list[str]:
        dead = self.dead_chargers
        found = [f"the charger {name} gives no charge" for name in dead]
        for carrier, charger, *_ in self.misses:
            if self.is_bad(carrier):
                found.append(f"{carrier} takes no charge: see to its contacts and its battery")
            elif charger not in dead:
                found.append(f"{carrier} got no charge at {charger}: see to both")
        return list(dict.fromkeys(found))

    def note_miss(self, carrier: str, charger: str) -> None:
        self._keep(lambda miss: miss[:2] != (carrier, charger))
        self._entry.misses += (Miss(carrier, charger, self._clock.now),)

    def note_gain(self, carrier: str, charger: str) -> None:
        self._entry.misses = tuple(
            miss._replace(
                carrier_works=miss.carrier_works or miss.carrier == carrier,
                charger_works=miss.charger_works or miss.charger == charger,
            )
            for miss in self.misses
            if miss[:2] != (carrier, charger)
        )

    def forgive(self, name: str) -> None:
        """An operator has seen to this carrier or charger."""
        self._keep(lambda miss: name not in miss[:2])

    def review(self) -> None:
        if self.misses:
            self._keep(lambda miss: not self._clock.has_come(miss.time + SECOND_CHANCE))
            for miss in self.misses:
                self._clock.wake(miss.time + SECOND_CHANCE)

    def step_back(self, seconds: float) -> None:
        self._entry.misses = tuple(miss._replace(time=miss.time - seconds) for miss in self.misses)

    def _keep(self, stays: Callable[[Miss], bool]) -> None:
        self._entry.misses = tuple(filter(stays, self.misses))
