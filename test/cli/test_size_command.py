import json
import re

import pytest

from ahasp_planner.cli.main import main
from support.schedules import line_files, team_file


@pytest.fixture
def size(tmp_path, capsys):
    def run(*words, problem=None):
        try:
            status = main(
                ["size", problem or line_files(tmp_path)[0], "--iterations", "50", *words]
            )
        except SystemExit as refusal:
            status = refusal.code
        return status, *capsys.readouterr()

    return run


def test_json_has_every_mix_and_the_recommended_one(size):
    prices = ("--carrier-price", "70", "--shuttle-price", "20")
    status, out, err = size("--carriers", "1-2", "--shuttles", "1-3", "--json", *prices)
    document = json.loads(out)
    fleets = {(fleet["carriers"], fleet["shuttles"]): fleet for fleet in document["fleets"]}
    assert (status, err) == (0, "")
    assert list(fleets) == [(c, s) for c in (1, 2) for s in (1, 2, 3)]
    assert [fleets[1, 1][key] for key in ("cost", "distance", "tardiness")] == [30, 60, 10]
    assert fleets[1, 1]["shuttle_gain"] == 30 - fleets[1, 2]["cost"] > 0
    assert (fleets[2, 3]["price"], fleets[2, 3]["carrier_gain"]) == (200, None)
    assert document["recommended"] in fleets.values()


def test_the_tolerance_is_in_percent(size):
    def chosen(percent):
        out = size("--carriers", "1", "--shuttles", "1-2", "--json", "--tolerance", percent)[1]
        return json.loads(out)["recommended"]["shuttles"]

    assert (chosen("10"), chosen("100")) == (2, 1)


def test_the_terminal_and_the_page_show_the_same(size, tmp_path):
    status, out, _ = size("--output", str(tmp_path / "size.html"))
    page = (tmp_path / "size.html").read_text("utf-8")
    assert status == 0
    assert re.search("Recommended: .*", out)[0] in page
    rows = [line.split() for line in out.splitlines() if re.match(r"\d ", line)]
    assert [(row[0], len(row)) for row in rows] == [("1", 5), ("2", 5), ("3", 5)] * 2
    assert (rows[0][1], rows[3][1]) == ("60", "10")
    cells = re.findall(r'<td class="(chosen)? (?:present)?"\s+style[^>]*>(\d+)', page)
    assert [value + "*" * bool(mark) for mark, value in cells] == [c for r in rows for c in r[1:]]


def test_a_task_list_replaces_the_problems_tasks(size, tmp_path):
    tasks = tmp_path / "tasks.csv"
    tasks.write_text("id,source,destination\nT7,B,C\n")
    out = size("--tasks", str(tasks), "--carriers", "1", "--shuttles", "1", "--json")[1]
    assert json.loads(out)["recommended"]["distance"] == 20


def test_the_result_is_shown_even_if_the_page_cannot_be_written(size, tmp_path):
    status, out, err = size("--output", str(tmp_path / "absent" / "size.html"))
    assert status == 2
    assert "Recommended" in out
    assert "cannot be written" in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--carriers 6-2", "rising range"),
        ("--carriers 0-2", "rising range"),
        ("--shuttles many", "rising range"),
        ("--carriers 1-99 --shuttles 1-99", "9801 mixes"),
        ("--carrier-price 5", "give both"),
    ],
)
def test_bad_arguments_are_refused(size, words, cause):
    status, out, err = size(*words.split())
    assert (status, out) == (2, "")
    assert cause in err


def test_the_team_form_and_a_plant_without_tasks_are_refused(size, tmp_path):
    assert "team form" in size(problem=team_file(tmp_path))[2]
    problem = json.loads((tmp_path / line_files(tmp_path)[0]).read_text())
    (tmp_path / "plant.json").write_text(json.dumps(problem | {"tasks": []}))
    assert "plant.json: has no tasks" in size(problem=str(tmp_path / "plant.json"))[2]
