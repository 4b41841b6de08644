"""The console's page in Chromium, before a real planner and a simulated fleet."""

import base64
import io
import json
import math
import threading
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import Image

pytest.importorskip("tornado", reason="needs the extra [console]")

from support import maps
from support.browser import CHROMIUM, browser
from support.console import TOKEN, WATCH_TOKEN, Client, port_in, until
from support.ros import msg
from support.workbooks import with_a_hidden_row

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on PATH")

SCRIPT = "<script>alert(1)</script>"
FAULT = "<img src=x onerror=alert(2)> is jammed"
RING = """
version: 1
site:
  stations:
    A: {x: 0, y: 0}
    B: {x: 12, y: 0}
    C: {x: 12, y: 8}
    D: {x: 0, y: 8}
    K: {x: -6, y: 0}
  lanes:
    [{from: A, to: B}, {from: B, to: C}, {from: C, to: D}, {from: D, to: A}, {from: K, to: A}]
traffic: {radius: 0.5, parking: [K]}
fleet:
  attach_time: 1
  detach_time: 1
  load_time: 1
  unload_time: 1
  carriers: {c1: K}
  shuttles: {s1: A}
"""


class Operator:
    """Works the page with the keyboard alone."""

    def __init__(self, page):
        self.page = page

    def sees(self, selector, words):
        found = f"[...document.querySelectorAll({selector!r})]"
        self.page.wait_for(f"{found}.some((it) => it.innerText.includes({json.dumps(words)}))")

    def press(self, words, within="body"):
        found = f"[...document.querySelectorAll('{within} button:enabled')].find((it) => "
        found += f"it.checkVisibility() && it.textContent.startsWith({json.dumps(words)}))"
        self.focus(found)
        self.key("Enter")

    def focus(self, found):
        """Nothing takes the focus behind a dialog that is about to close, or without a planner."""
        self.page.wait_for(f"((it) => (it?.focus(), it === document.activeElement))({found})")

    def key(self, key):
        details = {"Enter": {"windowsVirtualKeyCode": 13, "text": "\r"}}
        details |= {"Escape": {"windowsVirtualKeyCode": 27}}
        for event in ("keyDown", "keyUp"):
            self.page.call("Input.dispatchKeyEvent", type=event, key=key, **details[key])

    def type(self, selector, text):
        self.focus(f"document.querySelector({selector!r})")
        self.page.each(selector, "it.select()")
        self.page.call("Input.insertText", text=text)

    def order(self, words, within="body", **inputs):
        self.press(words, within)
        for name, text in inputs.items():
            self.type(f"dialog [name={name}]", text)
        self.key("Enter")

    def gets(self, words):
        self.sees("#reply", words)
        self.page.wait_for("!document.querySelector('dialog').open")


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with browser(tmp_path_factory.mktemp("profile")) as page:
        yield page


@pytest.fixture
def operator(tab):
    tab.resize(768, 1024)
    yield Operator(tab)
    # Refused and broken requests are logged by the browser itself.
    assert [it for it in tab.problems if "'source': 'network'" not in str(it)] == []
    tab.call("Page.navigate", url="about:blank")


@contextmanager
def jamming_fleet(rig, monkeypatch):
    """A simulated fleet whose first LOAD fails."""
    from rclpy.executors import SingleThreadedExecutor
    from rclpy.parameter import Parameter

    from ahasp_planner.ros.robots.simulated_fleet import SimulatedAgv, SimulatedFleet

    def jam(*_):
        monkeypatch.setattr(SimulatedAgv, "load", load)
        raise RuntimeError(FAULT)

    load = SimulatedAgv.load
    monkeypatch.setattr(SimulatedAgv, "load", jam)
    values = [Parameter("plant_file", value=str(rig.plant)), Parameter("speed_up", value=20.0)]
    context, stop = rig.node.context, threading.Event()
    fleet = SimulatedFleet(context=context, namespace=rig.namespace, parameter_overrides=values)
    executor = SingleThreadedExecutor(context=context)
    executor.add_node(fleet)

    def spin():
        while not stop.is_set():
            executor.spin_once(timeout_sec=0.1)

    (thread := threading.Thread(target=spin)).start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
        fleet.destroy_node()


def test_a_task_is_submitted_fails_is_cleared_and_ends(rig, operator, monkeypatch):
    rig.planner()
    rig.start("console", port=0)
    page = operator.page
    with jamming_fleet(rig, monkeypatch):
        page.visit(Client(port_in(rig.output)).url)
        operator.order("New task", source="C", destination="d", id=SCRIPT, due="10")
        operator.sees("dialog [role=alert]", "did you mean 'D'?")
        operator.type("dialog [name=destination]", "D")
        operator.key("Enter")
        operator.gets("accepted")

        operator.sees("#trouble", f"Task {SCRIPT}, with c1 and s1")
        operator.sees("#trouble", FAULT)
        operator.sees("#tasks", "⚠ blocked")
        page.wait_for("document.querySelector('#net .firing') && document.querySelector('.turn')")
        assert page.each("#gantt .turn title")[0].startswith(f"{SCRIPT}: C → D")
        assert page.each("main script, main img") == []
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

        operator.press("Abort", "#trouble")
        operator.sees("dialog", "This cannot be undone")
        operator.key("Enter")  # on the way out, where the focus starts
        operator.press("Retry", "#trouble")
        operator.sees("#tasks td:nth-child(2)", "done")
        operator.sees("#trouble-title", "Nothing needs attention")
    assert "abort" not in rig.output()


