"""A sheet as a dispatcher keeps it: as openpyxl writes it, and as LibreOffice saves it again."""

import os
import shutil
import subprocess
from datetime import date, datetime, time, timedelta
from functools import cache

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

from ahasp_planner import InputError, Task
from support.workbooks import edited, fill

STRUCK = Font(strike=True)
DUE = datetime(2027, 3, 15, 6, 1)
ROWS = [
    ["id", "from", "to", "due", "state"],
    ["A", "P1", "C1", DUE, "open"],
    ["B", "P2", "C2", DUE + timedelta(minutes=1), "done"],
    ["C", "P3", "C3", DUE + timedelta(minutes=2), "open"],
]
A, B, C = (Task(id, f"P{n}", f"C{n}", due=60 * n) for n, id in enumerate("ABC", 1))
SHEETS = {}


def sheet(rows=ROWS, hide=(), strike="", merge="", rule="", **cells):
    """The title of a new sheet in the one workbook, for LibreOffice is slow to start."""

    def make(page):
        fill(page, rows)
        for name, value in cells.items():
            page[name] = value
        for line in hide:
            page.row_dimensions[line].hidden = True
        for name in strike.split():
            page[name].font = STRUCK
        for name in merge.split():
            page.merge_cells(name)
        if rule:
            page.conditional_formatting.add("A2:E99", FormulaRule([rule], font=STRUCK))
        page["B1"].comment = Comment("ask the late shift", "")

    SHEETS[title := f"Case {len(SHEETS)}"] = make
    return title


def runs(*pieces):
    """Text in which each piece that begins with ~ is struck through."""
    rich = pytest.importorskip("openpyxl.cell.rich_text", reason="needs openpyxl 3.1")
    font = rich.InlineFont(strike=True)
    return rich.CellRichText([rich.TextBlock(font, p[1:]) if p[0] == "~" else p for p in pieces])


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    book = openpyxl.Workbook()
    fill(book.active, [ROWS[0], ["hidden", "A", "B"]])
    for title, make in SHEETS.items():
        make(book.create_sheet(title))
    book.worksheets[0].sheet_state, book.active = "hidden", 1
    book.save(path := tmp_path_factory.mktemp("sheets") / "tasks.xlsx")
    return path


@cache
def saved_by_libreoffice(path, kind):
    if not shutil.which("soffice"):
        assert not os.environ.get("AHASP_REQUIRE_LIBREOFFICE")
        pytest.skip("needs LibreOffice Calc")
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", kind, path]
    subprocess.run(command, cwd=path.parent, check=True, capture_output=True, timeout=300)
    return path.parent / kind / f"tasks.{kind}"


@pytest.fixture(scope="module", params=["openpyxl", "xlsx", "ods"])
def data(request, written):
    kind = request.param
    return (written if kind == "openpyxl" else saved_by_libreoffice(written, kind)).read_bytes()


HIDDEN, OUT = "3: left out 1 hidden", "left out 1 row(s) that are struck through"
B_STRUCK = sheet(strike="A3 B3 C3 D3 E3")
B_HIDDEN = sheet(hide=[3])


@pytest.mark.parametrize(
    ("title", "tasks", "warning"),
    [
        (B_HIDDEN, [A, C], HIDDEN),
        (sheet(hide=[3], D3="#REF!", B3=None), [A, C], HIDDEN),
        (sheet(hide=[1, 2, 3, 4]), [], "3 hidden or filtered-out row(s), on line(s) 2, 3, 4"),
        (B_STRUCK, [A, C], OUT),
        (sheet(strike="A3"), [A, C], OUT),
        (sheet(strike="B3 C3"), [A, C], OUT),
        (sheet(strike="A2 B2 C2 A3 B3 C3"), [C], "2 row(s) that are struck"),
        (sheet(strike="E3"), [A, B, C], ""),
        (sheet(strike="D3"), [A, Task("B", "P2", "C2"), C], "the text that is struck"),
        (sheet(A3=runs("~B")), [A, C], OUT),
        (sheet(B3=runs("~P9", " P2")), [A, B, C], "the text that is struck"),
        (sheet(rule='$E2="Done"'), [A, C], OUT),
        (sheet(rule='$E2<>"open"'), [A, C], OUT),
        (sheet(rule="$E2=TRUE", E2=False, E3=True, E4=None), [A, C], OUT),
        (sheet(rule="$E2", E2=False, E3=True, E4=None), [A, C], OUT),
        (sheet(rule='LEFT($E2)="d"'), [A, B, C], "cannot tell which rows"),
        (
            sheet(merge="D2:D4"),
            [A, Task("B", "P2", "C2", due=60), Task("C", "P3", "C3", due=60)],
            "",
        ),
        (sheet(merge="B2:B3"), [A, Task("B", "P1", "C2", due=120), C], ""),
        (sheet(merge="B3:B4", hide=[3]), [A, Task("C", "P2", "C3", due=180)], HIDDEN),
        (sheet(merge="B3:B4", strike="A3 B3 C3"), [A, Task("C", "P2", "C3", due=180)], OUT),
        (sheet(merge="B3:B4", strike="B3"), [A], "2 row(s) that are struck"),
        (sheet(merge="A2:A3 B2:B3 C2:C3 D2:D3"), [A, C], ""),
        (sheet(merge="A4:C4", A4="Total", D4=2, E4=None), [A, B], "row(s) of totals"),
        (sheet(E3="#N/A"), [A, B, C], ""),
        (sheet(D3="n/a"), [A, Task("B", "P2", "C2"), C], ""),
    ],
)
def test_a_sheet_is_read_as_it_is_seen(read_list, data, caplog, title, tasks, warning):
    assert list(read_list(data, sheet=title)) == tasks
    assert warning in caplog.text if warning else "left out" not in caplog.text


