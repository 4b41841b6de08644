"""Plan files: JSON to read back, or a table for a spreadsheet."""

import csv
import io
import json
from pathlib import Path
from typing import Any

from ahasp_planner.formats.document import check_version, read_document
from ahasp_planner.formats.files import FilePath, write_bytes, write_text
from ahasp_planner.formats.node import Node
from ahasp_planner.model import InputError, OrderedRoutes, Plan, Routes, TeamTiming, Timing, Visit
from ahasp_planner.model.plan import MAX_SEED, order_of, untangling_of

_TABLES = {".csv": "a CSV", ".xlsx": "a workbook's"}


def read_routes(path: FilePath) -> Routes:
    """A plan file's routes, with their order and untangling. All else in it follows from them."""
    return parse_routes(read_plan_file(path))


def read_plan_file(path: FilePath) -> Node:
    if (kind := _kind(path)) in _TABLES:
        cause = f"{_TABLES[kind]} plan cannot be read back: write the plan as JSON"
        raise InputError(cause, file=str(path))
    document = read_document(path)
    check_version(document)
    if not document["routes"]:
        raise document.error("is not a plan: it has no routes")
    return document


def parse_routes(document: Node) -> Routes:
    routes = document["routes"].named()
    rows = document["tasks"].elements() if isinstance(document["tasks"].value, list) else []
    return OrderedRoutes(
        {agv: [task.text() for task in route.elements()] for agv, route in routes.items()},
        (id for row in rows if isinstance(id := row["id"].value, str)),
        {id: list(map(_seed, it.elements())) for id, it in document["untangling"].named().items()},
    )


def _seed(node: Node) -> int:
    if not 0 <= node.integer() <= MAX_SEED:
        raise node.error(f"must be from 0 to {MAX_SEED}")
    return node.integer()


def plan_document(plan: Plan[Timing | TeamTiming]) -> dict[str, Any]:
    """The content of a JSON plan file."""
    rows = [(task, plan.tasks[task]) for task in order_of(plan.routes)] or by_start(plan)
    document = {
        "version": 1,
        "cost": plan.cost,
        "distance": plan.distance,
        "tardiness": plan.tardiness,
        "routes": {agv: list(route) for agv, route in plan.routes.items()},
        "tasks": [{"id": task, **timing._asdict()} for task, timing in rows],
    }
    if plan.run:
        document["run"] = True
    if plan.tracks is not None:
        document["tracks"] = {name: list(map(_visit, track)) for name, track in plan.tracks.items()}
    if untangling := untangling_of(plan.routes):
        document["untangling"] = {task: list(seeds) for task, seeds in untangling.items()}
    if plan.batteries is not None:
        document["batteries"] = {name: list(map(list, b)) for name, b in plan.batteries.items()}
    if plan.holds is not None:
        document["holds"] = {name: list(map(list, its)) for name, its in plan.holds.items()}
    return document


def _visit(visit: Visit) -> dict[str, Any]:
    return {key: value for key, value in visit._asdict().items() if value != ""}


def by_start(plan: Plan[Timing | TeamTiming]) -> list[tuple[str, Timing | TeamTiming]]:
    """The tasks in the order in which their AGVs meet."""

    def start(item: tuple[str, Timing | TeamTiming]) -> float:
        return item[1].attach if isinstance(item[1], Timing) else item[1].start

    return sorted(plan.tasks.items(), key=start)


def write_plan(plan: Plan[Timing | TeamTiming], path: FilePath) -> None:
    """Write a plan as JSON or, if the name ends in `.csv` or `.xlsx`, as a row for each task."""
    document = plan_document(plan)
    if _kind(path) == ".csv":
        write_text(path, _csv(_rows(document["tasks"])))
    elif _kind(path) == ".xlsx":
        write_bytes(path, _workbook(_rows(document["tasks"])))
    else:
        write_text(path, json.dumps(document, indent=2, ensure_ascii=False) + "\n")


def _kind(path: FilePath) -> str:
    return Path(path).suffix.lower()


def _rows(tasks: list[dict[str, Any]]) -> list[list[float | str]]:
    def cell(value: float | str | tuple[str, ...]) -> float | str:
        if isinstance(value, float | int):
            return round(value, 2)  # three decimals would read as thousands in some countries
        return value if isinstance(value, str) else " ".join(value)

    header: list[float | str] = list(tasks[0] if tasks else ["id", *Timing._fields])
    return [header, *(list(map(cell, task.values())) for task in tasks)]


def _workbook(rows: list[list[float | str]]) -> bytes:
    """One sheet, whose first row is its header. No text becomes a formula."""
    from openpyxl import Workbook  # which is slow to import

    book, data = Workbook(), io.BytesIO()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "plan", "A2"
    for line, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(line, column, value)
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
    book.save(data)
    return data.getvalue()


def _csv(rows: list[list[float | str]]) -> str:
    text = io.StringIO()
    text.write("\ufeff")  # without this mark, Excel does not read UTF-8
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_no_formula, row) for row in rows)
    return text.getvalue()


def _no_formula(cell: float | str) -> float | str:
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + cell
    return cell