def test_the_occupancy_map_lies_behind_the_lanes(rig, operator, tmp_path):
    (tmp_path / "floor.yaml").write_text(json.dumps(maps.occupancy(tmp_path, resolution=0.25)))
    rig.plant.write_text(RING.replace("site:", "site:\n  backdrop: floor.yaml"))
    rig.planner()
    rig.start("console", port=0)
    operator.page.visit(Client(port_in(rig.output)).url)
    operator.page.wait_for("document.querySelector('#floor .backdrop')")
    (picture,) = operator.page.each("#floor .backdrop", "it.href.baseVal")
    cells = np.array(Image.open(io.BytesIO(base64.b64decode(picture.partition(",")[2]))))
    assert cells.shape == (60, 60) and not cells[:30, 29:31].any() and cells[30:].all()


def test_the_page_outlasts_the_planner_and_the_console(rig, operator, tmp_path):
    planner, console = rig.planner(), rig.start("console", port=0)
    port, page = port_in(rig.output), operator.page
    page.visit(Client(port).url)
    (file := tmp_path / "list.xlsx").write_bytes(with_a_hidden_row())
    operator.press("Upload")
    page.call("Runtime.evaluate", expression="byId('dialog').firstChild.marked.value = 'include'")
    chooser = page.call("Runtime.evaluate", expression="document.querySelector('[type=file]')")
    page.call("DOM.setFileInputFiles", files=[str(file)], objectId=chooser["result"]["objectId"])
    operator.press("Upload", "dialog")
    operator.gets("2 of 2 tasks accepted")

    planner.kill()
    operator.sees("#gone", "The planner is gone")
    assert page.each("main button:enabled", "it.checkVisibility()").count(True) == 0
    rig.planner()
    operator.sees("#state", "Running")

    console.kill()
    operator.sees("#gone", "The connection to the console is lost")
    assert rig.submit("meanwhile").code == msg.ErrorCode.OK
    rig.start("console", port=port)
    operator.sees("#tasks", "meanwhile")
    operator.type("#search", "u2")
    operator.sees("#found", "1 to 1 of 1")
    operator.press("Cancel", "#tasks")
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
    shown = page.each("button", "it.checkVisibility() && it.textContent")
    assert set(shown) == {False, "Sign out", "Previous", "Next"}
    assert WATCH_TOKEN not in rig.output() + page.evaluate("location.href")


@pytest.mark.long
def test_a_carrier_goes_round_a_lane_that_is_closed(rig, operator):
    rig.plant.write_text(RING)
    rig.planner()
    rig.start("simulated_fleet", speed_up=8)
    rig.start("console", port=0)
    client, page = Client(port_in(rig.output)), operator.page
    page.visit(client.url)
    operator.order("Close a lane", station="A", other="B")
    operator.sees("#trouble", "The lane between A and B is closed")
    assert page.each("#floor .cross", "it.getBBox().width") == [12]

    def drawn(selector):
        middle = "(({x, y, width, height}) => [x + width / 2, y + height / 2])"
        return page.each(selector, f"{middle}(it.getBoundingClientRect())")

    def place():
        """Where c1 is drawn, in metres."""
        a, b, *_, carrier, _ = drawn("#floor circle.station, #floor .badge > rect")
        scale = 12 / (b[0] - a[0])
        way.append(((carrier[0] - a[0]) * scale, (a[1] - carrier[1]) * scale))
        released.append(page.each("#floor .released", "it.getTotalLength()")[0])
        return way[-1]

    way, released = [], []
    operator.order("New task", source="A", destination="B", id="T1")
    until(lambda: place() and page.each("#tasks td:nth-child(2)") == ["done"])
    assert any(y > 6 for _, y in way)
    assert not any(math.dist(at, (6, 0)) < 4 for at in way)
    assert any(released)

    operator.press("Open", "#trouble")
    operator.press("Open it", "dialog")
    operator.sees("#trouble-title", "Nothing needs attention")
    operator.order("Send a carrier", station="C")
    operator.press("Give back", "#trouble")
    operator.sees("#trouble-title", "Nothing needs attention")
    operator.order("New task", source="A", destination="B", id="T2", release="60")
    operator.gets("accepted")
    operator.order("Change", "#tasks", destination="C")
    operator.sees("#tasks", "A → C")
    operator.press("Pause")  # only a carrier that stands can be removed
    operator.sees("#fleet tr:first-child", "waits for the end of the pause")
    operator.press("Remove a carrier")
    operator.press("It is off the lanes", "dialog")
    page.wait_for("getComputedStyle(document.querySelector('#floor .badge')).display == 'none'")
    operator.press("Reload plant")
    operator.press("Reload", "dialog")
    operator.gets("Read the plant file again")


def test_a_silent_door_is_seen_to_by_hand_and_the_floor_is_evacuated(rig, operator):
    rig.plant.write_text(RING + "equipment: {gate: {guards: [A, B]}}")
    rig.planner(agv_timeout=5)
    rig.start("simulated_fleet", equipment=False)
    rig.start("console", port=0)
    operator.page.visit(Client(port_in(rig.output)).url)
    operator.sees("#trouble", "gate: has not reported yet")
    assert operator.page.each("#floor .door.out", "it.getBBox().height") == [22]
    operator.press("Seen to by hand", "#trouble")
    operator.press("It is", "dialog")
    operator.sees("#equipment", "is seen to by hand")
    operator.press("Evacuate")
    operator.press("Evacuate", "dialog")
    operator.sees("#state", "Evacuating")
    operator.press("Resume", "#trouble")
    operator.press("Resume", "dialog")
    operator.sees("#state", "Running")
