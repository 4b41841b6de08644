"""Workbooks, Excel's (.xlsx) and OpenDocument's (.ods): choose the sheet, and read its table."""

import io
import logging
import warnings
import zipfile
from itertools import islice

from ahasp_planner.formats.decoding import plain
from ahasp_planner.formats.limits import MAX_UNPACKED_BYTES
from ahasp_planner.formats.tasks.table import TITLE_LINES, Layout, Score, Table
from ahasp_planner.formats.tasks.workbook.ods import Ods
from ahasp_planner.formats.tasks.workbook.parts import Book
from ahasp_planner.formats.tasks.workbook.sheet import Sheet
from ahasp_planner.formats.tasks.workbook.xlsx import Xlsx
from ahasp_planner.model import InputError

_logger = logging.getLogger(__name__)

_ARCHIVE, _OLD_OR_LOCKED = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "save it as .xlsx, .ods or CSV"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ARCHIVE, _OLD_OR_LOCKED))


def parse_sheet(data: bytes, file: str, name: str | None, score: Score, layout: Layout) -> Table:
    """The table on the sheet with this name or number, by default on the first that has one."""
    if not data.startswith(_ARCHIVE):
        cause = f"is a workbook of the old kind (.xls), or has a password: {_SAVE_AGAIN}"
        raise InputError(cause, file=file)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions
            book = _open(data, file)
            layout.sheets = list(book.sheets)
            title = _first(book, file, score) if name is None else _named(book, file, name)
            layout.sheet = title
            return Sheet(book, title, file).table(score)
    except InputError:
        raise
    except Exception as error:  # a damaged part may raise anything
        cause = f"cannot be read as a workbook ({str(error).partition(chr(10))[0][:100]})"
        raise InputError(f"{cause}: {_SAVE_AGAIN}", file=file) from None


def _open(data: bytes, file: str) -> Book:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        cause = f"unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB"
        raise InputError(cause, file=file)
    book: Book = Ods(archive) if Ods.holds(archive) else Xlsx(archive, data)
    if not book.sheets:
        raise InputError(f"has no sheet that can be read: {_SAVE_AGAIN}", file=file)
    return book


def _named(book: Book, file: str, name: str) -> str:
    known = {str(number): title for number, title in enumerate(book.sheets, 1)}
    known |= {plain(title).strip().casefold(): title for title in book.sheets}
    if (title := known.get(plain(name).strip().casefold())) is None:
        titles = ", ".join(map(repr, islice(book.sheets, 20)))
        raise InputError(f"has no sheet {name!r}, only {titles}", file=file)
    return title


def _first(book: Book, file: str, score: Score) -> str:
    titles = [title for title, visible in book.sheets.items() if visible]
    tables = [
        title
        for title in (titles if len(titles) > 1 else ())
        if any(score(row.cells) > 1 for row in islice(Sheet(book, title, file).rows(), TITLE_LINES))
    ]
    if len(tables) > 1:
        _logger.warning(
            "%s: read the sheet %r, and not %s; --sheet chooses another",
            *(file, tables[0], ", ".join(map(repr, tables[1:20]))),
        )
    return (tables or titles or list(book.sheets))[0]
