"""The console's page in Chromium, before a real planner and a simulated fleet."""

import time

import pytest

pytest.importorskip("tornado", reason="needs the extra [console]")

from ahasp_planner import read_problem
from ahasp_planner.analysis.utilisation import utilisation
from ahasp_planner.console.fields import iso
from ahasp_planner.formats.run import read_run
from support.console import TOKEN, WATCH_TOKEN, Client, port_in, until
from support.operator import FAULT, RING, SCRIPT, jamming_fleet
from support.ros import ahasp, msg


def test_on_a_phone_a_task_is_submitted_fails_is_cleared_and_ends(rig, operator, monkeypatch):
    rig.planner()
    rig.start("console", port=0)
    page = operator.page
    page.resize(390, 844)
    with jamming_fleet(rig, monkeypatch):
        page.visit(Client(port_in(rig.output)).url)
        operator.press("Orders")
        operator.order("Your name", "dialog", name="<b>Zoë</b>")
        operator.gets("Zoë")
        operator.press("Orders")
        operator.order("New task", "dialog", source="C", destination="d", id=SCRIPT, due="10")
        operator.sees("dialog [role=alert]", "did you mean 'D'?")
        operator.type("dialog [name=destination]", "D")
        operator.key("Enter")
        operator.gets("accepted")

        operator.sees("#attention", f"Task {SCRIPT}, with c1 and s1")
        operator.sees("#attention", FAULT)
        operator.sees("#tasks", "blocked")
        page.each("details", "it.open = true")
        page.wait_for("document.querySelector('#net .firing') && document.querySelector('.turn')")
        assert page.each("#gantt .turn title")[0].startswith(f"{SCRIPT}: C → D")

        operator.press("More", "#attention")
        operator.sees("#facts", FAULT)
        operator.sees("#its-history", "by <b>Zoë</b> at the console (127.0.0.1)")
        operator.sees("#history", f"{SCRIPT} is blocked: LOAD failed on s1: {FAULT}")
        page.wait_for("document.querySelector('#floor .way').getTotalLength() > 0")
        assert page.each("main script, main img, #history b") == []
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        operator.press("Abort", "#chosen")
        operator.sees("dialog", "This cannot be undone")
        operator.key("Enter")  # on the way out, where the focus starts
        operator.press("Retry", "#chosen")
        operator.sees("#chosen-state", "done")
        assert page.each("#chosen-orders button") == []
        operator.key("Escape")
        operator.sees("#attention-title", "Nothing needs attention")
        operator.sees("#done", "1")
        assert page.each("#chosen", "it.hidden") + page.each("#done-late") == [True, "0"]
    assert "abort" not in rig.output()
    run = read_run(rig.folder / "journal.db", read_problem(rig.plant))
    assert utilisation(run.problem, run.actual).kinds["shuttle"].held > 0


def test_lateness_is_trouble_and_an_agv_tells_what_it_waits_for(rig, operator):
    rig.planner()
    rig.start("simulated_fleet", speed_up=20)
    rig.start("console", port=0, shifts="00:00")
    client, page, now = Client(port_in(rig.output)), operator.page, time.time()
    page.visit(client.url)
    operator.sees("#shift-title", "This shift, since 00:00")
    task = {"source": "C", "destination": "D"}
    assert client.post("tasks", task | {"id": "done", "due": iso(now - 600)}).status == 201
    operator.sees("#done-late", "1")
    operator.sees("#history", "done is done by c1 and s1, 1")

    for id, due in (("past", -7500), ("soon", 3600), ("easy", 9e5)):
        times = {"due": iso(now + due), "release": iso(now + 7500)}
        assert client.post("tasks", task | times | {"id": id}).status == 201
    operator.sees("#attention", "1 task is overdue\npast by 2 h 0")
    operator.sees("#attention", "1 task will be late\nsoon by 1 h 0")
    operator.sees("#attention-title", "2 things need attention")
    until(lambda: page.each("#outlook b") == ["1", "1", "1", "0"])
    operator.select("#filter", "late=true")
    operator.sees("#found", "1 to 2 of 2")
    operator.sees("#tasks tr:last-child", "will be 1 h 0")

    operator.press("1c1", "#fleet")
    operator.sees("#facts", "Waits for\nits task's release")
    operator.sees("#its-history", "done is done")
    page.wait_for("document.querySelector('#floor .way').getTotalLength() > 0")
    assert page.each("#chosen-orders button") == ["Take out of service", "Send to…"]
    operator.press("Take out", "#chosen")
    operator.sees("#its-history", "Take c1 out of service")
    operator.press("Put in service", "#chosen")
    operator.gets("c1")


