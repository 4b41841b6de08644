"""The report in a real browser."""

import base64
import io
import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PIL import Image

from ahasp_planner.analysis.report import write_report
from ahasp_planner.model import MatrixSite, SearchStatistics, Station
from ahasp_planner.model.cells import Grid
from ahasp_planner.model.charging import Charging
from ahasp_planner.model.grid import GridSite
from ahasp_planner.petri import decode
from support.browser import CHROMIUM, browser
from support.problems import random_team_problem
from support.schedules import AWKWARD, crossing, delayed, line_plant, random_plan

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on PATH")

RECTANGLE = (
    "(({left, top, right, bottom}) => [left, top, right, bottom])(it.getBoundingClientRect())"
)


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with browser(tmp_path_factory.mktemp("profile")) as page:
        yield page


@pytest.fixture
def opened(tab, tmp_path):
    """Opens a report. The test fails if it logs anything or asks any host for anything."""

    def open_report(*subject):
        write_report(tmp_path / "report.html", *subject)
        tab.open(tmp_path / "report.html")
        return tab

    yield open_report
    tab.evaluate("new Promise(requestAnimationFrame)")
    assert tab.problems == []


def slide(page, time):
    page.each("#time", f"(it.value = {time}, it.dispatchEvent(new Event('input')))")


def centres(page, selector):
    return [((a + c) / 2, (b + d) / 2) for a, b, c, d in page.each(selector, RECTANGLE)]


def click(page, selector):
    page.each(selector, "it.scrollIntoView({block: 'center'})")
    (x, y), *_ = centres(page, selector)
    for event in ("mouseMoved", "mousePressed", "mouseReleased"):
        page.call("Input.dispatchMouseEvent", type=event, x=x, y=y, button="left", clickCount=1)


def overlaps(page, selector):
    boxes = page.each(selector, RECTANGLE)
    return [
        (a, b)
        for a, b in combinations(boxes, 2)
        if min(a[2], b[2]) - max(a[0], b[0]) > 1 and min(a[3], b[3]) - max(a[1], b[1]) > 1
    ]


def marking(page):
    """For each token, the name of the place that it stands on, if any."""
    names, spots = page.each("#net .place"), centres(page, "#net .place")
    return [
        next((n for n, at in zip(names, spots, strict=True) if at == pytest.approx(token)), None)
        for token in centres(page, "#net .badge rect")
    ]


@pytest.mark.parametrize(
    ("time", "tokens", "states"),
    [
        (5, ["c1 before T1", "s1 before T1"], ["enabled", ""]),
        (30, [None, None], ["firing", ""]),
        (60, ["c1 before T2", None], ["firing", ""]),
        (80, ["c1 before T2", "s1 before T2"], ["fired", "enabled"]),
        (140, ["c1 depot", "s1 depot"], ["fired", "fired"]),
    ],
)
def test_the_slider_moves_the_tokens(opened, time, tokens, states):
    page = opened(*line_plant())
    slide(page, time)
    assert marking(page) == [*tokens, "s2 depot"]
    assert page.each("#net .transition", "it.classList[1] ?? ''") == states
    assert page.each("#clock") == [f"{time} s, {states.count('fired')} of 2 done"]


def test_the_slider_moves_the_agvs_and_the_cursor(opened):
    page = opened(*line_plant())
    (left, _), _, (right, _) = centres(page, "#floor .station")

    def metres():
        return [20 * (x - left) / (right - left) for x, _ in centres(page, "#floor .badge rect")]

    slide(page, 4)
    assert metres() == pytest.approx([4, 10, 0], abs=0.01)
    assert not page.each("#floor .loaded")
    slide(page, 42)
    carrier, shuttle, idle = metres()
    assert carrier < shuttle
    assert ((carrier + shuttle) / 2, idle) == pytest.approx((15, 0), abs=0.01)
    assert page.each("#floor .loaded title") == ["s1"]
    slide(page, 80)
    assert not page.each("#floor .loaded")
    second_turn = page.each("#gantt .turn", RECTANGLE)[1]
    assert centres(page, ".cursor")[0][0] == pytest.approx(second_turn[0], abs=1)


