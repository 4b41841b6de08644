import io
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from ahasp_planner import InputError, Task
from ahasp_planner.formats.limits import MAX_UNPACKED_BYTES
from support.workbooks import edited, fill

HEADER = ["id", "from", "to"]


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "hidden" else "visible"
        fill(sheet, rows)
    book.save(data)
    return data.getvalue()


def one_task(heading, cell):
    return workbook(tasks=[["Early shift"], [], [*HEADER, heading], ["T1", "P1", "C1", cell]])


@pytest.mark.parametrize(
    ("key", "cell", "value"),
    [
        ("due", datetime(2027, 3, 15, 6, 30), 1800),
        ("due", (datetime(2027, 4, 3, 6), "m/d/yy h:mm"), 19 * 86_400),
        ("due", (datetime(2027, 3, 16), "dd.mm.yyyy hh:mm"), 18 * 3600),
        ("due", (datetime(2027, 3, 15, 19, 30), 'yyyy"年"m"月"d"日"'), 48600),
        ("due", time(6, 30), 1800),
        ("due", (630, '00":"00'), 1800),
        ("due", (30, '0 "min"'), 1800),
        ("due", (1800, "#,##0.00"), 1800),
        ("due", date(9999, 12, 31), None),
        ("unload_time", time(0, 1, 30), 90),
        ("unload_time", timedelta(seconds=90), 90),
        ("weight", 1.125, 1.125),
        ("weight", (1.125, "0.0"), 1.125),
        ("weight", " 1,5\xa0", 1.5),
    ],
)
def test_cells_keep_their_meaning(read_list, key, cell, value):
    (task,) = read_list(one_task(key, cell), "no suffix")
    assert getattr(task, key) == value


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (date(2027, 3, 16), "has no time of day"),
        (46461.25, "a spreadsheet's number"),
        ((630, "0000"), "a clock time"),
        ("1.200", "ambiguous"),
        ("=60*10", "a formula with no saved result"),
        ("#REF!", "the error #REF!"),
    ],
)
def test_a_doubtful_cell_is_refused_with_its_row(read_list, cell, cause):
    with pytest.raises(InputError, match=rf"tasks\.xlsx:4: due: .*{cause}"):
        read_list(one_task("due", cell), "tasks.xlsx")


def test_a_formula_counts_as_its_saved_result(read_list):
    data = one_task("due", "=60*10")
    assert read_list(edited(data, rb"<v ?/>|<v></v>", b"<v>600</v>"))[0].due == 600
    assert read_list(edited(data, rb'<c r="D4"', b'<c r="D4" t="str"'))[0].due is None


def test_numbers_as_names_are_what_the_sheet_shows(read_list):
    rows = [HEADER, [(7, "000"), 1.0, (2, '"P"00')], [4500012345678901, 1, 2]]
    assert read_list(workbook(a=rows)) == (
        Task("007", "1", "P02"),
        Task("4500012345678901", "1", "2"),
    )


def test_date_and_time_cells_are_joined(read_list):
    rows = [[*HEADER, "Due date", "Due time"], ["T", "A", "B", datetime(2027, 3, 16), time(6)]]
    assert read_list(workbook(a=rows))[0].due == 86_400


def test_rows_beyond_the_stated_size_are_read(read_list):
    assert len(read_list(edited(one_task("due", 5), rb'ref="A1:D4"', b'ref="A1:C3"'))) == 1


def test_the_sheet_can_be_chosen(read_list, caplog):
    lists = {name: [HEADER, [name, "A", "B"]] for name in ("hidden", "Early", "Late")}
    data = workbook(cover=[["Orders"]], **lists)
    assert read_list(data)[0].id == "Early"
    assert "not 'Late'; --sheet" in caplog.text
    assert [read_list(data, sheet=name)[0].id for name in ("late", "2")] == ["Late", "hidden"]
    with pytest.raises(InputError, match="no sheet 'Night', only 'cover', 'hidden', 'Early'"):
        read_list(data, sheet="Night")


def test_what_is_no_sound_workbook_is_refused(read_list):
    data = one_task("due", 5)
    for damaged, message in (
        (data[:-50], "cannot be read as a workbook"),
        (edited(data, rb"</sheetData>", b""), "cannot be read as a workbook"),
        (
            edited(data, rb"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'),
            "as a workbook",
        ),
        (edited(data, rb"<sheetData>", b" " * MAX_UNPACKED_BYTES), "unpacks to more than"),
        (edited(data, rb'<row r="4"', b'<row r="200000"'), "more than the limit of 100,000 rows"),
        (
            edited(data, rb'<row r="4"', b'<row r="9999999999"'),
            "more than the limit of 100,000 rows",
        ),
        (b"\xd0\xcf\x11\xe0" + bytes(500), r"old kind \(\.xls\), or has a password"),
        (workbook(empty=[]), "is empty"),
    ):
        with pytest.raises(InputError, match=f"tasks.xlsx: .*{message}"):
            read_list(damaged, "tasks.xlsx")
