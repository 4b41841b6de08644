import json
from pathlib import Path

import pytest

from ahasp_planner.cli.main import main

PLANT = """\
site: {stations: {A: {x: 0, y: 0}, B: {x: 12, y: 0}}}
fleet: {carriers: {c: A}, shuttles: {s: A}}
"""
TASKS = """\
tasks:
  - {id: "[red]T1", source: A, destination: B, due: 50, weight: 2}
  - {id: T2, source: B, destination: A}
"""
TEAM = """\
site: {stations: {A: {x: 0, y: 0}, B: {x: 12, y: 0}}}
robots: {r: {type: crane, at: A}}
tasks: [{id: L1, at: B, needs: {crane: 1}, duration: 5}]
"""


@pytest.fixture
def ahasp(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in (("plant", PLANT), ("problem", PLANT + TASKS), ("team", TEAM)):
        Path(f"{name}.yaml").write_text(text)
    Path("tasks.csv").write_text("id,source,destination,due\nJ1,A,B,06:00:50\n")

    def run(line):
        words = line.split() + (["--iterations", "20"] if line.startswith("plan") else [])
        return main(words), *capsys.readouterr()

    return run


def rows(output):
    return [" ".join(line.split()) for line in output.splitlines()]


def test_the_table_shows_each_task(ahasp):
    status, output, errors = ahasp("plan problem.yaml")
    assert (status, errors) == (0, "")
    assert rows(output)[2:4] == ["[red]T1 A > B c, s 0.0 56.0 50.0 6.0", "T2 B > A c, s 56.0 112.0"]
    assert "L1 B r 10.0 15.0" in rows(ahasp("plan team.yaml")[1])


@pytest.mark.parametrize(("problem", "cost"), [("problem", 16.8), ("team", 4.8), ("plant", 0)])
def test_json_is_the_plan_file_and_check_agrees(ahasp, problem, cost):
    status, output, _ = ahasp(f"plan {problem}.yaml --json --output plan.json")
    assert json.loads(output) == json.loads(Path("plan.json").read_text())
    assert (status, json.loads(output)["cost"]) == (0, pytest.approx(cost))
    assert ahasp(f"check {problem}.yaml plan.json --json") == (0, output, "")
    assert f"cost {cost:.1f}" in ahasp(f"check {problem}.yaml plan.json")[1]


def test_a_task_list_replaces_the_tasks(ahasp):
    options = "--tasks tasks.csv --start 06:00 --json"
    plan = json.loads(ahasp(f"plan problem.yaml {options} --output plan.json")[1])
    assert (plan["routes"]["c"], plan["tardiness"]) == (["J1"], 6)
    assert json.loads(ahasp(f"check plant.yaml plan.json {options}")[1]) == plan


def test_check_names_the_circular_wait(ahasp):
    Path("plan.json").write_text('{"routes": {"c": ["[red]T1", "T2"], "s": ["T2", "[red]T1"]}}')
    status, output, _ = ahasp("check problem.yaml plan.json")
    assert status == 1
    assert set(rows(output)[1:]) == {"T2 waits for [red]T1 on c", "[red]T1 waits for T2 on s"}
    status, output, _ = ahasp("check problem.yaml plan.json --json")
    assert (status, sorted(json.loads(output)["deadlock"])) == (1, ["T2", "[red]T1"])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("plan gone.yaml", "gone.yaml: cannot be read"),
        ("plan team.yaml --tasks tasks.csv", "team.yaml: this needs a fleet"),
        ("plan problem.yaml --output ./problem.yaml", "./problem.yaml: is an input too"),
        ("plan problem.yaml --output gone/plan", "gone/plan: cannot be written: its folder"),
        ("check problem.yaml plan.json", "plan.json:2: routes.c[1]: unknown task 'T3'"),
    ],
)
def test_bad_input_exits_with_2(ahasp, line, message):
    Path("plan.json").write_text('{"routes": {"c": ["T2",\n"T3"]}}')
    status, output, errors = ahasp(line)
    assert (status, output) == (2, "")
    assert errors.startswith(f"error: {message}")


def test_a_misspelt_station_gets_its_row_in_the_task_list(ahasp):
    Path("tasks.csv").write_text("id,source,destination\nJ1,A,B\nJ2,b,A\n")
    message = "error: tasks.csv:3: source: unknown station 'b'; did you mean 'B'?\n"
    assert ahasp("plan plant.yaml --tasks tasks.csv") == (2, "", message)
