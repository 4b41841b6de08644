"""The report's text and data. What its scripts make of them is in test_report_browser.py."""

import html
import re
from dataclasses import replace

from ahasp_planner.analysis.report import write_report
from ahasp_planner.analysis.scene import scene
from ahasp_planner.model import Fleet, Lane, LaneSite, MatrixSite, SearchStatistics, Station
from ahasp_planner.petri import decode
from support.schedules import AWKWARD, crossing, delayed, line_plant, random_plan


def text_of(folder, *subject):
    write_report(folder / "report.html", *subject)
    page = (folder / "report.html").read_text("utf-8")
    bare = re.sub(r"<(script|style)>.*?</\1>|<[^>]*>", " ", page, flags=re.DOTALL)
    return " ".join(html.unescape(bare).split())


def test_it_opens_with_the_cost_and_the_bottleneck(tmp_path):
    text = text_of(tmp_path, *line_plant())
    assert (
        "The plan for 2 tasks costs 30, with 60 m driven and 10 s of tardiness. "
        "The carrier is the bottleneck"
    ) in text[:200]
    assert "Late tasks 1 of 2 Last task done 140 s" in text
    assert "carrier 1 of 1 80.0 s 30.0 s 72.7% 27.3% shuttle 1 of 2 65.0 s 5.0 s 46.4% 7.1%" in text
    assert "Workload ratio 0.81" in text
    assert text.endswith("Late by T1 c1, s1 70 s 80 s 10.0 s")
    assert "Search" not in text


def test_a_run_is_held_against_its_plan(tmp_path):
    problem, plan = line_plant()
    text = text_of(tmp_path, problem, plan, delayed(problem, plan, 25))
    assert "The run of 2 tasks cost 45, with 60 m driven and 35 s of tardiness." in text
    assert "Cost 45 planned 30 (+15)" in text
    assert "Last task done 165 s planned 140 s (+25)" in text
    assert "Behind by T1 c1, s1 80 s 105 s 25.0 s" in text


def test_only_the_latest_tasks_are_listed_the_worst_first(tmp_path):
    problem, plan = random_plan(1, tasks=30)
    problem = replace(problem, tasks=tuple(replace(task, due=0) for task in problem.tasks))
    last = max(plan.tasks, key=lambda task: plan.tasks[task].done)
    table = text_of(tmp_path, problem, plan).partition("Late tasks: the worst 10 of 30")[2]
    assert table.partition("Late by ")[2].startswith(f"{last} ")
    assert table.count("carrier_") == 10


def test_an_exact_methods_bound_is_stated(tmp_path):
    problem, plan = line_plant()
    found = replace(plan, statistics=SearchStatistics("milp", 2.0, bound=12.5))
    assert "No plan can cost less than 12.5." in text_of(tmp_path, problem, found)


def test_an_empty_plan_says_so(tmp_path):
    assert text_of(tmp_path, *random_plan(0, tasks=0)).endswith("no work, and so no bottleneck.")


def test_names_stay_text(tmp_path):
    assert f"Late by {AWKWARD} c1" in text_of(tmp_path, *line_plant(AWKWARD, middle="</script>"))
    page = (tmp_path / "report.html").read_text("utf-8")
    assert AWKWARD not in page
    assert page.count("</script>") == 1


def test_agvs_drive_along_the_lanes():
    problem, plan = line_plant()
    stations = [*problem.site.stations.values(), Station("bend", 10, 7)]
    lanes = [Lane("A", "bend"), Lane("bend", "C"), Lane("C", "B"), Lane("B", "A"), Lane("A", "B")]
    problem = replace(problem, site=LaneSite(stations, [*lanes[:4], Lane("A", "B", 99)]))
    drawn = scene(problem, decode(problem, plan.routes), None)
    floor, points = drawn["floor"], drawn["floor"]["points"]
    phase, _, _, path = drawn["agvs"][0]["turns"][0]["steps"][4]
    assert phase == "deliver"
    assert [points[point] for point in floor["paths"][path]] == [(0, 0), (10, 7), (20, 0)]
    assert sorted(one_way for *_, one_way in floor["lanes"]) == [False, True, True, True]


def test_stations_without_coordinates_stand_apart():
    problem, plan = line_plant()
    site = MatrixSite(map(Station, "ABC"), [[0, 1, 1], [1, 0, 1], [1, 1, 0]])
    floor = scene(replace(problem, site=site), plan, None)["floor"]
    assert len({floor["points"][point] for _, point, _ in floor["stations"]}) == 3
    assert not floor["toScale"]


def test_a_run_starts_where_its_agvs_were_and_leaves_room_for_a_slower_plan():
    problem, actual = line_plant()
    planned = delayed(problem, actual, 25)
    problem = replace(problem, fleet=replace(problem.fleet, carriers={"c1": "C"}))
    drawn = scene(problem, actual, planned)
    home = drawn["floor"]["paths"][drawn["agvs"][0]["home"]][0]
    assert drawn["floor"]["points"][home] == (0, 0)
    assert drawn["end"] == 165


def test_badges_follow_the_names_where_those_tell_the_agvs_apart():
    problem, _ = line_plant()
    fleet = Fleet({"tug_07": "A", "tug_12": "A"}, {"east_5": "A", "west_5": "A"})
    problem = replace(problem, fleet=fleet)
    plan = decode(problem, {"tug_07": ["T1", "T2"], "east_5": ["T1", "T2"]})
    assert [agv["badge"] for agv in scene(problem, plan, None)["agvs"]] == ["7", "12", "1", "2"]


def test_it_says_where_time_is_lost(tmp_path):
    text = text_of(tmp_path, *crossing())
    assert "Carriers stand in traffic for 13 s in all, longest between E and X." in text
    assert text.endswith("Place Stops Time lost between E and X 1 7.0 s at X 1 6.0 s")
    assert "are not known" not in text


def test_a_record_without_tracks_says_what_it_cannot_know(tmp_path):
    problem, plan = crossing()
    text = text_of(tmp_path, problem, plan, replace(plan, tracks=None))
    assert "where they waited or parked, are not known" in text
    assert "Wait for traffic" not in text
