"""The unattached tasks that have AGVs: the part of the net that is still to fire."""

import math
from dataclasses import dataclass

from ahasp_planner.execution.charging.batteries import Batteries
from ahasp_planner.execution.clock import Clock
from ahasp_planner.execution.effects import Fire
from ahasp_planner.execution.events import Fired
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.fleet.roster import Roster
from ahasp_planner.execution.schedule.duty import Duty
from ahasp_planner.execution.schedule.firing import fire, routes_of
from ahasp_planner.execution.schedule.forecast import Forecast
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.store.entries import Basis, Entry, Store
from ahasp_planner.execution.tasks.book import Book
from ahasp_planner.model import OrderedRoutes, Problem, Routes, Task, Timing
from ahasp_planner.model.plan import order_of
from ahasp_planner.model.room import Vacancies, spare_places

ROUTE = "route"


@dataclass(eq=False)
class Route(Entry):
    tasks: tuple[str, ...] = ()


@dataclass(eq=False)
class Edition(Entry):
    revision: int = 0


class LiveSchedule:
    """`premises` counts the changes that call for a search, and `version` those that move times."""

    def __init__(
        self,
        store: Store,
        book: Book,
        roster: Roster,
        batteries: Batteries,
        duty: Duty,
        forecast: Forecast,
        clock: Clock,
        settings: Settings,
    ) -> None:
        self._store, self._book, self._roster, self._batteries = store, book, roster, batteries
        self._duty, self._forecast, self._clock, self._settings = duty, forecast, clock, settings
        self._routes = {name: store.get((ROUTE, name), Route) for name in roster.agvs}
        self._edition = store.get(("planner", "schedule"), Edition)
        self.timings: dict[str, Timing] = {}  # in a firing order
        self._givers: dict[str, str] = {}  # the task that makes room for each that needs one
        self.premises = self.version = 0
        self._basis = Basis()
        self._ends: dict[str, float] = {}  # when it counts on each attached task being done
        self._timed_at = -1  # the version that the timings were fired from
        self._next_turn = math.inf  # when a task has next waited for `max_wait`
        self._offer: tuple[Routes, bool] | None = None
        self._firing: tuple[Fire, int] | None = None

    def resume(self) -> None:
        """Time the journal's routes."""
        self._firing = self._draft(None, False), self.version
        self.adopt(fire(self._firing[0]))

    @property
    def revision(self) -> int:
        return self._edition.revision

    @property
    def order_version(self) -> int:
        return self.revision + self._store.version(ROUTE, "tasks")

    @property
    def stale(self) -> bool:
        return self._timed_at != self.version and bool(self.timings or self._duty.pinned())

    @property
    def has_offer(self) -> bool:
        """A search's routes are yet to be adopted or turned down."""
        return bool(self._offer or (self._firing and self._firing[0].found is not None))

    @property
    def wants_tick(self) -> bool:
        return not self._firing and bool(self.stale or self._offer)

    @property
    def plant(self) -> Problem:
        return self._forecast.plant

    def route(self, name: str) -> tuple[str, ...]:
        return self._routes[name].tasks

    def head(self, name: str) -> str | None:
        """The task on whose input place the AGV's token waits, or will wait next."""
        return route[0] if (route := self._routes[name].tasks) else None

    def next_task(self, name: str) -> tuple[Task, Timing] | None:
        timing = self.timings.get(task_id := self.head(name) or "")
        job = self._book.open.get(task_id)
        return (job.task, timing) if job and timing else None

    def giver(self, task_id: str) -> str:
        """The task that is yet to attach before this one has room, if any."""
        return giver if (giver := self._givers.get(task_id, "")) in self.timings else ""

    def errand(self, agv: Agv) -> str:
        """The station where a carrier is to go and stay, if any."""
        if self._roster.evacuating and not agv.charging:
            return ""
        return agv.sent_to or self._batteries.charger(agv)

    def held_until(self, carrier: Agv) -> float:
        return self._forecast.held_until(carrier, self._settings.overdue_grace)

    def shuttles_free(self) -> dict[str, float]:
        fit = (agv for name, agv in self._roster.shuttles.items() if name in self._duty.fit)
        return {agv.name: self._forecast.free(agv).time for agv in fit}

    def has_drifted(self) -> bool:
        return bool(self.timings) and any(
            abs(self._forecast.timing(job, run).done - self._ends[id]) > self._settings.drift
            for id, (job, run) in self._book.attached.items()
            if run.nominal.shuttle in self._duty.fit
        )

    def mend(self) -> None:
        """Drop at once what can no longer be done as planned, so that the rest has no deadlock."""
        book, clock = self._book, self._clock
        parts = self._roster, self._batteries, self._duty, self._forecast.pace
        if self._basis.renew(clock.resets, book.edits, *(part.version for part in parts)):
            self.premises, self.version = self.premises + 1, self.version + 1
            self._keep(self.timings)
        for task_id in self._ends.keys() - book.attached.keys():
            early = self._ends.pop(task_id) - clock.now > self._settings.drift
            self.version += early  # or the next carrier would keep to the time that was laid

    def take(self, task_id: str) -> None:
        """The task's transition fires."""
        timing = self.timings.pop(task_id)
        self._ends[task_id] = timing.done
        for name in timing.agvs:
            self._routes[name].tasks = self.route(name)[1:]

    def offer(self, routes: Routes, cut_back: bool) -> None:
        self._offer = routes, cut_back

    def next_firing(self) -> Fire | None:
        if self._firing or not (self.wants_tick or self._clock.now >= self._next_turn):
            return None
        self._firing, self._offer = (self._draft(*self._offer or (None, False)), self.version), None
        return self._firing[0]

    def adopt(self, answer: Fired) -> None:
        """Take the worker's plan, less what has changed since the snapshot."""
        if self._firing is None:
            return
        (draft, version), self._firing = self._firing, None
        self._keep(dict(answer.timings))
        overtaken = not draft.tasks.keys().isdisjoint(self._book.attached)
        self._timed_at = -1 if overtaken else version
        self._book.note_plans(self.timings)
        attached = self._book.attached.items()
        self._ends = {task_id: self._forecast.timing(*it).done for task_id, it in attached}
        turns = (standing.turn for standing in draft.tasks.values())
        self._next_turn = min((turn for turn in turns if turn > draft.now), default=math.inf)
        self._edition.revision += 1

    def _keep(self, timings: dict[str, Timing]) -> None:
        jobs, fit, serves = self._book.open, self._duty.fit, self._duty.serves
        unhindered = self._duty.is_unhindered
        self.timings = {
            task_id: timing
            for task_id, timing in timings.items()
            if task_id in jobs and not jobs[task_id].run
            if timing.carrier in fit and timing.shuttle in fit
            if unhindered or all(serves(name, jobs[task_id].task) for name in timing.agvs)
        }
        if self._forecast.plant.room is not None:
            self._keep_room()
        for name, route in routes_of(self.timings, self._routes).items():
            self._routes[name].tasks = tuple(route)

    def _keep_room(self) -> None:
        """A task that has gone may have been the one to make room, so the rest is fired again."""
        tasks = {task_id: self._book.open[task_id].task for task_id in self.timings}
        at = {
            name: at for name, at in self._duty.chambers.bound().items() if name in self._duty.fit
        }
        room = self._duty.room(tasks.values())
        vacancies, self._givers = Vacancies(spare_places(room, room, at.values())), {}
        for task_id, task in tasks.items():
            shuttle = self.timings[task_id].shuttle
            if not vacancies.admit(at[shuttle], task.destination):
                del self.timings[task_id]
                self.premises += 1
                continue
            if giver := vacancies.fire(task_id, at[shuttle], task.destination):
                self._givers[task_id] = giver
            at[shuttle] = task.destination

    def _draft(self, found: Routes | None, cut_back: bool) -> Fire:
        book, duty = self._book, self._duty
        routes = OrderedRoutes({name: self.route(name) for name in self._routes}, self.timings)
        pinned = duty.pinned()
        named = set(pinned).union(*routes.values(), *(found or {}).values()) - book.attached.keys()
        tasks = {task_id: book.standing(task_id) for task_id in book.open if task_id in named}
        if found and not duty.is_unhindered:
            served = {
                name: [id for id in route if id in tasks and duty.serves(name, tasks[id].task)]
                for name, route in found.items()
            }
            found = OrderedRoutes(served, order_of(found))
        fit = self._roster.named(duty.fit)
        free = {agv.name: self._forecast.free(agv) for agv in fit}
        set_out = {agv.name: agv.set_out_for for agv in fit}
        room = duty.room(standing.task for standing in tasks.values())
        choice = found, self._settings.min_gain, cut_back, room, pinned, self._stand_ins()
        return Fire(self.plant, self._clock.now, free, set_out, tasks, routes, *choice)

    def _stand_ins(self) -> dict[str, list[str]]:
        """For each carrier that must charge first, the others in its region that are free now."""
        fit, batteries = self._duty.fit, self._batteries.of
        carriers = [name for name in self._roster.carriers if name in fit]
        free = [c for c in carriers if not (batteries[c].charge_to or c in self._book.holding)]
        charging = (name for name in carriers if batteries[name].charge_to)
        return {name: [other for other in free if fit[other] == fit[name]] for name in charging}
