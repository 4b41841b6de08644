"""Excel's workbooks. openpyxl is slow to import, so that waits until one is met.

It reads the cells, in the one mode whose memory is bounded. That mode tells nothing of hidden
rows, merged cells or formatting within a cell, so those are taken from the XML.
"""

import io
import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from ahasp_planner.formats.tasks.table import error_flaw
from ahasp_planner.formats.tasks.workbook.parts import NO_RESULT, Cell, Marks, Rule, Run, area

_EMPTY = Cell()
_MARKED = re.compile(rb"hidden|\bht=.0(\.0*)?[\"']|mergeCell|cfRule|[<:]r>")
_TRUE = ("1", "true")


class Xlsx:
    def __init__(self, archive: ZipFile, data: bytes) -> None:
        from openpyxl import load_workbook

        self._archive = archive
        sheets = (archive.read(name) for name in archive.namelist() if "sheet" in name)
        has_formulas = any(re.search(rb"[<:]f[ >]", sheet) for sheet in sheets)
        options = {"read_only": True, "keep_links": False}
        self._results = load_workbook(io.BytesIO(data), data_only=True, **options)
        self._formulas = load_workbook(io.BytesIO(data), **options) if has_formulas else None
        self.sheets = {it.title: it.sheet_state == "visible" for it in self._results.worksheets}

    def lines(self, title: str, marks: Marks) -> Iterator[tuple[int, Sequence[Cell]]]:
        sheet, written = self._results[title], self._formulas and _rows(self._formulas[title])
        for line, cells in enumerate(_rows(sheet), 1):
            yield line, list(map(_cell, cells, next(written) if written else cells))
        xml = self._archive.read(sheet._worksheet_path)
        if self._shared_runs or _MARKED.search(xml):
            self._mark(xml, marks)

    def _mark(self, xml: bytes, marks: Marks) -> None:
        line = 0
        for tag, element in _elements(xml, "row", "mergeCell", "conditionalFormatting"):
            if tag == "row":
                line = int(float(element.get("r", line + 1)))
                if element.get("hidden") in _TRUE or float(element.get("ht") or 1) == 0:
                    marks.hidden.add(line)
                marks.runs |= {(line, column): runs for column, runs in self._row_runs(element)}
            elif tag == "mergeCell":
                marks.merged.append(area(element.attrib["ref"]))
            else:
                marks.rules += self._rules(element)

    def _row_runs(self, row: Element) -> Iterator[tuple[int, list[Run]]]:
        column = -1
        for cell in row:
            column = area(cell.attrib["r"]).columns[0] if "r" in cell.attrib else column + 1
            if cell.get("t") == "s":
                runs = self._shared_runs.get(int(cell.findtext("{*}v") or -1), [])
            else:
                runs = [run for text in cell.iterfind("{*}is") for run in _runs(text)]
            if runs:
                yield column, runs

    def _rules(self, formatting: Element) -> Iterator[Rule]:
        references = formatting.get("sqref") or formatting.findtext("{*}sqref") or ""
        for rule in formatting.iterfind("{*}cfRule"):
            if int(rule.get("dxfId", -1)) in self._striking or _strikes(rule):
                areas, kind = list(map(area, references.split())), rule.get("type", "")
                formula = rule.findtext("{*}formula") or rule.findtext("{*}f") or ""
                if kind == "cellIs":
                    sign = {"equal": "=", "notEqual": "<>"}.get(rule.get("operator", ""), " ? ")
                    formula = re.split("[: ]", references.replace("$", ""))[0] + sign + formula
                yield Rule(areas, formula or kind, areas[0])

    @cached_property
    def _shared_runs(self) -> dict[int, list[Run]]:
        xml = self._part("sharedstrings.xml")
        texts = _elements(xml, "si") if re.search(rb"[<:]r>", xml) else ()
        return {index: runs for index, (_, text) in enumerate(texts) if (runs := _runs(text))}

    @cached_property
    def _striking(self) -> set[int]:
        """The conditional formats that strike through."""
        xml = self._part("styles.xml")
        formats = _elements(xml, "dxf") if xml else ()
        return {index for index, (_, element) in enumerate(formats) if _strikes(element)}

    def _part(self, ending: str) -> bytes:
        names = (name for name in self._archive.namelist() if name.lower().endswith(f"/{ending}"))
        return next(map(self._archive.read, names), b"")


def _rows(sheet: Any) -> Iterator[Sequence[Any]]:
    sheet.reset_dimensions()  # some programs state too few rows, and the rest would be lost
    yield from sheet.iter_rows()


def _cell(cell: Any, written: Any) -> Cell:
    if cell.value is None:
        unsaved = written.data_type == "f" and cell.data_type == "n"
        return Cell(flaw=NO_RESULT) if unsaved else _EMPTY
    flaw = error_flaw(cell.value) if cell.data_type == "e" else ""
    return Cell(cell.value, cell.number_format, bool(cell.font.strike), flaw)


def _elements(xml: bytes, *tags: str) -> Iterator[tuple[str, Element]]:
    """The elements with these tags, each of which is emptied once it has been seen."""
    from defusedxml.ElementTree import iterparse

    for _, element in iterparse(io.BytesIO(xml)):
        if (tag := element.tag.rpartition("}")[2]) in tags:
            yield tag, element
            element.clear()


def _runs(text: Element) -> list[Run]:
    """Nothing for plain text."""
    runs: list[Run] = [
        (run.findtext("{*}t", ""), None if run.find("{*}rPr") is None else _strikes(run))
        for run in text.iterfind("{*}r")
    ]
    return runs and [(text.findtext("{*}t", ""), None), *runs]


def _strikes(element: Element) -> bool:
    return any(it.get("val", "1") in _TRUE for it in element.iterfind(".//{*}strike"))
