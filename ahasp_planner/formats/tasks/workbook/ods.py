"""OpenDocument spreadsheets, as LibreOffice saves them."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import accumulate
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from ahasp_planner.formats.limits import MAX_VALUES
from ahasp_planner.formats.tasks.table import error_flaw
from ahasp_planner.formats.tasks.workbook.parts import (
    NO_RESULT,
    Area,
    Cell,
    Marks,
    Rule,
    Run,
    area,
)

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DAY_ZERO = datetime(1899, 12, 30)
_DURATION = re.compile(r"(-)?P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SHEET_NAME = re.compile(r"\$?('([^']|'')*'|[^\s.:']*)\.")
_LAST_COLUMN = 2**14  # of any sheet


class Ods:
    @staticmethod
    def holds(archive: ZipFile) -> bool:
        return "META-INF/manifest.xml" in archive.namelist()

    def __init__(self, archive: ZipFile) -> None:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise ValueError("it has a password")
        names = [name for name in ("styles.xml", "content.xml") if name in archive.namelist()]
        parts = [_parse(archive.read(name)) for name in names]
        self._styles = _Styles(parts)
        self._tables = {
            table.get(f"{_TABLE}name", ""): table
            for part in parts
            for table in part.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
        }
        self.sheets = {
            title: table.get(f"{_TABLE}style-name") not in self._styles.hidden
            for title, table in self._tables.items()
        }

    def lines(self, title: str, marks: Marks) -> Iterator[tuple[int, Sequence[Cell]]]:
        table, line = self._tables[title], 1
        columns = _Columns(table)
        for row in table.iter(f"{_TABLE}table-row"):
            lines = range(line, line := line + _count(row, "number-rows-repeated"))
            cells, runs = self._row(row, lines, columns, marks)
            for number in lines if cells else ():
                if row.get(f"{_TABLE}visibility", "visible") != "visible":
                    marks.hidden.add(number)
                marks.runs |= {(number, column): pieces for column, pieces in runs.items()}
                yield number, cells
        for formatting in table.iter(f"{_CALC}conditional-format"):
            marks.rules += self._rules(formatting)

    def _row(
        self, row: Element, lines: range, columns: "_Columns", marks: Marks
    ) -> tuple[list[Cell], dict[int, list[Run]]]:
        """The cells up to the last that is not empty, and those with formats within them."""
        cells: list[Cell] = []
        runs, end = {}, 0
        for element in row:
            first, end = end, end + _count(element, "number-columns-repeated")
            height, width = (
                _count(element, f"number-{way}-spanned") for way in ("rows", "columns")
            )
            if height * width > 1:
                spanned = range(lines.start, lines.start + height), range(first, first + width)
                marks.merged.append(Area(*spanned))
            pieces = list(self._runs(element))
            value, flaw = _value(element, "".join(text for text, _ in pieces).strip())
            if value is None and not flaw:
                continue
            if end > _LAST_COLUMN:
                raise ValueError(f"a row has more than {_LAST_COLUMN:,} cells")
            own = element.get(f"{_TABLE}style-name") or row.get(f"{_TABLE}default-cell-style-name")
            cells += [Cell()] * (first - len(cells))
            for column in range(first, end):
                style = own or columns.style(column)
                struck = bool(self._styles.strikes(style))
                cells.append(Cell(value, self._styles.format(style), struck, flaw))
                if any(struck is not None for _, struck in pieces):
                    runs[column] = pieces
        return cells, runs

    def _runs(self, element: Element, struck: bool | None = None) -> Iterator[Run]:
        """The text within a cell, but for its comment and its drawings."""
        for child in element:
            if child.tag.startswith(_TEXT):
                own = self._styles.strikes(child.get(f"{_TEXT}style-name", ""))
                inner = struck if own is None else own
                spaces = " " * min(int(child.get(f"{_TEXT}c", 1)), 100)
                gaps = {"s": spaces, "tab": "\t", "line-break": "\n", "p": "\n"}
                yield gaps.get(child.tag.removeprefix(_TEXT), "") + (child.text or ""), inner
                yield from self._runs(child, inner)
            if element.tag.startswith(_TEXT):
                yield child.tail or "", struck

    def _rules(self, formatting: Element) -> Iterator[Rule]:
        for rule in formatting.iterfind(f"{_CALC}condition"):
            if self._styles.strikes(rule.get(f"{_CALC}apply-style-name", "")):
                references = _SHEET_NAME.sub("", formatting.attrib[f"{_CALC}target-range-address"])
                base = _SHEET_NAME.sub("", rule.attrib[f"{_CALC}base-cell-address"])
                condition = rule.get(f"{_CALC}value", "")
                if found := re.fullmatch(r"formula-is\((.*)\)", condition):
                    formula = re.sub(r"\[\.([$\w]+)]", r"\1", found[1])
                else:
                    formula = base.replace("$", "") + re.sub("^!=", "<>", condition)
                yield Rule(list(map(area, references.split())), formula, area(base))


class _Columns:
    """A cell that names no style has its column's."""

    def __init__(self, table: Element) -> None:
        self._columns = list(table.iter(f"{_TABLE}table-column"))
        self._ends = list(accumulate(_count(it, "number-columns-repeated") for it in self._columns))

    def style(self, column: int) -> str:
        if (index := bisect_right(self._ends, column)) == len(self._ends):
            return ""
        return self._columns[index].get(f"{_TABLE}default-cell-style-name", "")


