"""Sending a list to a real planner, and waiting for it."""

import subprocess

import pytest

from support.console import serving
from support.ros import AHASP, ahasp, stand
from support.workbooks import with_a_hidden_row

# isort: split

from ahasp_planner.execution.events import Resolution
from ahasp_planner.ros import AgvClient, Observation

DATED = """id,source,destination,due,release
A,C,D,2031-03-17 14:30Z,
late,C,D,2020-01-01 06:00,2020-01-01 05:00
mixed,C,D,90 min,2031-03-17 14:30:00.25
"""


@pytest.mark.parametrize("simulated", [False, True])
def test_a_dated_list_is_known_again_by_each_way_and_after_a_restart(rig, simulated):
    pytest.importorskip("tornado", reason="needs the extra [console]")
    planner = rig.planner(use_sim_time=simulated)
    if simulated:
        rig.start("simulated_fleet")
    rig.remote.order("pause", paused=True)
    (file := rig.folder / "tasks.csv").write_text(DATED)
    status, output = ahasp(rig, "submit", file)
    assert status == 0 and "A: accepted" in output and output.endswith("3 of 3 tasks accepted\n")
    (due,) = (task.request.due for task in rig.remote.describe(ids=["A"]))
    assert due < 1e9 if simulated else due == 1931524200
    planner.kill()
    planner.wait()
    rig.planner(use_sim_time=simulated)

    file.write_text(DATED + "B,C,D,2031-03-17 15:00,\n")
    status, output = ahasp(rig, "submit", file)
    assert status == 0 and "A: already known" in output and "1 new, 3 already known" in output
    moved = DATED.replace("14:30Z", "14:00Z")
    with serving(rig) as client:
        outcome = client.post("task-lists", file.read_bytes()).body
        assert (outcome["accepted"], outcome["known"], outcome["refused"]) == (4, 4, [])
        (refusal,) = client.post("task-lists", moved.encode()).body["refused"]
        assert (refusal["id"], refusal["code"]) == ("A", "ID_CONFLICT")
        assert "due" in refusal["message"] and "release" not in refusal["message"]
        if not simulated:
            task = {"id": "A", "source": "C", "destination": "D", "due": "2031-03-17T15:30+01:00"}
            assert client.post("tasks", task).status == 200


def test_hidden_rows_are_sent_only_on_request(rig):
    pytest.importorskip("tornado", reason="needs the extra [console]")
    rig.planner()
    data = with_a_hidden_row()
    with serving(rig) as client:
        outcome = client.post("task-lists", data).body
        assert outcome["accepted"] == 1 and "1 hidden" in outcome["warnings"][0]
        outcome = client.post("task-lists?include_hidden=true", data).body
        assert outcome["message"] == "2 of 2 tasks accepted: 1 new, 1 already known"
        assert client.post("task-lists?include_hidden=so", data).status == 400
    (file := rig.folder / "tasks.xlsx").write_bytes(data)
    assert "U2: already known" in ahasp(rig, "submit", file, "--include-hidden")[1]


class Jammed(AgvClient):
    def observe(self):
        return Observation("B")

    def attach(self, command):
        raise RuntimeError("jam")


def waiting(rig, rows):
    """The process of `submit --wait`, and the file with its output."""
    (file := rig.folder / "tasks.csv").write_text(rows)
    log = rig.folder / "wait.out"
    with log.open("w") as out:
        command = [*AHASP, "submit", file, "--wait", "--namespace", rig.namespace]
        process = subprocess.Popen([*command, "--timeout", "120"], stdout=out, stderr=out)
    rig.stack.callback(process.kill)
    return process, log


def test_waiting_says_what_a_task_waits_for_though_nothing_is_wrong(rig):
    rig.planner()
    stand(rig, "c1", "A"), stand(rig, "s1", "A")
    process, log = waiting(rig, "id,from,to,release\nT,C,D,9 h\n")
    rig.until(lambda: "its release" in log.read_text())
    (rig.folder / "journal.db").unlink()
    rig.submit("U")
    rig.until(lambda: "journal" in log.read_text())
    assert process.poll() is None


def test_waiting_says_what_holds_a_task_up(rig):
    rig.planner()
    rig.remote.order("pause", paused=True)
    process, log = waiting(rig, "id,from,to\nT,C,D\n")

    def says(words):
        rig.until(lambda: words in log.read_text())

    says("paused -> ahasp resume")
    says("start its adapter")
    for name in ("c1", "s1"):
        rig.stack.callback(Jammed(rig.node, name).close)
    rig.remote.order("pause", paused=False)
    says("T is BLOCKED: ATTACH failed")
    says("ahasp resolve T retry")
    rig.remote.resolve("T", Resolution.ABORT)
    rig.until(lambda: process.poll() is not None)
    output = log.read_text()
    assert process.returncode == 1 and output.endswith("T is ABORTED\n0 of 1 tasks done\n")
    assert output.count("BLOCKED") == 1
