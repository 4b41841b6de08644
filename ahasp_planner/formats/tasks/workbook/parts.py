"""What both kinds of workbook are read into."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

NO_RESULT = "is a formula with no saved result: open the workbook in a spreadsheet, and save it"

Run = tuple[str, bool | None]  # a piece of text, and whether it is struck; None: as its cell is


class Cell(NamedTuple):
    """`style` is a number format as Excel writes it. A `flaw` says why the value is of no use."""

    value: object = None
    style: str = "General"
    struck: bool = False
    flaw: str = ""


class Area(NamedTuple):
    lines: range  # from 1
    columns: range  # from 0


class Rule(NamedTuple):
    """Conditional formatting that strikes through. `formula` is as for the cell at `base`."""

    areas: list[Area]
    formula: str
    base: Area


@dataclass
class Marks:
    """What a sheet holds beside its cells."""

    hidden: set[int] = field(default_factory=set)  # lines
    merged: list[Area] = field(default_factory=list)
    runs: dict[tuple[int, int], list[Run]] = field(default_factory=dict)  # by line and column
    rules: list[Rule] = field(default_factory=list)


class Book(Protocol):
    sheets: dict[str, bool]  # whether each title is visible

    def lines(self, title: str, marks: Marks) -> Iterator[tuple[int, Sequence[Cell]]]:
        """Rows with their numbers. Once the last has been taken, `marks` is complete."""


def area(reference: str) -> Area:
    """Read `B2`, `$B$2:D4` or `B:D`."""
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference)
    return Area(range(top or 1, (bottom or 2**20) + 1), range((left or 1) - 1, right or 2**14))
