"""The coordinator: events in, effects out. It does no I/O and reads no clock."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ahasp_planner.execution import (
    charging,
    feedback,
    floor_orders,
    health,
    orders,
    planning,
    reach,
    records,
    release,
    stretches,
    trips,
    updates,
    views,
)
from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.effects import (
    Code,
    Effect,
    Key,
    Reason,
    Record,
    Reply,
    TaskState,
    TaskStatus,
)
from ahasp_planner.execution.events import (
    Cancel,
    Event,
    Instant,
    JournalFailed,
    Laid,
    Level,
    Order,
    Pause,
    Remove,
    Report,
    Request,
    Resolve,
    SearchDone,
    SecondPlanner,
    Send,
    SetAvailable,
    SetClosed,
    Tick,
    Update,
)
from ahasp_planner.execution.job import Job
from ahasp_planner.execution.settings import Settings
from ahasp_planner.execution.state import Changes, State
from ahasp_planner.model import Problem
from ahasp_planner.model.checks import MAX_NAME_LENGTH

EPOCH_SHIFT = 20
CLOSED_TASKS_REPEATED = 500  # after a restart, as their last states may never have gone out

_ORDERS: Mapping[type, Callable[[State, Any], Reply]] = {
    Cancel: orders.cancel,
    Resolve: orders.resolve,
    Update: updates.update,
    Pause: floor_orders.pause,
    SetAvailable: floor_orders.set_available,
    Remove: floor_orders.remove,
    Send: floor_orders.send,
    SetClosed: floor_orders.set_closed,
}


class Coordinator:
    """Runs a fleet in `plant`, going on from the `journal`'s records.

    Command ids start from the `epoch`, the wall clock in milliseconds, so that they rise even if
    the journal is lost. The driver sends a `Tick` several times within `agv_timeout`, and one at
    `wake_at`.
    """

    def __init__(
        self,
        plant: Problem,
        settings: Settings,
        journal: Mapping[Key, str],
        epoch: int,
        now: Instant,
    ) -> None:
        state = self.state = State(plant, settings, (epoch << EPOCH_SHIFT) + 1, now)
        self.halted: Reason | None = None  # why nothing more is done, until a restart
        self._shown: dict[str, TaskState] = {}
        routes = records.restore(state, journal)
        # The journal's AGVs keep their routes until they are heard again or time out.
        for agv in state.agvs.values():
            health.assess(state, agv)
            if agv.report:
                state.changes.sequences[agv.name] = agv
        reach.review(state)
        planning.consider(state, SearchDone(routes))
        recent = list(state.closed.items())[-CLOSED_TASKS_REPEATED:]
        state.changes.shown = dict(recent) | state.jobs

    @property
    def wake_at(self) -> float:
        """The time on the node's clock from which a `Tick` has work to do."""
        state = self.state
        if self.halted:
            return math.inf
        wanted = state.search_wanted and state.search_wanted[0] <= state.uptime.steady
        if state.timings_stale or (wanted and not state.searching):
            return state.now.clock
        control = state.traffic
        if (
            control
            and (control.wanted or control.unchecked)
            and not (control.asked or control.error)
        ):
            return state.now.clock
        return state.wake_at

    def handle(self, event: Event, now: Instant) -> list[Effect]:
        if isinstance(event, JournalFailed):
            self._halt(Code.JOURNAL_FAILED, f"the journal failed: {event.reason}")
        if isinstance(event, SecondPlanner):
            self._halt(Code.SECOND_PLANNER, f"there is a second planner: {event.other}")
        if self.halted:  # the state is ahead of the disk, or behind the floor: do not act on it
            if not isinstance(event, Order):
                return []
            reply = Reply(*self.halted)
            return [*self._acknowledge(event, reply), reply]
        state = self.state
        state.set_time(now)
        work: list[Effect | None] = []
        match event:
            case Report():
                if affected := feedback.receive(state, event):
                    self._advance(affected)
                elif not state.changes.sequences:
                    return []
            case Level():
                charging.take_level(state, event)
                return []
            case Laid() if state.traffic:
                trips.adopt(state, state.traffic, event)
                self._advance(state.agvs.values())
            case SearchDone():
                planning.consider(state, event)
                self._advance(state.agvs.values())
            case Tick():
                state.forget_old_tasks()
                state.wake_at = math.inf
                self._advance(state.agvs.values())
                work.append(planning.next_search(state))
                work.append(trips.next_lay(state, state.traffic) if state.traffic else None)
            case Request():
                reply = orders.submit(state, event)
                return [*self._effects(), *self._acknowledge(event, reply), reply]
            case _ if obey := _ORDERS.get(type(event)):
                reply = obey(state, event)
                self._advance(state.agvs.values())
                return [*self._effects(), reply]
        return [*self._effects(), *filter(None, work)]

    def _halt(self, code: Code, cause: str) -> None:
        self.halted = self.halted or Reason(code, f"nothing more is released, because {cause}")

    def _advance(self, agvs: Iterable[Agv]) -> None:
        """Judge the AGVs first, and only then release what they allow."""
        state, affected = self.state, list(agvs)
        if len(affected) < len(state.agvs):  # a next partner may have gone silent since the Tick
            heads = filter(None, (state.head(agv.name) for agv in affected))
            partners = [state.agvs[name] for id in heads for name in state.timings[id].agvs]
            affected = list(dict.fromkeys(affected + partners))
        for agv in {agv.job or agv: agv for agv in affected}.values():  # a pair is judged as one
            health.assess(state, agv)
        reach.review(state)
        for agv in affected if state.plant.charging else ():
            charging.review(state, agv)
        if state.paused:
            return
        if state.traffic and state.traffic.unchecked:
            trips.prune(state, state.traffic)
        for agv in affected:
            release.advance(state, agv)
        if state.traffic:
            stretches.release(state, state.traffic)

    def _acknowledge(self, order: Order, reply: Reply) -> list[TaskState]:
        """Answer a request on `task_states` too, as a topic has no reply."""
        if not isinstance(order, Request) or reply is orders.ACCEPTED:
            return []
        reason = Reason(reply.code, reply.message)
        if not self.halted and (job := self.state.find(order.id)):
            known = views.task_state(self.state, job)
            return [known._replace(reason=reason), known] if reply.code else [known]
        if order.id in self._shown or order.id in self.state.closed:
            return []
        too_long_still = order.id[: MAX_NAME_LENGTH + 1]  # so that it is no real task's id
        return [TaskState(too_long_still, TaskStatus.REJECTED, reason=reason)]

    def _effects(self) -> list[Effect]:
        """The journal comes first, then commands, and last what only informs."""
        state, changes = self.state, self.state.changes
        entries = records.changed(state)
        effects: list[Effect] = [Record(entries)] if entries else []
        # Those with a command to run go ahead of those that only have a new preview.
        for agv in sorted(changes.sequences.values(), key=lambda agv: not agv.command):
            agv.sent = state.uptime
            effects.append(views.command_sequence(state, agv))
        self._shown.pop(changes.updated, None)
        for job in (changes.shown | changes.jobs).values():
            if news := self._news(job):
                effects.append(news)
        if changes.schedule:
            effects.append(views.schedule(state))
        if changes.marking:
            effects.append(views.marking(state))
        state.changes = Changes()
        return effects

    def _news(self, job: Job) -> TaskState | None:
        """The task's state, unless only its expected end has moved, and that by little."""
        new, old = views.task_state(self.state, job), self._shown.get(job.task.id)
        if old and old == new._replace(expected_end=old.expected_end, tardiness=old.tardiness):
            little = max(self.state.settings.drift, (new.expected_end - self.state.now.clock) / 10)
            if abs(new.expected_end - old.expected_end) <= little:
                return None
        self._shown[new.id] = new
        if job.outcome:
            del self._shown[new.id]
        return new
