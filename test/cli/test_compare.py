import json
import sys

import pytest

from ahasp_planner.cli.main import main
from ahasp_planner.search import METHODS
from support.libraries import needs_milp

PROBLEM = """\
site: {stations: {A: {x: 0, y: 0}, B: {x: 12, y: 0}, C: {x: 60, y: 0}}}
fleet: {carriers: {c: A}, shuttles: {s: A}}
tasks:
  - {id: far, source: C, destination: C, due: 900}
  - {id: near, source: A, destination: B, due: 901}
"""
TEAM = """\
site: {stations: {A: {x: 0, y: 0}}}
robots: {r: {type: crane, at: A}}
tasks: [{id: L1, at: A, needs: {crane: 1}, duration: 5}]
"""


@pytest.fixture
def compare(tmp_path, capsys):
    def run(text, *words):
        (tmp_path / "problem.yaml").write_text(text)
        assert main(["compare", str(tmp_path / "problem.yaml"), "--iterations", "50", *words]) == 0
        return capsys.readouterr().out

    return run


@needs_milp
def test_each_method_gets_a_row_even_if_it_cannot_run(compare, monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    rows = {row["method"]: row for row in json.loads(compare(PROBLEM, "--json"))["methods"]}
    assert tuple(rows) == METHODS
    costs = [row["cost"] for row in rows.values()]
    assert costs == pytest.approx([24, 24, 52.8, None, 24])
    assert "OR-Tools" in rows["cp-sat"]["note"]
    assert (rows["milp"]["optimal"], rows["milp"]["bound"]) == (True, pytest.approx(24))
    assert (rows["pn-alns"]["optimal"], rows["pn-alns"]["iterations"]) == (False, 50)


def test_the_table_takes_the_team_form_and_a_cost_of_zero(compare):
    lines = compare(TEAM).splitlines()
    assert [line.split()[:2] for line in lines[2:5]] == [[name, "0.0"] for name in METHODS[:3]]
    assert lines[-1] == "milp did not run: the exact methods do not take the team form"


@pytest.mark.parametrize("option", ["--time-limit=nan", "--iterations=-1", "--threads=0"])
def test_a_bad_budget_is_refused(option, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["compare", "problem.yaml", option])
    assert "must be a" in capsys.readouterr().err
