"""The history of a coordinator on the bench."""

import pytest

from ahasp_planner.execution.effects import Code, Reason, TaskState, TaskStatus
from ahasp_planner.execution.events import Cancel, Evacuate, Resolution, Resolve, SetClosed, Tick
from ahasp_planner.history.archive import Archive
from ahasp_planner.history.faults import Faults
from ahasp_planner.history.holds import read_holds
from ahasp_planner.history.recorder import Recorder
from support.bench import Bench, fail


class Recorded(Bench):
    def __init__(self, path):
        self.path, self.history = path, None
        super().__init__()

    def start(self, journal, epoch=0):
        super().start(journal, epoch)
        self.history = Recorder(Archive(self.path))
        self.history.follow(self.coordinator)

    def tell(self, event):
        first = len(self.effects)
        super().tell(event)
        self.history.note(event, self.effects[first:])
        if isinstance(event, Tick):
            self.history.review()

    def texts(self, *kinds):
        entries = self.history.archive.after(0, 1000)
        return [entry.text for entry in entries if entry.kind.name in kinds]


@pytest.fixture
def bench(tmp_path):
    bench = Recorded(tmp_path / "history")
    bench.wait(1)
    return bench


def test_a_task_that_fails_is_told_from_its_request_to_its_end(bench):
    with bench.history.orders_of("the order system"):
        bench.submit("T")
    fail(bench, "s1", "LOAD")
    with bench.history.orders_of(" "):
        bench.order(Resolve("T", Resolution.RETRY))
    bench.finish()
    entries = [it for it in bench.history.archive.after(0, 100) if it.task_id == "T"]
    assert [(it.kind.name, it.sender, it.code.name) for it in entries] == [
        ("REQUEST", "the order system", "OK"),
        ("FAULT", "", "STEP_FAILED"),
        ("ORDER", "an unnamed ROS client", "OK"),
        ("RECOVERY", "", "STEP_FAILED"),
        ("OUTCOME", "", "OK"),
    ]
    assert entries[3].text.startswith("Over after 2 min: T is blocked: ")
    assert entries[4].text == "T is done by c1 and s1, 3 min late"
    assert (entries[4].agvs, entries[4].tardiness) == (("c1", "s1"), bench.states["T"].tardiness)
    spell = entries[1].time - 1, entries[3].time - 1, "fault"
    assert read_holds(bench.path, zero=1) == {"c1": [spell], "s1": [spell]}
    assert read_holds(bench.path.with_name("none"), 0) == {}


def test_a_fault_of_a_moment_is_recorded(bench):
    bench.agvs["c1"].break_down("a bumper")
    bench.wait(0.01)
    bench.agvs["c1"].broken = False
    bench.wait(5)
    assert bench.texts("FAULT") == ["c1 has failed: a bumper"]
    assert len(bench.texts("RECOVERY")) == 1


def test_tasks_that_wait_for_one_cause_are_one_fault(bench):
    bench.order(SetClosed("C", "D", True))
    bench.submit(*(f"T{n}" for n in range(20)))
    bench.wait(60)
    (fault,) = bench.texts("FAULT")
    assert fault.startswith("Tasks wait: ") and "closed" in fault


def test_a_repeat_is_no_news_but_a_refusal_is(bench):
    for _ in range(3):
        bench.submit("T", release=900.0)
        bench.submit("U", source="nowhere")
        bench.order(Cancel("V"))
        bench.order(Evacuate("a drill"))
    assert [text.partition(":")[0] for text in bench.texts("REQUEST", "ORDER")] == [
        "Task T, from C to D",
        "Task U, from nowhere to D",
        "Cancel V",
        "Evacuate (a drill)",
    ]


def test_a_restart_repeats_no_outcome_and_a_lost_one_comes_from_the_journal(bench):
    bench.submit("T")
    bench.finish()
    (outcome,) = bench.texts("OUTCOME")
    bench.restart()
    bench.wait(5)
    bench.submit("T")
    assert bench.texts("OUTCOME") == [outcome]
    bench.history.close()
    bench.restart()
    assert [text.removeprefix("The planner has ") for text in bench.texts("PLANNER")] == [
        "started",
        "started, after a crash or a kill",
        "stopped",
        "started",
    ]
    bench.path = bench.path.with_name("another")
    bench.restart()
    assert bench.texts("OUTCOME") == [outcome]


def test_tasks_and_stations_with_numbers_for_names_have_faults_of_their_own():
    faults = Faults()
    for id in ("1001", "1002"):
        jam = Reason(Code.STEP_FAILED, "jammed")
        faults.hear(TaskState(id, TaskStatus.BLOCKED, f"c{id}", f"s{id}", reason=jam))
        closure = Reason(Code.WAY_CLOSED, f"{id} is closed")
        faults.hear(TaskState(f"T{id}", TaskStatus.QUEUED, reason=closure))
    assert len(list(faults.news(0.0))) == 4
    faults.hear(TaskState("1001", TaskStatus.DONE))
    assert [(it.kind.name, it.task_id) for it in faults.news(1.0)] == [("RECOVERY", "1001")]