@pytest.mark.parametrize("title", [B_HIDDEN, B_STRUCK])
def test_an_option_takes_all_rows_in(read_list, data, caplog, title):
    assert read_list(data, sheet=title, include_hidden=True) == (A, B, C)
    assert "left out" not in caplog.text


def test_a_hidden_sheet_is_passed_over(read_list, data):
    assert read_list(data) == (A, C)


NO_IDS = [row[1:3] for row in (*ROWS, ROWS[-1], ROWS[-1])]
BEFORE, AFTER = sheet(NO_IDS), sheet(NO_IDS, hide=[2], strike="A4 B4")


def test_leaving_rows_out_makes_no_new_tasks_of_the_others(read_list, data):
    before, after = (read_list(data, sheet=it, lasting_ids=True) for it in (BEFORE, AFTER))
    assert len(before) == 5 and after == (before[1], *before[3:])


@pytest.mark.parametrize(
    ("title", "place"),
    [
        (sheet(D3="#N/A"), "due"),
        (sheet(A3="#REF!"), "id"),
        (sheet(D3="=1/0"), "due"),
        (sheet(B3='=VLOOKUP("x",A2:B2,2,0)'), "source"),
    ],
)
def test_an_error_is_refused(read_list, data, title, place):
    with pytest.raises(InputError, match=f":3: {place}: is (the error #|a formula with no)"):
        read_list(data, sheet=title)


def one(key, cell):
    return sheet([[*ROWS[0][:3], key], [(7, "000"), (2, '"P"00'), "C  1", cell]]), key


@pytest.mark.parametrize(
    ("title", "key", "value"),
    [
        (*one("due", (datetime(2027, 3, 16), "dd.mm.yyyy hh:mm")), 18 * 3600),
        (*one("due", (datetime(2027, 3, 16, 6, 0, 7), "hh:mm")), 86_407),
        (*one("due", (datetime(2027, 3, 15, 19, 30), "m/d/yy")), 48_600),
        (*one("due", time(6, 30)), 1800),
        (*one("due", (630, '00":"00')), 1800),
        (*one("due", (30, '0 "min"')), 1800),
        (*one("due", (3600, "#,##0.00")), 3600),
        (*one("due", date(9999, 12, 31)), None),
        (*one("unload_time", timedelta(seconds=90)), 90),
        (*one("weight", (1.125, "0.0")), 1.125),
    ],
)
def test_cells_mean_the_same_in_each_kind_of_file(read_list, data, title, key, value):
    assert read_list(data, sheet=title) == (Task("007", "P02", "C  1", **{key: value}),)


@pytest.mark.parametrize(
    ("pattern", "new", "cause"),
    [
        (rb"</office:body>", b"", "cannot be read as a workbook"),
        (rb"<office:document-content", rb'<!DOCTYPE a [<!ENTITY b "c">]>\g<0>', "DOCTYPE"),
        (rb"<table:table-row", rb'\g<0> table:number-rows-repeated="999999999"', "100,000 rows"),
        (rb"<table:table-cell", rb'\g<0> table:number-columns-repeated="999999999"', "cells"),
        (rb"<text:p>", b"<a/>" * 2_000_000 + b"<text:p>", "2,000,000 values"),
    ],
    ids=["cut", "doctype", "rows", "columns", "values"],
)
def test_an_unsound_ods_is_refused(read_list, written, pattern, new, cause):
    ods = saved_by_libreoffice(written, "ods").read_bytes()
    with pytest.raises(InputError, match=f"tasks.ods: .*{cause}"):
        read_list(edited(ods, pattern, new, "content.xml"), "tasks.ods", sheet="1")


def test_a_merge_of_the_whole_sheet_costs_no_more_than_its_rows(read_list, written):
    merged = b'</sheetData><mergeCells><mergeCell ref="D2:XFD1048576"/></mergeCells>'
    data = edited(written.read_bytes(), b"</sheetData>", merged)
    assert read_list(data, sheet="1") == (Task("hidden", "A", "B"),)
