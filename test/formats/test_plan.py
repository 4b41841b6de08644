import csv
import json
from dataclasses import replace

import openpyxl
import pytest

from ahasp_planner import InputError, decode, write_plan
from ahasp_planner.formats.plan import read_routes
from support.problems import random_problem, random_routes, random_team_problem


@pytest.mark.parametrize("problem", [random_problem(1, 9, 3, 12), random_team_problem(1)])
def test_a_plan_comes_back_from_its_file(problem, tmp_path):
    plan = decode(problem, random_routes(problem, 2))
    write_plan(plan, tmp_path / "plan.json")
    assert read_routes(tmp_path / "plan.json") == plan.routes
    document = json.loads((tmp_path / "plan.json").read_text())
    totals = [document[key] for key in ("version", "cost", "distance", "tardiness")]
    assert totals == [1, plan.cost, plan.distance, plan.tardiness]
    ends = {task["id"]: task["done"] for task in document["tasks"]}
    assert ends == {task: timing.done for task, timing in plan.tasks.items()}
    starts = [task.get("attach", task.get("start")) for task in document["tasks"]]
    assert starts == sorted(starts)


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@A1", 'a,"b";ü'])
def test_csv_cells_are_never_formulas(name, tmp_path):
    problem = random_problem(1, tasks=1)
    problem = replace(problem, tasks=(replace(problem.tasks[0], id=name),))
    plan = decode(problem, random_routes(problem, 0))
    write_plan(plan, tmp_path / "plan.CSV")
    (row,) = csv.DictReader((tmp_path / "plan.CSV").read_text("utf-8").splitlines())
    assert row['\ufeff"id"'] == (name if name[0] == "a" else f"'{name}")
    assert float(row["done"]) == pytest.approx(plan.tasks[name].done, abs=0.005)


@pytest.mark.parametrize("name", ["=1+1", "007", "#N/A", "<b>&ü"])
def test_a_workbook_keeps_text_as_text(name, tmp_path):
    problem = random_problem(1, tasks=1)
    problem = replace(problem, tasks=(replace(problem.tasks[0], id=name),))
    plan = decode(problem, random_routes(problem, 0))
    write_plan(plan, tmp_path / "plan.xlsx")
    header, cells = openpyxl.load_workbook(tmp_path / "plan.xlsx").active.rows
    row = {heading.value: cell for heading, cell in zip(header, cells, strict=True)}
    assert (row["id"].value, row["id"].data_type) == (name, "s")
    assert row["done"].value == pytest.approx(plan.tasks[name].done, abs=0.005)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("plan.json", '{"cost": 1}', "has no routes"),
        ("plan.json", '{"routes": {"c": "T1"}}', "routes.c: must be a list"),
        ("plan.json", '{"routes": {"c": [],\n"c": []}}', ":2: routes.c: key 'c' is repeated"),
        ("plan.json", '{"routes": {"c": ["T1"', "is not valid YAML or JSON"),
        ("plan.json", "", "is empty"),
        ("plan.csv", "id\n", "write the plan as JSON"),
    ],
)
def test_a_bad_plan_file_is_refused(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_routes(tmp_path / name)
