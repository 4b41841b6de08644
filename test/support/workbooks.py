"""Make and damage workbooks."""

import io
import re
import zipfile

import openpyxl


def fill(sheet, rows):
    """A cell is a value, or a value and its format."""
    for line, row in enumerate(rows, 1):
        for column, cell in enumerate(row, 1):
            value, *style = cell if isinstance(cell, tuple) else (cell,)
            made = sheet.cell(line, column, value)
            made.number_format = style[0] if style else made.number_format


def with_a_hidden_row():
    book, data = openpyxl.Workbook(), io.BytesIO()
    fill(book.active, [["id", "from", "to"], ["U1", "C", "D"], ["U2", "A", "B"]])
    book.active.row_dimensions[3].hidden = True
    book.save(data)
    return data.getvalue()


def edited(data, pattern, new, where="xl/worksheets/sheet1.xml"):
    copy = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(copy, "w", 8, True, 1) as archive,
    ):
        for name in old.namelist():
            part = old.read(name)
            archive.writestr(name, re.sub(pattern, new, part, count=1) if name == where else part)
    return copy.getvalue()