def test_the_page_and_the_history_outlast_the_planner_and_the_console(rig, operator):
    planner, page = rig.planner(), operator.page
    assert rig.submit("unwatched").code == msg.ErrorCode.OK
    assert ahasp(rig, "cancel", "unwatched")[0] == 0
    console = rig.start("console", port=0)
    page.visit(Client(port := port_in(rig.output)).url)
    operator.sees("#history", "unwatched is cancelled")

    planner.kill()
    operator.sees("#gone", "The planner is gone")
    assert page.each(".order button:enabled", "it.checkVisibility()").count(True) == 0
    operator.type("#history-search", "CANCEL ahasp")
    page.wait_for("byId('history').children.length == 1")
    operator.sees("#history", "Cancel unwatched: cancelled · by ")
    rig.planner()
    operator.sees("#state", "Running")

    console.kill()
    operator.sees("#gone", "The connection to the console is lost")
    assert rig.submit("meanwhile").code == msg.ErrorCode.OK
    rig.start("console", port=port)
    operator.sees("#tasks", "meanwhile")
    operator.type("#history-search", " ")
    for words in ("by an unnamed ROS client", "after a crash or a kill", "unwatched is cancelled"):
        operator.sees("#history", words)
    operator.select("#filter", "")
    operator.type("#search", "MEAN")
    operator.sees("#found", "1 to 1 of 1")
    operator.press("meanwhile", "#tasks")
    operator.press("Cancel", "#chosen")
    operator.press("Cancel the task", "dialog")
    operator.sees("#tasks", "cancelled")


def test_a_watcher_signs_in_and_has_no_orders(rig, operator, tmp_path):
    files = {"token_file": tmp_path / "token", "watch_token_file": tmp_path / "watch"}
    for file, token in zip(files.values(), (TOKEN, WATCH_TOKEN), strict=True):
        file.write_text(token)
    rig.planner()
    rig.start("console", port=0, **files)
    page = operator.page
    page.visit(Client(port_in(rig.output)).url)
    for token, selector, words in (
        ("a-guess", "#sign-in", "not valid"),
        (WATCH_TOKEN, "#fleet", "c1"),
    ):
        page.wait_for("!document.querySelector('#sign-in').hidden")
        operator.type("#sign-in label input", token)
        operator.key("Enter")
        operator.sees(selector, words)
    operator.press("1c1", "#fleet")
    operator.sees("#facts", "has not reported yet")
    shown = page.each("button:not(.link, .square)", "it.checkVisibility() && it.textContent")
    assert set(shown) == {False, "Sign out", "Previous", "Next", "Newer", "Older"}
    assert WATCH_TOKEN not in rig.output() + page.evaluate("location.href")


def test_a_silent_door_is_seen_to_by_hand_and_the_floor_is_evacuated(rig, operator):
    rig.plant.write_text(RING + "equipment: {gate: {guards: [A, B]}}")
    rig.planner(agv_timeout=5)
    rig.start("simulated_fleet", equipment=False)
    rig.start("console", port=0)
    operator.page.visit(Client(port_in(rig.output)).url)
    operator.sees("#attention", "gate\nhas not reported yet")
    operator.page.wait_for("document.querySelector('#floor .door.out').getBBox().height == 22")
    assert "gate" in operator.page.each("#floor .halo")
    operator.press("Seen to by hand", "#attention")
    operator.press("It is", "dialog")
    operator.sees("#equipment", "is seen to by hand")
    operator.press("Evacuate")
    operator.press("Evacuate", "dialog")
    operator.sees("#state", "Evacuating")
    operator.press("Resume", "#attention")
    operator.press("Resume", "dialog")
    operator.sees("#state", "Running")
