from dataclasses import replace

from ahasp_planner import read_problem
from ahasp_planner.analysis.report import write_report
from ahasp_planner.analysis.timeline import timeline, waits_by_cause
from ahasp_planner.resources import EXAMPLE_FLOOR
from ahasp_planner.simulation import scenario


def test_time_that_is_lost_to_faults_is_not_blamed_on_traffic(monkeypatch, tmp_path):
    monkeypatch.setattr(scenario, "FIRST_ITERATIONS", 500)
    monkeypatch.setattr(scenario, "REPLAN_ITERATIONS", 0)
    problem = read_problem(EXAMPLE_FLOOR)
    problem = replace(problem, tasks=problem.tasks[:10])
    run = scenario.simulate(problem, scenario.Scenario(faults=12, seed=1)).run
    split, blind = (
        {cause: kinds["carrier"] for cause, kinds in waits_by_cause(problem, turns).items()}
        for turns in (timeline(problem, it) for it in (run, replace(run, holds=None)))
    )
    assert split["fault"] > 100
    assert split["traffic"] < blind["traffic"] - 100
    write_report(tmp_path / "run.html", problem, run, happened=True)
    assert "Faults held AGVs up for" in (tmp_path / "run.html").read_text()
