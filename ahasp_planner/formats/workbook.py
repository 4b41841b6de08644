"""Excel workbooks (.xlsx). openpyxl is slow to import, so that waits until one is met."""

import io
from collections.abc import Iterable, Sequence

from ahasp_planner.formats.files import FilePath, write_bytes


def write_sheet(path: FilePath, title: str, rows: Iterable[Sequence[float | str]]) -> None:
    """Write a workbook of one sheet, whose first row is its header. No text becomes a formula."""
    from openpyxl import Workbook

    book, data = Workbook(), io.BytesIO()
    sheet = book.active
    sheet.title, sheet.freeze_panes = title, "A2"
    for line, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(line, column, value)
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
    book.save(data)
    write_bytes(path, data.getvalue())
