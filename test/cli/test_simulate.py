import json

import pytest
import yaml

from ahasp_planner import read_problem
from ahasp_planner.cli.main import main
from ahasp_planner.resources import EXAMPLE_FLOOR, EXAMPLE_PLANT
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


def test_slower_agvs_cost_more_and_take_so_much_longer(capsys):
    outcome = run(capsys, "simulate", "--slower", "0.5")
    assert outcome["cost"] > outcome["planned_cost"] and outcome["lowest_charge"] is None
    assert {round(t["deliver"] - t["load"], 6) for t in outcome["actual"].values()} == {45}


def test_a_run_on_a_floor_is_written_with_its_tracks_and_batteries(capsys, tmp_path):
    plant, output = yaml.safe_load(EXAMPLE_FLOOR.read_text()), tmp_path / "run.json"
    plant["tasks"] = plant["tasks"][:10]
    plant["charging"] = {"chargers": ["K1", "K2", "K3", "K4"], "runtime": 900, "charge_time": 200}
    (tmp_path / "plant.yaml").write_text(yaml.safe_dump(plant))
    options = ["--noise", "0.4", "--faults", "3", "--online", "--json", "--output", str(output)]
    assert main(["simulate", str(tmp_path / "plant.yaml"), *options]) == 0
    outcome, written = json.loads(capsys.readouterr().out), json.loads(output.read_text())
    assert written["run"] and written["cost"] == outcome["cost"] and len(written["tasks"]) == 10
    for carrier, track in written["tracks"].items():
        assert track[0]["station"] == plant["fleet"]["carriers"][carrier]
        assert track[-1]["station"] in plant["traffic"]["parking"] and track[-1]["depart"] is None
    levels = [level for marks in written["batteries"].values() for _, level in marks]
    assert 0.1 < min(levels) == outcome["lowest_charge"] < 0.9


def test_tasks_that_are_left_undone_are_named_with_the_cause(capsys, tmp_path):
    plant = yaml.safe_load(EXAMPLE_PLANT.read_text())
    plant["charging"] = {"chargers": [plant["tasks"][0]["source"]], "runtime": 30}
    (tmp_path / "plant.json").write_text(json.dumps(plant))
    assert main(["simulate", str(tmp_path / "plant.json")]) == 1
    said = " ".join(capsys.readouterr().err.split())
    assert "not done: T" in said and "and 35 more: a full battery is not enough for it" in said
