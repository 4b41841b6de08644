import json
from contextlib import closing
from pathlib import Path

import pytest

from ahasp_planner.cli.main import main
from ahasp_planner.execution.effects import Record
from ahasp_planner.execution.journal import Journal
from ahasp_planner.formats.problem import read_problem
from ahasp_planner.resources import EXAMPLE_FLOOR, EXAMPLE_PLANT
from ahasp_planner.simulation.scenario import Scenario, simulate
from support.schedules import AWKWARD, DEADLOCKED, line_files, team_file


def report(folder, *words):
    """The exit status, and the page if one was written."""
    page = folder / "report.html"
    status = main(["report", *map(str, words), "--output", str(page)])
    return status, " ".join(page.read_text("utf-8").split()) if page.exists() else None


def simulate_into(path, problem, scenario):
    """The outcome of a run that leaves its journal at the path."""
    with closing(Journal(path)) as journal:
        return simulate(
            read_problem(problem),
            scenario,
            lambda effect: isinstance(effect, Record) and journal.write(effect.entries),
        )


def test_a_plan_file_is_drawn_as_it_is(tmp_path, capsys):
    problem, plan = line_files(tmp_path)
    status, page = report(tmp_path, problem, "--plan", plan)
    assert status == 0
    assert "2 tasks costs 30," in page
    assert "<h2>Search" not in page
    assert str(tmp_path / "report.html") in capsys.readouterr().out


def test_with_no_plan_it_plans_first_in_either_form(tmp_path):
    for problem in (line_files(tmp_path)[0], team_file(tmp_path)):
        status, page = report(tmp_path, problem, "--iterations", 50)
        assert status == 0
        assert "Method pn-alns" in page
    assert "The crane is the bottleneck" in page


def test_a_journal_is_drawn_planned_against_actual(tmp_path):
    problem, _ = line_files(tmp_path)
    journal = tmp_path / "journal.db"
    outcome = simulate_into(journal, problem, Scenario(noise=0.5))
    status, page = report(tmp_path, problem, "--journal", journal)
    actual, planned = (
        max(t.done for t in it.values()) for it in (outcome.actual, outcome.plan.tasks)
    )
    assert status == 0
    assert round(actual) != round(planned)
    assert f"Last task done <b>{actual:.0f} s</b> planned {planned:.0f} s" in page


@pytest.mark.parametrize("learn_pace", [True, False])
def test_a_journal_shows_the_pace_if_one_was_learned(tmp_path, learn_pace):
    journal = tmp_path / "journal.db"
    simulate_into(journal, EXAMPLE_PLANT, Scenario(slower=0.5, learn_pace=learn_pace, method="edd"))
    status, page = report(tmp_path, EXAMPLE_PLANT, "--journal", journal)
    assert status == 0
    assert ("learned pace" in page) == learn_pace
    assert ("drive 1.50, attach 1.50, load 1.50, detach 1.50." in page) == learn_pace


def test_a_deadlocked_plan_is_named_and_not_drawn(tmp_path, capsys):
    problem, plan = line_files(tmp_path, DEADLOCKED)
    assert report(tmp_path, problem, "--plan", plan) == (1, None)
    assert f"T2 waits for {AWKWARD} on c1" in capsys.readouterr().err


def test_what_is_no_journal_is_refused(tmp_path, capsys):
    problem, plan = line_files(tmp_path)
    assert report(tmp_path, problem, "--journal", plan) == (2, None)
    assert "plan.json" in capsys.readouterr().err
    assert report(tmp_path, problem, "--journal", plan, "--tasks", problem) == (2, None)
    assert "holds its own tasks" in capsys.readouterr().err


def test_a_slip_cannot_replace_an_input(tmp_path, capsys):
    problem, plan = line_files(tmp_path)
    before = Path(plan).read_text()
    with pytest.raises(SystemExit, match="2"):
        main(["report", problem, "--output", plan])
    assert "must end in .html" in capsys.readouterr().err
    assert Path(plan).read_text() == before


def test_a_files_own_times_and_tracks_are_drawn(tmp_path):
    file = tmp_path / "plan.json"
    assert main(["plan", str(EXAMPLE_FLOOR), "--method", "edd", "--output", str(file)]) == 0
    document = json.loads(file.read_text())
    max(document["tasks"], key=lambda task: task["done"])["done"] = 54321
    file.write_text(json.dumps(document | {"run": True}))
    status, page = report(tmp_path, EXAMPLE_FLOOR, "--plan", file)
    assert status == 0
    assert "The run of 40 tasks" in page
    assert "Last task done <b>54,321 s</b>" in page
    assert "Where time was lost" in page
