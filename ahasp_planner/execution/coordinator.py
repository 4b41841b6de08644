"""The coordinator: events in, effects out. It does no I/O and reads no clock."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from ahasp_planner.execution import events
from ahasp_planner.execution.effects import Code, Effect, Key, Reason, Reply, Work
from ahasp_planner.execution.events import Event, Instant, Order
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.parts import Parts
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.store.entries import Basis, Store
from ahasp_planner.execution.views.news import News
from ahasp_planner.execution.views.view import View
from ahasp_planner.model import Problem

EPOCH_SHIFT = 20


class Coordinator:
    """Runs a fleet in `plant`, going on from the `journal`'s records.

    Command ids start from the `epoch`, the wall clock in milliseconds, so that they rise even if
    the journal is lost. The driver sends a `Tick` several times within `agv_timeout`, and one at
    `wake_at`. All else that it may know is in `view`.
    """

    def __init__(
        self,
        plant: Problem,
        settings: Settings,
        journal: Mapping[Key, str],
        epoch: int,
        now: Instant,
    ) -> None:
        first_id = (epoch << EPOCH_SHIFT) + 1
        parts = self._parts = Parts(plant, settings, Store(journal), first_id, now)
        self.view, self._news = View(parts), News(parts)
        self.halted: Reason | None = None  # why nothing more is done, until a restart
        self._wake_at, self._holders = now.clock, Basis()
        self._everyone = list(parts.roster.agvs.values())
        self._orders: Mapping[type, Callable[[Any], Reply]] = {
            events.Request: parts.task_orders.submit,
            events.Cancel: parts.task_orders.cancel,
            events.Resolve: parts.task_orders.resolve,
            events.Update: parts.task_orders.update,
            events.Pause: parts.fleet_orders.pause,
            events.Evacuate: parts.fleet_orders.evacuate,
            events.SetByHand: parts.permits.set_by_hand,
            events.SetAvailable: parts.fleet_orders.set_available,
            events.Remove: parts.fleet_orders.remove,
            events.Send: parts.fleet_orders.send,
            events.Charge: parts.fleet_orders.charge,
            events.SetClosed: parts.fleet_orders.set_closed,
        }
        # The journal's AGVs keep their routes until they are heard again or time out.
        self._judge(self._everyone)
        parts.schedule.resume()

    @property
    def wake_at(self) -> float:
        """The time on the node's clock from which a `Tick` has work to do."""
        return math.inf if self.halted else self._wake_at

    def handle(self, event: Event, now: Instant) -> list[Effect]:
        if self._is_halted_by(event):  # the state is ahead of the disk, or behind the floor
            return self._news.refusal(event, self.halted)
        self._set_time(event, now)
        concerned, reply = self._take_in(event)
        work: list[Work] = []
        if concerned or reply:
            self._judge(concerned)
            self._plan()
            self._parts.dispatch.release(concerned)
            work = self._ask(event)
        return [*self._news.tell(event, reply), *work]

    def _is_halted_by(self, event: Event) -> bool:
        match event:
            case events.JournalFailed():
                code, cause = Code.JOURNAL_FAILED, f"the journal failed: {event.reason}"
            case events.SecondPlanner():
                code, cause = Code.SECOND_PLANNER, f"there is a second planner: {event.other}"
            case _:
                return self.halted is not None
        self.halted = self.halted or Reason(code, f"nothing more is released, because {cause}")
        return True

    def _set_time(self, event: Event, now: Instant) -> None:
        parts = self._parts
        if seconds := parts.clock.set(now):
            parts.book.step_back(seconds)
            parts.batteries.step_back(seconds)
        if isinstance(event, events.Tick):
            parts.clock.clear_alarm()
            parts.book.forget_old_tasks()

    def _take_in(self, event: Event) -> tuple[list[Agv], Reply | None]:
        """Returns the AGVs that may now have something new to do, and the reply to an order."""
        parts = self._parts
        match event:
            case events.Report():
                return self._with_next_partners(parts.feedback.receive(event)), None
            case events.Level():  # levels change slowly, so the next Tick is soon enough
                parts.batteries.hear(event)
                return [], None
            case events.EquipmentState():
                return self._everyone if parts.permits.hear(event) else [], None
            case events.SearchDone():
                parts.searches.take(event)
            case events.Fired():
                parts.schedule.adopt(event)
                parts.searches.note_error(event.error)
            case events.Laid():
                parts.floor.adopt(event, parts.schedule)
            case _ if isinstance(event, Order):
                reply = self._orders[type(event)](event)
                return [] if isinstance(event, events.Request) else self._everyone, reply
        return self._everyone, None

    def _with_next_partners(self, agvs: list[Agv]) -> list[Agv]:
        """One of those may have gone silent since the last Tick."""
        coming = filter(None, (self._parts.schedule.next_task(agv.name) for agv in agvs))
        partners = self._parts.roster.named(name for _, timing in coming for name in timing.agvs)
        if agvs and self._holders.renew(self._parts.chambers.holders()):
            return self._everyone  # any task may have been waiting for that place
        return list(dict.fromkeys(agvs + partners))

    def _judge(self, concerned: list[Agv]) -> None:
        parts = self._parts
        parts.permits.review()
        parts.health.judge(concerned)
        parts.floor.close_doors(parts.permits.outages)
        parts.floor.review()
        parts.batteries.review(concerned)
        parts.charging.review(concerned, parts.schedule)
        parts.duty.review(concerned)

    def _plan(self) -> None:
        parts = self._parts
        parts.schedule.mend()
        parts.searches.review()
        parts.floor.follow(parts.schedule)
        parts.requests.review()

    def _ask(self, event: Event) -> list[Work]:
        """The workers' tasks. They take a moment to make up, so feedback leaves them to a Tick."""
        schedule, searches, floor = self._parts.schedule, self._parts.searches, self._parts.floor
        work = []
        if isinstance(event, events.Tick | events.SearchDone):
            work = [schedule.next_firing(), searches.next_search(), floor.next_lay(schedule)]
        at_once = schedule.wants_tick or searches.wants_tick or floor.wants_tick(schedule)
        self._wake_at = self._parts.clock.now if at_once else self._parts.clock.alarm
        return [effect for effect in work if effect]
