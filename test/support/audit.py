"""What a storm checks of the coordinator's inside, after each event. No other test looks there."""

from collections import Counter
from operator import attrgetter

from ahasp_planner.execution.events import Instant, Tick
from ahasp_planner.execution.parts import Parts
from ahasp_planner.execution.store.codec import stored_fields
from ahasp_planner.execution.store.entries import Store
from ahasp_planner.execution.tasks.job import Run
from ahasp_planner.execution.views.reasons import ANY_MOMENT
from ahasp_planner.traffic.timetable import Move


def parts_of(coordinator):
    return coordinator._parts


class Getters(dict):
    def __missing__(self, kind):
        """All that is journaled, but for the report, which only goes along with it."""
        names = [name for name in stored_fields(kind) if name not in ("report", "run")]
        return self.setdefault(kind, attrgetter(*names))


FACTS = Getters()


def facts(parts):
    """Read from the state itself, so that a change which the store has missed shows."""
    found = {key: FACTS[type(entry)](entry) for key, entry in parts.store.entries.items()}
    for jobs in (parts.book.open, parts.book.closed):
        for task_id, job in jobs.items():
            found[task_id] = job.run and FACTS[Run](job.run)
    for name, held in parts.book.holding.items():
        found["holding", name] = held.job.task.id
    for name, way in parts.floor.ways.net.ways.items() if hasattr(parts.floor, "ways") else ():
        moves = [item for item in way.items if type(item) is Move]
        found["way", name] = way.at, way.released, way.driven, moves
    return found


class Audit:
    def __init__(self):
        self.journal, self.entries, self.restored = {}, {}, None
        self.ticks = Counter()

    def check(self, storm, event):
        coordinator = storm.coordinator
        if storm.journal is not self.journal:  # the same records restore the same state
            self.restore(storm)
        if (running := facts(parts_of(coordinator))) != self.restored:
            pairs = (
                (key, running.get(key), self.restored.get(key)) for key in running | self.restored
            )
            raise AssertionError(f"the journal differs: {[p for p in pairs if p[1] != p[2]]}")
        self.ticks[int(storm.now)] += type(event) is Tick
        assert self.ticks[int(storm.now)] < 500, "the planner spins"
        settled = type(event) is Tick and coordinator.wake_at > storm.now
        for task_id in coordinator.view.open:
            wait = coordinator.view.wait_of(task_id)
            assert wait is None or wait.words
            if wait and wait.code and (run := coordinator.view.open[task_id].run):
                assert not wait.words.startswith(f"{run.nominal.carrier} stands in the way"), wait
            assert not (settled and wait is ANY_MOMENT), f"{task_id} waits for no reason"

    def restore(self, storm):
        """To save time, a record that is as it was is not decoded again."""
        old, journal = self.journal, storm.journal
        same = {key: it for key, it in self.entries.items() if journal.get(key) is old.get(key, 0)}
        store = Store({key: text for key, text in journal.items() if key not in same})
        store.entries.update(same)
        parts = Parts(storm.plant, storm.settings, store, 1, Instant(storm.now, storm.steady))
        self.journal, self.entries, self.restored = journal, store.entries, facts(parts)
