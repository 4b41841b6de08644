"""`scripts/test test/execution/test_chaos.py --seeds 10000` runs the long version."""

from collections import Counter
from dataclasses import replace

import pytest

from ahasp_planner.execution.effects import Record
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.release.dispatch import Dispatch
from ahasp_planner.execution.release.gates import Gates
from ahasp_planner.execution.schedule.firing import routes_of
from ahasp_planner.execution.schedule.routes import LiveSchedule
from ahasp_planner.execution.views.news import News
from ahasp_planner.execution.waiting import Wait
from support.chaos import Chaos


def storms(count):
    seen = Counter()
    for seed in range(count):
        try:
            seen += Chaos(seed).play()
        except Exception as error:
            raise AssertionError(f"seed {seed}: {error!r}") from error
    return seen


def test_the_promises_hold_in_every_storm(request):
    seen = storms(request.config.getoption("seeds"))
    for kind in ("crashes", "DONE", "CANCELLED", "ABORTED", "STEP_FAILED", "AGV_SILENT"):
        assert seen[kind], f"no storm held {kind}"


def break_the_attach_interlock(monkeypatch):
    """ATTACH no longer waits for the shuttle to be free."""

    def is_next(gates, start):
        ahead = gates._schedule.head(start.shuttle.name) != start.job.task.id
        return Wait("waits for its turn") if ahead else None

    monkeypatch.setattr(Gates, "attach", is_next)


def break_the_journal_order(monkeypatch):
    """Commands and acknowledgements go out before the journal is written."""
    tell = News.tell

    def journal_last(*arguments):
        return sorted(tell(*arguments), key=lambda effect: isinstance(effect, Record))

    monkeypatch.setattr(News, "tell", journal_last)


def break_the_stale_plan_repair(monkeypatch):
    """A task that has attached during the search stays in the plan."""

    def unrepaired(schedule, timings):
        fit, jobs = schedule._duty.fit.keys(), schedule._book.open
        schedule.timings = {id: t for id, t in timings.items() if id in jobs and fit >= {*t.agvs}}
        for name, route in routes_of(schedule.timings, schedule._routes).items():
            schedule._routes[name].tasks = tuple(route)

    def with_attached(schedule, *arguments):
        fire, book = draft(schedule, *arguments), schedule._book
        return replace(fire, tasks={id: book.standing(id) for id in book.open})

    draft = LiveSchedule._draft
    monkeypatch.setattr(LiveSchedule, "_draft", with_attached)
    monkeypatch.setattr(LiveSchedule, "_keep", unrepaired)


def keep_a_fact_from_the_journal(monkeypatch):
    monkeypatch.setattr(Agv, "quiet", Agv.quiet | {"available"})


def hold_a_task_in_silence(monkeypatch):
    """A rule that is no gate keeps some tasks from starting, for a while."""
    start = Dispatch._start
    monkeypatch.setattr(Dispatch, "_start", lambda it, task: it._clock.now > 60 and start(it, task))


@pytest.mark.parametrize(
    ("sabotage", "sign"),
    [
        (break_the_attach_interlock, "seed"),
        (break_the_journal_order, "seed"),
        (break_the_stale_plan_repair, "seed"),
        (keep_a_fact_from_the_journal, "the journal differs"),
        (hold_a_task_in_silence, "for no reason"),
    ],
)
def test_the_storms_catch_a_broken_coordinator(sabotage, sign, monkeypatch):
    sabotage(monkeypatch)
    with pytest.raises(AssertionError, match=sign):
        storms(300)
