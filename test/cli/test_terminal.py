from ahasp_planner.cli import terminal


def test_a_long_table_looks_like_a_short_one(capsys, monkeypatch):
    headers = ("task", "late", "AGVs")
    rows = [("T1", 12.34, "a, b"), ("極板\x1b[2J", "", "[red]c"), ("T300", 5, "")]
    terminal.show_table(headers, rows)
    short = capsys.readouterr().out
    monkeypatch.setattr(terminal, "MOST_FOLDED_ROWS", 2)
    terminal.show_table(headers, rows)
    assert capsys.readouterr().out == short
    assert "\x1b" not in short
