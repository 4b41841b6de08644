"""Makes the history from the coordinator's events and effects, of which that knows nothing."""

from collections import OrderedDict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.effects import (
    ACCEPTED,
    Code,
    Effect,
    Record,
    Reply,
    TaskState,
    TaskStatus,
)
from ahasp_planner.execution.events import Event, Order, Reading, Request
from ahasp_planner.history import wording
from ahasp_planner.history.archive import Archive
from ahasp_planner.history.entries import KEPT, Entry, Kind
from ahasp_planner.history.faults import Faults
from ahasp_planner.history.wording import Deed

ON_THE_TOPIC = "the topic task_requests"
UNNAMED = "an unnamed ROS client"
REPEAT = 60.0  # seconds within which the same idle order from the same sender is no news
REMEMBERED = 1000  # orders, for that
STOPPED = "The planner has stopped"


class Recorder:
    """It records the coordinator that it was last told to `follow`."""

    def __init__(self, archive: Archive) -> None:
        self.archive, self._faults, self._sender = archive, Faults(), ON_THE_TOPIC
        self._recent: OrderedDict[tuple[str, str], float] = OrderedDict()
        self._open: set[str] = set()  # the tasks whose outcome is still to be recorded
        self._started, self._trouble = False, ""

    def follow(self, coordinator: Coordinator) -> None:
        self._coordinator, view = coordinator, coordinator.view
        self._open = set(view.open)
        self._faults.forget_tasks()
        if not self._started:
            self._started = True
            self.archive.mend()
            self._catch_up()
            killed = any(last.text != STOPPED for last in self.archive.latest(Kind.PLANNER, 1))
            words = "The planner has started" + ", after a crash or a kill" * killed
            self.archive.add(Entry(view.now, Kind.PLANNER, words))
            self.archive.save()

    @contextmanager
    def orders_of(self, sender: str) -> Iterator[None]:
        self._sender = sender.strip() or UNNAMED
        try:
            yield
        finally:
            self._sender = ON_THE_TOPIC

    def note(self, event: Event, effects: Sequence[Effect]) -> None:
        """After the effects have been carried out, and before an order's reply is sent."""
        if not effects and isinstance(event, Reading):
            return
        coordinator = self._coordinator
        if effects and isinstance(reply := effects[-1], Reply) and isinstance(event, Order):
            self._note_order(event, reply, isinstance(effects[0], Record))
        for state in effects:
            if isinstance(state, TaskState) and state.status is not TaskStatus.REJECTED:
                self._faults.hear(state)
                if state.status.is_final and state.id in self._open:
                    self._open.remove(state.id)
                    self._add_outcome(state, coordinator.view.now)
        self._faults.look(coordinator.view, coordinator.halted)
        self._add_faults()

    def note_reload(self, reply: Reply) -> None:
        self._add_order(Kind.ORDER, Deed("Reload the plant"), reply, not reply.code)
        self.archive.save()

    def review(self) -> str:
        """Call it about once a second. Returns the archive's trouble, if that is new."""
        self._faults.review(self._coordinator.view.overview())
        self._add_faults()
        self.archive.mend()
        known, self._trouble = self._trouble, self.archive.trouble
        return "" if self._trouble == known else self._trouble

    def close(self) -> None:
        if self._started:
            self.archive.add(Entry(self._coordinator.view.now, Kind.PLANNER, STOPPED))
        self.archive.close()

    def _catch_up(self) -> None:
        """Add the outcomes that only the journal has, as after a power cut or an upgrade."""
        view = self._coordinator.view
        recorded = {entry.task_id for entry in self.archive.latest(Kind.OUTCOME, KEPT)}
        for task_id, job in () if self.archive.trouble else view.closed.items():
            if task_id not in recorded:
                self._add_outcome(view.task_state(job), job.closed_at)

    def _note_order(self, order: Order, reply: Reply, has_effect: bool) -> None:
        if not isinstance(order, Request):
            self._add_order(Kind.ORDER, wording.deed(order), reply, has_effect)
        elif reply is ACCEPTED:
            self._open.add(order.id)
            self._add_order(Kind.REQUEST, wording.deed(order), reply, True)
        elif reply.code not in (Code.OK, Code.RATE_LIMITED):  # not a repeat, nor to be repeated
            self._add_order(Kind.REQUEST, wording.deed(order), reply, False)

    def _add_order(self, kind: Kind, deed: Deed, reply: Reply, has_effect: bool) -> None:
        """An alarm repeats its order for as long as it rings, and a client until it is answered."""
        now, key = self._coordinator.view.now, (f"{deed.words[:500]} {reply.code}", self._sender)
        last = self._recent.pop(key, None)
        self._recent[key] = now
        if len(self._recent) > REMEMBERED:
            self._recent.popitem(last=False)
        if has_effect or last is None or not 0 <= now - last <= REPEAT:
            text, agvs = f"{deed.words}: {reply.message}", (deed.agv,) if deed.agv else ()
            self.archive.add(Entry(now, kind, text, self._sender, reply.code, deed.task_id, agvs))

    def _add_outcome(self, state: TaskState, time: float) -> None:
        crew = tuple(filter(None, (state.carrier, state.shuttle)))
        facts = state.id, crew, state.status, state.tardiness
        self.archive.add(Entry(time, Kind.OUTCOME, wording.outcome(state), "", Code.OK, *facts))

    def _add_faults(self) -> None:
        for entry in self._faults.news(self._coordinator.view.now):
            self.archive.add(entry)
        self.archive.save()
