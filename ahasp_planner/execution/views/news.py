"""What to tell after an event, found from what has changed. The journal comes first."""

from collections.abc import Iterator

from ahasp_planner.execution.effects import (
    ACCEPTED,
    Effect,
    EquipmentRequest,
    Reason,
    Record,
    Reply,
    TaskState,
    TaskStatus,
)
from ahasp_planner.execution.events import Event, Order, Reading, Request
from ahasp_planner.execution.fleet.roster import AGV
from ahasp_planner.execution.parts import Parts
from ahasp_planner.execution.schedule.routes import ROUTE
from ahasp_planner.execution.store.entries import WHOLE, Basis
from ahasp_planner.execution.tasks.book import TASK
from ahasp_planner.execution.tasks.job import Job
from ahasp_planner.execution.views import messages
from ahasp_planner.model.checks import MAX_NAME_LENGTH

CLOSED_TASKS_REPEATED = 500  # after a restart, as their last states may never have gone out
_COMMANDS = frozenset({"command", "queued", "boot", "repeats"})


class News:
    def __init__(self, parts: Parts) -> None:
        self._parts, book = parts, parts.book
        self._shown: dict[str, TaskState] = {}
        self._schedule, self._marking, self._plan, self._obstacles = (
            Basis(),
            Basis(),
            Basis(),
            Basis(),
        )
        self._asked: dict[str, tuple[EquipmentRequest, int]] = {}
        self._scheduled: set[str] = set()
        self._causes, self._ways = dict(parts.floor.causes), dict(parts.floor.revisions)
        self._first_tasks = [*list(book.closed)[-CLOSED_TASKS_REPEATED:], *book.open]
        self._first_agvs = [name for name, agv in parts.roster.agvs.items() if agv.report]

    def tell(self, event: Event, reply: Reply | None) -> list[Effect]:
        parts, book, store = self._parts, self._parts.book, self._parts.store
        if not (store.changed or reply) and isinstance(event, Reading):
            return []
        agvs, task_ids = dict.fromkeys(self._agvs()), dict.fromkeys(self._tasks(event))
        requests = self._requests()
        if parts.settings.unobserved:
            store.changed.clear()
        effects: list[Effect] = [Record(records)] if (records := store.flush()) else []
        effects += requests
        # Those with a command to run go ahead of those that only have a new preview.
        for agv in sorted(parts.roster.named(agvs), key=lambda agv: not agv.command):
            effects.append(messages.command_sequence(parts, agv))
        effects += filter(None, map(self._news, filter(None, map(book.find, task_ids))))
        if self._schedule.renew(parts.schedule.revision, book.endings, book.edits):
            effects.append(messages.schedule(parts))
        tokens = parts.schedule.order_version, len(book.holding), store.version(TASK, WHOLE)
        if self._marking.renew(*tokens, book.endings):
            effects.append(messages.marking(parts))
        if reply and reply is not ACCEPTED and isinstance(event, Request):
            effects += self._acknowledge(event, reply, book.find(event.id))
        return [*effects, reply] if reply else effects

    def refusal(self, event: Event, halted: Reason | None) -> list[Effect]:
        """All that a halted coordinator says."""
        if not (halted and isinstance(event, Order)):
            return []
        reply = Reply(*halted)
        return [
            *(self._acknowledge(event, reply, None) if isinstance(event, Request) else ()),
            reply,
        ]

    def _agvs(self) -> Iterator[str]:
        """Those whose commands or preview have changed."""
        parts = self._parts
        yield from self._first_agvs
        self._first_agvs = []
        replanned = self._plan.differs(parts.schedule.revision)
        for (kind, name), fields in parts.store.changed.items():
            if (kind == AGV and fields & _COMMANDS) or (
                kind == ROUTE and replanned and "tasks" in fields
            ):
                yield name
        if (ways := parts.floor.revisions) != self._ways:
            yield from (name for name in ways if ways[name] != self._ways.get(name))
            self._ways = dict(ways)

    def _requests(self) -> list[EquipmentRequest]:
        """Those that are new or to be repeated, and at first all."""
        permits, told = self._parts.permits.of, self._asked
        self._asked = {name: (permit.request, permit.repeats) for name, permit in permits.items()}
        return [it[0] for name, it in self._asked.items() if it != told.get(name)]

    def _tasks(self, event: Event) -> Iterator[str]:
        """Those whose state may have changed."""
        parts, book, timings = self._parts, self._parts.book, self._parts.schedule.timings
        yield from self._first_tasks
        self._first_tasks = []
        for (kind, name), fields in parts.store.changed.items():
            if kind == TASK:
                if "updates" in fields:  # it is shown even if its state is the same
                    self._shown.pop(name, None)
                yield name
            elif kind == AGV and (attached := book.holding.get(name)):
                yield attached.job.task.id
            elif kind == AGV and name in parts.roster.agvs:
                yield parts.schedule.head(name) or ""
        if self._plan.renew(parts.schedule.revision):
            yield from timings
        if timings.keys() != self._scheduled:
            yield from sorted(self._scheduled.symmetric_difference(timings))
            self._scheduled = set(timings)
        if parts.floor.causes != self._causes:
            yield from book.attached
            self._causes = parts.floor.causes
        hindrances = parts.duty.is_unhindered or -parts.duty.version
        if not isinstance(event, Reading) and self._obstacles.renew(hindrances):
            yield from book.open  # they may be thousands, so they wait for the next Tick

    def _news(self, job: Job) -> TaskState | None:
        """The task's state, unless only its expected end has moved, and that by little."""
        new, old = messages.task_state(self._parts, job), self._shown.get(job.task.id)
        if old and old[:4] == new[:4] and old.reason == new.reason:
            little = max(
                self._parts.settings.drift, (new.expected_end - self._parts.clock.now) / 10
            )
            if abs(new.expected_end - old.expected_end) <= little:
                return None
        self._shown[new.id] = new
        if job.outcome:
            del self._shown[new.id]
        return new

    def _acknowledge(self, request: Request, reply: Reply, job: Job | None) -> list[TaskState]:
        """Answer a request on `task_states` too, as a topic has no reply."""
        reason = Reason(reply.code, reply.message)
        if job:
            known = messages.task_state(self._parts, job)
            return [known._replace(reason=reason), known] if reply.code else [known]
        if request.id in self._shown or request.id in self._parts.book.closed:
            return []
        too_long_still = request.id[: MAX_NAME_LENGTH + 1]  # so that it is no real task's id
        return [TaskState(too_long_still, TaskStatus.REJECTED, reason=reason)]
