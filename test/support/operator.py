"""A person at the console's page, and a fleet that gives that person something to do."""

import json
import threading
from contextlib import contextmanager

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
        self.page.evaluate("new Promise(requestAnimationFrame)")  # what is yet to be drawn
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
            self.page.call("Input.dispatchKeyEvent", type=event, key=key, **details.get(key, {}))

    def type(self, selector, text):
        self.focus(f"document.querySelector({selector!r})")
        self.page.each(selector, "it.select()")
        self.page.call("Input.insertText", text=text)

    def select(self, selector, value):
        """Headless, there is no list to drop down."""
        event = "new Event('change', {bubbles: true})"
        self.page.wait_for(
            f"((it) => (it.value = {value!r}, it.value == {value!r} && it.dispatchEvent({event})))"
            f"(document.querySelector({selector!r}))"
        )

    def order(self, words, within="body", **inputs):
        self.press(words, within)
        for name, text in inputs.items():
            self.type(f"dialog [name={name}]", text)
        self.key("Enter")

    def gets(self, words):
        self.sees("#reply", words)
        self.page.wait_for("!document.querySelector('dialog').open")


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
