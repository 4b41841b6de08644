"""A task list on its way through the page, which is in Tokyo."""

import openpyxl
import pytest

pytest.importorskip("tornado", reason="needs the extra [console]")

from support.console import serving
from support.operator import SCRIPT
from support.workbooks import fill


def test_a_list_is_shown_as_it_is_read_and_sent_as_it_is_shown(rig, operator, tmp_path):
    book = openpyxl.Workbook()
    fill(book.active, [["id", "from", "to", "due"], ["E1", "C", "D", "2037-03-15 14:30"]])
    rows = [[SCRIPT, "C", "D", "22:30", 2], ["N2", "A", "b", "23:00", 1], ["N3", "A", "B", None, 1]]
    fill(night := book.create_sheet("Night"), [["Ordre", "De", "Vers", "Fin", "Qty"], *rows])
    night.row_dimensions[4].hidden = True
    book.save(file := tmp_path / "list.xlsx")
    rig.planner()
    with serving(rig) as client:
        page = operator.page
        page.visit(client.url)
        operator.press("Upload")
        chooser = page.call("Runtime.evaluate", expression="document.querySelector('[type=file]')")
        page.call(
            "DOM.setFileInputFiles", files=[str(file)], objectId=chooser["result"]["objectId"]
        )
        operator.sees("#preview tbody", "E1\tC\tD\t15 Mar 2037, 14:30")

        operator.select("[name=sheet]", "Night")
        operator.sees("#preview", "say which is which with “Columns”")
        assert page.each("dialog .primary", "it.disabled") == [True]
        for key, heading in {"id": "Ordre", "source": "De", "destination": "Vers"}.items():
            operator.select(f"[name=column_{key}]", heading)
        operator.sees("#preview", "the column 'Qty' is not read")
        operator.sees("#preview", "left out 1 hidden")
        operator.sees("#preview tbody", "unknown station 'b'; did you mean 'B'?")
        operator.select("[name=start]", "2037-03-15T22:00")
        operator.select("[name=time_zone]", "Europe/Berlin")
        operator.select("[name=column_due]", "Fin")
        operator.select("[name=hidden_rows]", "include")
        operator.sees("#preview", "3 tasks read")
        operator.sees(
            "#preview tbody", f"{SCRIPT}\tC\tD\t15 Mar 2037, 22:30\n16 Mar 2037, 06:30 here"
        )
        assert client.get("/api/tasks").body["total"] == 0

        operator.press("Send 3 tasks", "dialog")
        operator.sees("dialog", "2 of 3 tasks accepted")
        tasks = {task["id"]: task["due"] for task in client.get("/api/tasks").body["tasks"]}
        assert tasks == {SCRIPT: "2037-03-15T21:30:00Z", "N3": None}
        operator.key("Escape")
        operator.sees("#tasks", "Mar 16 06:30")