def test_the_gantt_chart_shows_waits_and_lateness_where_they_are(opened):
    page = opened(*line_plant())
    span = "[it.getBBox().x, it.getBBox().x + it.getBBox().width]"
    (zero, fifty), *_ = page.each("#gantt .turn", span)

    def seconds(selector):
        return [
            [round(50 * (x - zero) / (fifty - zero)) for x in xs]
            for xs in page.each(selector, span)
        ]

    assert seconds("#gantt .wait") == [[50, 80], [0, 10]]
    assert seconds("#gantt .unload") == [[50, 140]]
    assert seconds("#gantt path.late") == [[pytest.approx(70, abs=1), 80]]
    assert {"T1", "T1 +10 s", "T2", "no task"} < set(page.each("#gantt text"))


def test_the_mouse_plays_zooms_and_points(opened):
    page = opened(*line_plant())
    click(page, "#time")
    assert page.each("#time", "it.valueAsNumber") == [pytest.approx(70, abs=1)]
    click(page, "#gantt .turn")
    assert page.each("#time", "it.valueAsNumber") == [pytest.approx(25, abs=1)]
    assert [tip.split(":")[0] for tip in page.each("#gantt .lit")] == ["T1"] * 3
    width = page.each("#gantt .scroll", "it.scrollWidth")[0]
    click(page, "#zoom-in")
    assert page.each("#gantt .scroll", "it.scrollWidth") == [pytest.approx(2 * width, abs=3)]
    slide(page, 135)
    click(page, "#play")
    page.wait_for("document.getElementById('clock').value == '140 s, 2 of 2 done'")
    assert page.each("#play") == ["Play"]
    assert page.each("#gantt .scroll", "it.scrollLeft")[0] > width / 2


def test_names_stay_text_in_every_picture(opened):
    station = "</script><!--"
    page = opened(*line_plant(AWKWARD, middle=station))
    assert AWKWARD in page.each("#gantt text")
    assert AWKWARD in page.each("#net text")
    assert station in page.each("#floor text")
    assert page.each("#late td")[0] == AWKWARD
    assert not page.each("svg b, td b")


def test_a_run_has_its_plan_beneath_it(opened):
    problem, plan = line_plant()
    page = opened(problem, plan, delayed(problem, plan, 25))
    actual, planned = (page.each(f"#gantt .{it}", RECTANGLE) for it in ("turn", "planned"))
    assert len(actual) == len(planned) == 4
    assert all(p[0] < a[0] and p[1] > a[1] for a, p in zip(actual, planned, strict=True))


def test_the_convergence_curve_falls(opened):
    problem, plan = line_plant()
    statistics = SearchStatistics("pn-alns", 1.0, 99, ((0.0, 80.0), (0.01, 50.0), (0.2, 40.0)))
    page = opened(problem, replace(plan, statistics=statistics))
    (curve,) = page.each(".curve", RECTANGLE)
    texts = "#convergence text"
    labels = dict(zip(page.each(texts), centres(page, texts), strict=True))
    expected = (labels["80"][1], labels["1 s"][0], labels["40"][1])
    assert curve[1:] == pytest.approx(expected, abs=2)


def test_an_occupancy_grid_lies_under_the_stations_the_right_way_round(opened):
    free = np.ones((30, 12), bool)
    free[15:, :4] = False  # a block in the far half of the rows, and the first columns
    grid = Grid(free, 1.0, (25.0, -8.0, math.pi / 2))  # so it covers x -5 to 10, y -8 to -4
    problem, plan = line_plant()
    problem = replace(problem, site=GridSite(problem.site.stations.values(), grid, 0.0))
    page = opened(problem, decode(problem, plan.routes))
    page.each("#floor", "it.scrollIntoView({block: 'center'})")
    (a, level), (b, _), _ = centres(page, "#floor .station")
    screen = Image.open(io.BytesIO(base64.b64decode(page.call("Page.captureScreenshot")["data"])))

    def is_free(x, y):
        return screen.convert("L").getpixel((a + x * (b - a) / 10, level - y * (b - a) / 10)) > 250

    assert [is_free(x, y) for x in (3, 17) for y in (-6, 2)] == [False, True, True, True]


