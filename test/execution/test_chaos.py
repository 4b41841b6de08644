"""`scripts/test test/execution/test_chaos.py --seeds 10000` runs the long version."""

from collections import Counter

import pytest

from ahasp_planner.execution import planning, release
from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.effects import Record
from ahasp_planner.petri import decode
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
    is_free = release._is_free
    monkeypatch.setattr(release, "_is_free", lambda agv: "shuttle" in agv.name or is_free(agv))


def break_the_journal_order(monkeypatch):
    """Commands and acknowledgements go out before the journal is written."""
    effects = Coordinator._effects

    def journal_last(self):
        return sorted(effects(self), key=lambda effect: isinstance(effect, Record))

    monkeypatch.setattr(Coordinator, "_effects", journal_last)


def break_the_stale_plan_repair(monkeypatch):
    """A task that has attached during the search stays in the plan."""

    def unrepaired(state, routes):
        fit = {agv: route for agv, route in routes.items() if not state.agvs[agv].unfit}
        crews = Counter(task for route in fit.values() for task in route)
        kept = [task for task in state.jobs if crews[task] == 2]
        if problem := planning._problem(state, kept):
            return decode(problem, {agv: [t for t in fit[agv] if t in kept] for agv in fit})
        return repaired(state, {})

    repaired = planning._repaired
    monkeypatch.setattr(planning, "_repaired", unrepaired)


@pytest.mark.parametrize(
    "sabotage",
    [
        break_the_attach_interlock,
        break_the_journal_order,
        break_the_stale_plan_repair,
    ],
)
def test_the_storms_catch_a_broken_coordinator(sabotage, monkeypatch):
    sabotage(monkeypatch)
    with pytest.raises(AssertionError, match="seed"):
        storms(300)
