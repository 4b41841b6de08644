"""Output that every subcommand shares. Users' text is never read as markup or escape codes."""

import json
import logging
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

OK, FAULT, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
MOST_FOLDED_ROWS = 500  # Rich takes a millisecond for each

_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def plain(text: str) -> Text:
    """The text with its control characters spelt out."""
    return Text(_spelt_out(text))


def _spelt_out(text: str) -> str:
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], text)


def console(stderr: bool = False) -> Console:
    """A pipe has no width, so nothing written to one is folded."""
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 10_000
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def show(what: RenderableType) -> None:
    """Print a line or a table on standard output."""
    if isinstance(what, str):
        console().print(plain(what), soft_wrap=True)
    else:
        console().print(what)


def complain(line: str) -> None:
    """Print a line on standard error."""
    console(stderr=True).print(plain(line), soft_wrap=True)


def show_json(document: object) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def table(headers: Sequence[str], rows: Iterable[Sequence[str | float]]) -> Table:
    """A table whose numbers are right-aligned, floats with one decimal."""
    body = list(rows)
    result = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, header in enumerate(headers):
        numeric = any(not isinstance(row[column], str) for row in body)
        result.add_column(plain(header), justify="right" if numeric else "left", overflow="fold")
    for row in body:
        result.add_row(*(plain(_cell(value)) for value in row))
    return result


def show_table(headers: Sequence[str], rows: Sequence[Sequence[str | float]]) -> None:
    """Print a `table` of any length. A long one is not folded to the terminal's width."""
    if len(rows) <= MOST_FOLDED_ROWS:
        show(table(headers, rows))
        return
    columns = []
    for header, *values in zip(headers, *rows, strict=True):
        numeric = any(not isinstance(value, str) for value in values)
        cells = [_spelt_out(_cell(value)) for value in (header, *values)]
        widths = [len(cell) if cell.isascii() else cell_len(cell) for cell in cells]
        widest, justify = max(widths), str.rjust if numeric else str.ljust
        padded = zip(cells, widths, strict=True)
        columns.append([justify(cell, len(cell) + widest - width) for cell, width in padded])
    head, *lines = map("   ".join, zip(*columns, strict=True))
    rule = "─" if console().encoding.startswith("utf") else "-"
    print("\n".join([head, rule * cell_len(head), *lines]))


def _cell(value: str | float) -> str:
    return f"{value:.1f}" if isinstance(value, float) else str(value)


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float, str], None]]:
    """Yield `update(share done, note)`. The bar shows on standard error, if that is a terminal."""
    note = TextColumn("{task.fields[note]}", markup=False)
    columns = (title, BarColumn(), TimeElapsedColumn(), note)
    hidden = not sys.stderr.isatty()
    bar = Progress(*columns, console=console(stderr=True), transient=True, disable=hidden)
    task = bar.add_task(title, total=1.0, note="")
    if hidden:  # some versions of Rich print a blank line on stopping a hidden bar
        yield lambda share, note: None
        return
    with bar:
        yield lambda share, note: bar.update(task, completed=share, note=note)


class LogHandler(logging.Handler):
    """Shows the library's warnings."""

    def emit(self, record: logging.LogRecord) -> None:
        complain(f"{record.levelname.lower()}: {record.getMessage()}")
