from ahasp_planner import solve
from ahasp_planner.analysis.equipment import equipment_use
from ahasp_planner.analysis.report import write_report
from support.plc import PLANT


def test_a_report_counts_passages_and_guarded_steps(tmp_path):
    plan = solve(PLANT, iterations=5)
    door, press = equipment_use(PLANT, plan)
    crossings = sum(at.station == "J4" for track in plan.tracks.values() for at in track)
    assert len(PLANT.tasks) <= door.permits <= crossings and door.guards == "J3 to J4"
    assert press == ("press_1", "load at press", 4, None)
    write_report(tmp_path / "report.html", PLANT, plan)
    assert "load at press" in (tmp_path / "report.html").read_text()