class _Styles:
    def __init__(self, parts: list[Element]) -> None:
        self.hidden: set[str] = set()  # of sheets
        self._parents: dict[str, str] = {}
        self._strikes: dict[str, str] = {}
        self._data_styles: dict[str, str] = {}
        self._formats: dict[str, str] = {}
        groups = (group for part in parts for group in part if group.tag.endswith("styles"))
        for style in (style for group in groups for style in group):
            for name in filter(None, (style.get(f"{_STYLE}{k}") for k in ("name", "display-name"))):
                self._note(name, style)

    def strikes(self, name: str) -> bool | None:
        """None if the style does not say."""
        line = self._inherited(self._strikes, name)
        return line != "none" if line else None

    def format(self, name: str) -> str:
        return self._formats.get(self._inherited(self._data_styles, name), "General")

    def _note(self, name: str, style: Element) -> None:
        if style.tag.startswith(_NUMBER):
            self._formats[name] = "".join(map(_format_part, style))
            return
        self._parents[name] = style.get(f"{_STYLE}parent-style-name", "")
        self._data_styles[name] = style.get(f"{_STYLE}data-style-name", "")
        for properties in style:
            for key in ("type", "style"):  # LibreOffice may write either alone
                if line := properties.get(f"{_STYLE}text-line-through-{key}"):
                    self._strikes[name] = "none" if self._strikes.get(name) == "none" else line
            if properties.get(f"{_TABLE}display") == "false":
                self.hidden.add(name)

    def _inherited(self, values: dict[str, str], name: str) -> str:
        for _ in range(20):  # parents may run in a circle
            if not name or values.get(name):
                break
            name = self._parents.get(name, "")
        return values.get(name, "")


def _parse(xml: bytes) -> Element:
    text = xml.decode("utf-8-sig")
    if "<!DOCTYPE" in text:
        raise ValueError("it has a DOCTYPE, and no entity is ever expanded")
    if text.count("<") - text.count("</") > MAX_VALUES:
        raise ValueError(f"it has more than the limit of {MAX_VALUES:,} values")
    return fromstring(text)


def _count(element: Element, key: str) -> int:
    return max(1, int(element.get(f"{_TABLE}{key}", 1)))


def _value(cell: Element, shown: str) -> tuple[object, str]:
    """The value and its flaw."""
    kind = cell.get(f"{_OFFICE}value-type")
    if cell.get(f"{_CALC}value-type") == "error":
        return shown, error_flaw(shown)
    if kind in ("float", "percentage", "currency"):
        digits = cell.attrib[f"{_OFFICE}value"]
        return int(digits) if digits.isdecimal() else float(digits), ""
    if kind == "date":
        whole, _, fraction = cell.attrib[f"{_OFFICE}date-value"].rstrip("Z").partition(".")
        moment = datetime.fromisoformat(whole)
        if moment.date() == _DAY_ZERO.date():
            return moment.time(), ""
        return moment + timedelta(seconds=round(float(f"0.{fraction}"), 3)), ""
    if kind == "time" and (found := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        span = timedelta(days, round(seconds, 3), hours=hours, minutes=minutes)
        if span.days > 366:  # a date whose format shows only the time
            return _DAY_ZERO + span, ""
        return (-span if found[1] else span if span.days else (_DAY_ZERO + span).time()), ""
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true", ""
    if not kind and f"{_TABLE}formula" in cell.attrib and cell.find(f"{_TEXT}p") is None:
        return None, NO_RESULT
    return cell.get(f"{_OFFICE}string-value") or shown or None, ""


def _format_part(part: Element) -> str:
    """A part of a number format as Excel writes it, as far as `as_text` looks at it."""
    tag = part.tag.removeprefix(_NUMBER)
    if tag != "number":
        return {"text": f'"{part.text or ""}"', "hours": "h"}.get(tag, "")
    places = part.get(f"{_NUMBER}min-decimal-places") or part.get(f"{_NUMBER}decimal-places")
    figures = ["0"] * min(int(part.get(f"{_NUMBER}min-integer-digits", 1)), 30) or ["#"]
    for text in part.iterfind(f"{_NUMBER}embedded-text"):
        if (position := int(text.attrib[f"{_NUMBER}position"])) < len(figures):
            figures[-1 - position] += f'"{text.text or ""}"'
    return f"{''.join(figures)}.{'0' * min(int(places or 0), 30)}".rstrip(".")
