import json

import pytest

from ahasp_planner import read_problem
from ahasp_planner.cli.main import main
from ahasp_planner.resources import EXAMPLE_PLANT
from ahasp_planner.ros import overlay
from ahasp_planner.simulation import scenario
from ahasp_planner.simulation.world import World


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr(scenario, "FIRST_ITERATIONS", 500)
    monkeypatch.setattr(scenario, "REPLAN_ITERATIONS", 20)


def run(capsys, *words, status=0):
    assert main([*words, str(EXAMPLE_PLANT), "--json"]) == status
    return json.loads(capsys.readouterr().out)


def test_undisturbed_the_cost_is_the_planned_one(capsys):
    outcome = run(capsys, "simulate")
    assert (outcome["tasks"], outcome["completed"]) == (40, 40)
    assert outcome["cost"] == pytest.approx(outcome["planned_cost"])


def test_without_replanning_noise_changes_the_times_and_not_the_pairs(capsys):
    outcome = run(capsys, "simulate", "--noise", "0.3", "--no-replan")
    for task_id, planned in outcome["planned"].items():
        actual = outcome["actual"][task_id]
        assert (actual["carrier"], actual["shuttle"]) == (planned["carrier"], planned["shuttle"])
        assert actual["done"] != planned["done"]


def test_online_no_task_starts_before_it_is_known(capsys):
    outcome = run(capsys, "simulate", "--online", "--faults", "5")
    for task in read_problem(EXAMPLE_PLANT).tasks:
        assert outcome["actual"][task.id]["attach"] >= task.due - scenario.NOTICE


def test_work_left_undone_is_exit_status_1(capsys, monkeypatch):
    monkeypatch.setattr(World, "_obstacle", lambda *_: "the floor is flooded")
    outcome = run(capsys, "simulate", status=1)
    assert outcome["completed"] == 0 and "flooded" in outcome["failed_commands"][0]


def test_without_ros_the_demo_runs_in_the_simulator_and_says_so(capsys, monkeypatch, tmp_path):
    monkeypatch.setattr(overlay, "has_rclpy", lambda: False)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    assert main(["demo", "--json", "--output", str(tmp_path / "report.html")]) == 0
    output = capsys.readouterr()
    assert json.loads(output.out)["transport"] == "simulator" and "simulator" in output.err
    assert (tmp_path / "report.html").exists()


def test_a_task_list_replaces_the_problems_tasks(capsys):
    outcome = run(capsys, "simulate", "--tasks", str(EXAMPLE_PLANT.with_name("tasks.csv")))
    assert (outcome["tasks"], outcome["completed"]) == (8, 8)