def no_coordinates():
    problem, plan = line_plant("a task with a very long name " * 4)
    problem = replace(problem, site=MatrixSite(map(Station, "ABC"), [[9] * 3] * 3))
    return problem, decode(problem, plan.routes)


def no_time_at_all():
    problem, plan = line_plant()
    times = dict.fromkeys(("attach_time", "detach_time", "load_time", "unload_time"), 0)
    site = MatrixSite(map(Station, "ABC"), [[0] * 3] * 3, has_coordinates=True)
    problem = replace(problem, site=site, fleet=replace(problem.fleet, **times))
    return problem, decode(problem, plan.routes)


@pytest.mark.parametrize(
    "subject",
    [
        pytest.param(lambda: random_plan(1, tasks=5, carriers=4, shuttles=8), id="idle AGVs"),
        pytest.param(lambda: random_plan(2, tasks=40, carriers=4, shuttles=8), id="40 tasks"),
        pytest.param(lambda: random_plan(3, tasks=150, carriers=12, shuttles=24), id="150 tasks"),
        pytest.param(lambda: random_plan(4, random_team_problem, tasks=12), id="teams"),
        no_coordinates,
        no_time_at_all,
    ],
)
def test_no_labels_or_nodes_overlap(opened, subject):
    problem, plan = subject()
    page = opened(problem, plan)
    assert len(page.each("#net .transition")) == len(problem.tasks)
    assert not overlaps(page, "#gantt .scroll text")
    assert not overlaps(page, "#floor > svg > text")
    assert not overlaps(page, "#net .place, #net .transition rect")
    slide(page, 1e9)
    assert sorted(marking(page)) == sorted(f"{agv} depot" for agv in problem.starts)


def test_an_empty_plan_opens(opened):
    assert "0 tasks" in opened(*random_plan(0, tasks=0)).each(".lead")[0]


def test_carriers_follow_their_tracks_with_their_shuttles(opened):
    page = opened(*crossing())
    names, spots = page.each("#floor circle.station"), centres(page, "#floor circle.station")
    (west, level), (east, _) = (spots[names.index(name)] for name in "WE")

    def metres(time):
        slide(page, time)
        scale, middle = 20 / (east - west), (east + west) / 2
        badges = centres(page, "#floor .badge rect")
        return [(round((x - middle) * scale, 2), round((level - y) * scale, 2)) for x, y in badges]

    assert metres(10) == [(0, -5), (0, 10), (10, 0)]
    assert metres(16) == metres(29) == [(0, 0), (0, 10), (10, 0)]
    (carrier, _), _, (shuttle, _) = metres(60)
    assert (carrier + shuttle) / 2 == pytest.approx(2, abs=0.02)
    assert metres(92) == [(0, -5), (0, 10), (-10, 0)]


def test_waits_for_traffic_show_in_the_chart_and_on_the_floor(opened):
    page = opened(*crossing())
    span = "[it.getBBox().x, it.getBBox().x + it.getBBox().width]"
    (start, end), _ = page.each("#gantt .turn", span)
    seconds = [
        [round(5 + 72 * (x - start) / (end - start)) for x in xs]
        for xs in page.each("#gantt .traffic, #gantt .park", span)
    ]
    assert seconds == [[24, 62], [77, 97], [55, 62]]
    assert page.each("#floor .lost") == ["6 s lost at X", "7 s lost between E and X"]
    assert page.each("#floor .parking title") == ["K1", "K2"]
    assert {"wait for traffic", "parking place"} < set(page.each(".legend span"))


def test_battery_levels_are_drawn_and_follow_the_slider(opened):
    problem, plan = crossing()
    levels = {"c1": [(0, 0.9), (80, 0.1), (97, 0.1), (107, 0.6)], "c2": [(0, 1.0)]}
    page = opened(replace(problem, charging=Charging(("K1",))), replace(plan, batteries=levels))
    slide(page, 20)
    assert page.each("#batteries .reading") == ["70%", "100%"]
    assert len(page.each("#gantt .charge")) == 1
    assert page.each("#floor .charger title") == ["K1"]
    assert "reserve, 15%" in page.each(".legend span")
    assert any("lowest level was 10.0%, on c1" in note for note in page.each(".note"))
