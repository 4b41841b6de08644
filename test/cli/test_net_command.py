import pytest

from ahasp_planner.cli.main import main
from support.schedules import AWKWARD, DEADLOCKED, line_files


@pytest.mark.parametrize(("routes", "status"), [(None, 0), (DEADLOCKED, 1)])
@pytest.mark.parametrize("name", ["net.pnml", "net.dot"])
def test_the_net_is_written_and_a_deadlock_named(tmp_path, capsys, routes, status, name):
    assert main(["net", *line_files(tmp_path, routes), "--output", str(tmp_path / name)]) == status
    said = capsys.readouterr().out
    assert "7 places, 2 transitions" in said  # the idle shuttle has its depot
    assert (f"T2 waits for {AWKWARD} on c1" in said) == bool(status)
    assert ("deadlock" in (tmp_path / name).read_text("utf-8")) == bool(status)


def test_a_plan_of_another_problem_is_refused(tmp_path, capsys):
    files = line_files(tmp_path, {"c1": ["T9"]})
    assert main(["net", *files, "--output", str(tmp_path / "net.dot")]) == 2
    assert "plan.json" in capsys.readouterr().err
    assert not (tmp_path / "net.dot").exists()
