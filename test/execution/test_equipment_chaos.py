"""`--equipment-seeds 0:10000` runs the long version."""

from collections import Counter

import pytest

from ahasp_planner.execution.equipment.permits import Permit
from support.equipment_chaos import MOODS, storm


def storms(seeds):
    seen = Counter()
    for seed in seeds:
        try:
            seen += storm(seed).play()
        except Exception as error:
            raise AssertionError(f"seed {seed}: {error!r}") from error
    return seen


def test_nothing_guarded_happens_without_a_permit_and_all_work_ends(request):
    seen = storms(range(*map(int, request.config.getoption("equipment_seeds").split(":"))))
    for kind in (*MOODS, "crashes", "permits", "OUT_OF_ORDER", "EVACUATING", "DONE"):
        assert seen[kind], f"no storm held {kind}"


def test_the_storms_catch_a_coordinator_that_takes_an_old_grant(monkeypatch):
    def takes_any(permit):
        state = permit.state
        return bool(permit.request.id and state and state.granted_id and not state.fault)

    monkeypatch.setattr(Permit, "is_granted", property(takes_any))
    with pytest.raises(AssertionError, match="no permit"):
        storms(range(40))
