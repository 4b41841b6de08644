"""The console's floor in Chromium."""

import base64
import io
import json
import math
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

pytest.importorskip("tornado", reason="needs the extra [console]")

from support import maps
from support.console import Client, port_in, until
from support.operator import RING
from support.ros import stand

CAMPUS = Path(__file__).parents[3] / "benchmarks" / "floors" / "campus_1.yaml"
EDGES = "(({left, top, right, bottom}) => [left, top, right, bottom])(it.getBoundingClientRect())"


def settled(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def middles(page, selector):
    settled(page)
    return [((a + c) / 2, (b + d) / 2) for a, b, c, d in page.each(selector, EDGES)]


def mouse(page, kind, x, y, **more):
    page.call("Input.dispatchMouseEvent", type=f"mouse{kind}", x=x, y=y, **more)


def drag(page, start, end):
    for kind, at in (("Pressed", start), ("Moved", end), ("Released", end)):
        mouse(page, kind, *at, button="left", clickCount=1)


def touch(page, *moments):
    """Each moment has a point for each finger."""
    kinds = ["Start", *["Move"] * (len(moments) - 1), "End"]
    for kind, fingers in zip(kinds, [*moments, ()], strict=True):
        points = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(fingers)]
        page.call("Input.dispatchTouchEvent", type=f"touch{kind}", touchPoints=points)


def test_it_zooms_and_pans_and_shows_the_map_and_full_chambers(rig, operator, tmp_path):
    (tmp_path / "floor.yaml").write_text(json.dumps(maps.occupancy(tmp_path, resolution=0.25)))
    rig.plant.write_text(
        RING.replace("site:", "site:\n  backdrop: floor.yaml\n  room: {A: 1, B: 2}")
    )
    rig.planner()
    rig.start("console", port=0)
    stand(rig, "c1", "K"), stand(rig, "s1", "A")
    rig.until(lambda: "s1 can take work" in rig.output() and "c1 can take work" in rig.output())
    page = operator.page
    page.visit(Client(port_in(rig.output)).url)
    page.wait_for("document.querySelector('#floor .full').getBBox().width > 0")
    (picture,) = page.each("#floor .backdrop", "it.href.baseVal")
    cells = np.array(Image.open(io.BytesIO(base64.b64decode(picture.partition(",")[2]))))
    assert cells.shape == (60, 60) and not cells[:30, 29:31].any() and cells[30:].all()

    def seen():
        """The pixels from K to A, and where A is."""
        k, a = middles(page, "#floor .badge > rect")
        return math.dist(k, a), a

    whole, home = seen()
    assert middles(page, "#floor .full") == [pytest.approx(home, abs=0.1)]
    ((x, y),) = middles(page, "#floor")
    mouse(page, "Wheel", x, y, deltaX=0, deltaY=-200)
    until(lambda: seen()[0] == pytest.approx(2.25 * whole))
    before = seen()[1]
    drag(page, (x, y), (x + 30, y - 20))
    assert seen()[1] == pytest.approx((before[0] + 30, before[1] - 20))
    assert page.each("#chosen", "it.hidden") == [True]

    operator.key("ArrowDown")
    assert seen()[1] == pytest.approx((before[0] + 30, before[1] - 80))
    operator.key("-")
    assert seen()[0] == pytest.approx(1.5 * whole)
    operator.key("0")
    assert seen()[1] == pytest.approx(home)

    touch(page, *([(x - spread, y), (x + spread, y)] for spread in (40, 60, 80, 100)))
    until(lambda: seen()[0] == pytest.approx(2.5 * whole))
    before = seen()[1]
    touch(page, [(x, y)], [(x, y - 20)], [(x, y - 40)])
    until(lambda: seen()[1] == pytest.approx((before[0], before[1] - 40)))
    operator.press("⤢")

    touch(page, [seen()[1]])
    operator.sees("#chosen-title", "s1")
    operator.press("A", "#facts")
    operator.sees("#facts", "1 of 1 taken s1")
    drag(page, *2 * [(home[0] + whole, home[1])])
    operator.sees("#chosen-title", "The lane between A and B")
    operator.order("Close", "#chosen")
    operator.sees("#attention", "The lane between A and B is closed")


def test_names_never_pile_up_on_a_campus(rig, operator):
    rig.planner(plant_file=CAMPUS)
    rig.start("console", port=0)
    page = operator.page
    page.visit(Client(port_in(rig.output)).url)
    page.wait_for("document.querySelector('#floor .halo')")
    for width in (390, 1600):
        page.resize(width, 900)
        operator.focus("byId('floor')")
        for key in "0+++++++":
            operator.key(key)
            settled(page)
            boxes = page.each("#floor .halo", EDGES)
            assert boxes
            for one, other in combinations(boxes, 2):
                assert any(min(one[n + 2], other[n + 2]) <= max(one[n], other[n]) for n in (0, 1))


@pytest.mark.long
def test_a_carrier_goes_round_a_lane_that_is_closed(rig, operator):
    rig.plant.write_text(RING)
    rig.planner()
    rig.start("simulated_fleet", speed_up=8)
    rig.start("console", port=0)
    page = operator.page
    page.visit(Client(port_in(rig.output)).url)
    operator.press("Orders")
    operator.order("Close a lane", "dialog", station="A", other="B")
    operator.sees("#attention", "The lane between A and B is closed")
    page.wait_for("!document.querySelector('#floor .badge[style*=none]')")
    k, a = middles(page, "#floor .badge > rect")

    def place():
        """Where c1 is drawn, in metres."""
        (x, y), _ = middles(page, "#floor .badge > rect")
        way.append(((x - a[0]) * 6 / (a[0] - k[0]), (a[1] - y) * 6 / (a[0] - k[0])))
        released.append(page.each("#floor .released", "it.getTotalLength()")[0])
        return way[-1]

    way, released = [], []
    operator.order("New task", source="A", destination="B", id="T1")
    until(lambda: place() and page.each("#done") == ["1"])
    assert any(y > 6 for _, y in way)
    assert not any(math.dist(at, (6, 0)) < 4 for at in way)
    assert any(released)

    operator.press("Open", "#attention")
    operator.press("Open it", "dialog")
    operator.sees("#attention-title", "Nothing needs attention")
    operator.press("1c1", "#fleet")
    operator.order("Send to", "#chosen", station="C")
    operator.press("Give back", "#attention")
    operator.sees("#attention-title", "Nothing needs attention")
    operator.order("New task", source="A", destination="B", id="T2", release="60")
    operator.press("T2", "#tasks")
    operator.order("Change", "#chosen", destination="C")
    operator.sees("#tasks", "A → C")
    operator.press("Pause")  # only a carrier that stands can be removed
    operator.press("c1", "#facts")
    operator.sees("#facts", "waits for the end of the pause")
    operator.press("Removed from the lanes", "#chosen")
    operator.press("It is off the lanes", "dialog")
    page.wait_for("getComputedStyle(document.querySelector('#floor .badge')).display == 'none'")
    operator.press("Orders")
    operator.press("Reload the plant", "dialog")
    operator.press("Reload", "dialog")
    operator.gets("Read the plant file again")
