import pytest

from ahasp_planner.execution.events import (
    Report,
    SetAvailable,
    Tick,
)
from support.bench import Bench, plant


@pytest.mark.parametrize("stage", ["QUEUED", "APPROACHING", "ATTACHING", "LOADED", "UNLOADING"])
def test_after_a_restart_the_tasks_run_and_no_id_repeats(stage):
    bench = Bench()
    bench.submit("T", weight=9)
    bench.submit("U")
    bench.until_status("T", stage)
    bench.restart()
    assert bench.submit("U").message == "already known"
    assert bench.finish() == {"T", "U"}
    assert len(bench.released("LOAD")) == len(bench.released("UNLOAD")) == 2


@pytest.mark.parametrize(("first", "second"), [(5, 6), (6, 5)])
def test_ids_rise_even_when_the_journal_is_lost_and_the_clock_is_wrong(first, second):
    bench = Bench()
    bench.restart(epoch=first)
    bench.submit("T")
    bench.finish()
    highest, bench.journal = max(bench.commands), {}
    bench.commands.clear()
    bench.restart(epoch=second)
    bench.submit("U")
    assert bench.finish() == {"T", "U"}
    assert min(bench.commands) > highest


def test_a_carrier_that_died_on_its_way_can_leave_the_plant():
    bench = Bench(pairs=2)
    bench.order(SetAvailable("c1", False))
    bench.submit("T")
    bench.until_running("c2", "MOVE")
    bench.agvs["c2"].power_off()
    bench.order(SetAvailable("c1", True))
    bench.plant = plant(pairs=1)
    bench.restart()
    assert bench.finish() == {"T"}


def test_ids_learnt_from_an_agv_are_journaled():
    bench = Bench()
    bench.tell(Report("c1", 1, 1, last_completed_id=500, station="A"))
    bench.sequences.clear()
    bench.restart()
    bench.tell(Tick())
    assert bench.sequences["c1"].highest_id == 500
