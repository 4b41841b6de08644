"""The API's description in OpenAPI 3.1. The orders' part comes from the table that checks them."""

from ahasp_planner.console.fields import Json
from ahasp_planner.console.history import KINDS
from ahasp_planner.console.orders import ORDERS, Order
from ahasp_planner.console.refusal import STATUSES
from ahasp_planner.console.routes import api, plant
from ahasp_planner.console.routes.base import SENDER
from ahasp_planner.console.routes.query import MAX_SEARCH
from ahasp_planner.console.routes.schemas import (
    FLAG,
    INTEGER,
    TEXT,
    TIME,
    list_of,
    or_null,
    record,
    ref,
    schemas,
    sent,
)

VERSION = "1"


def description() -> Json:
    paths = {f"/api/{name}": {"post": _order(name, order)} for name, order in ORDERS.items()}
    paths["/api/tasks"]["post"]["responses"] |= {
        "200": _json("It was known already", ref("Reply")),
        "201": _json("It is in the planner's journal", ref("Reply")),
    }
    paths["/api/tasks"]["get"] = _tasks()
    paths |= {path: {"post": operation} for path, operation in _uploads().items()}
    paths |= {path: {"get": operation} for path, operation in _readings().items()}
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "ahasp_planner",
            "version": VERSION,
            "description": "Times are on the planner's clock.",
        },
        "security": [{"token": []}, {}],
        "paths": paths,
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "schemas": schemas(),
        },
    }


def _order(name: str, order: Order) -> Json:
    operation = _operation(name, order.summary, _json("Done", ref("Reply")), _sender())
    if order.fields:
        required = [key for key, field in order.fields.items() if field.default is None]
        properties = {
            key: field.schema if key in required else or_null(field.schema)
            for key, field in order.fields.items()
        }
        schema = record(**properties) | {"required": required, "additionalProperties": False}
        operation["requestBody"] = _json(order.summary, schema) | {"required": bool(required)}
    return operation


def _tasks() -> Json:
    return _operation(
        "listTasks",
        "The tasks: blocked, under way, waiting, then ended",
        _json("One page", record(total=INTEGER, tasks=list_of(ref("Task")))),
        _search(),
        _parameter("status", "Statuses, with commas between them; open is all that are not final"),
        _parameter("late", "Only open tasks that are late or will be, the latest first", FLAG),
        _count("offset", "How many to skip", 0, api.MAX_OFFSET),
        _count("limit", "At most", api.DEFAULT_LIMIT, api.MAX_LIMIT),
    )


def _readings() -> Json:
    by_id = _parameter("id", "The task's id") | {"in": "path", "required": True}
    agvs, stations = record(agvs=list_of(ref("Agv"))), record(stations=list_of(ref("Station")))
    metrics = {kind: {"schema": TEXT} for kind in ("text/plain", "application/openmetrics-text")}
    return {
        "/api/tasks/{id}": _operation("getTask", "One task", _json("It", ref("Task")), by_id),
        "/api/agvs": _operation("listAgvs", "The carriers, then the shuttles", _json("All", agvs)),
        "/api/stations": _operation("listStations", "The stations", _json("All", stations)),
        "/api/history": _history(),
        "/api/health": _operation(
            "getHealth", "Whether the planner is in charge", _json("It is", ref("Reply"))
        ),
        "/api/events": _events(),
        "/metrics": _operation(
            "getMetrics", "Figures for Prometheus", {"description": "All", "content": metrics}
        ),
    }


def _history() -> Json:
    page = record(
        entries=list_of(ref("Entry")),
        next=or_null(INTEGER, "The `before` of the next page"),
        current=FLAG | {"description": "False while the planner is away"},
    )
    return _operation(
        "searchHistory",
        "Faults, orders and outcomes, the newest first",
        _json("One page", page),
        _search(),
        _parameter("kind", f"Any of {', '.join(KINDS.values())}, with commas between them"),
        _parameter("task", "Only what concerns this task"),
        _parameter("agv", "Only what concerns this AGV"),
        _parameter("since", "Only from this time on", TIME),
        _parameter("until", "Only before this time", TIME),
        _count("before", "Only lower serials", plant.LAST_SERIAL, plant.LAST_SERIAL),
        _count("limit", "At most", plant.DEFAULT_ENTRIES, plant.MAX_ENTRIES),
    )


def _uploads() -> Json:
    parameters = (
        _parameter("name", "The file's name, for messages"),
        _parameter(
            "start",
            "What its seconds count from; by default each task's arrival. "
            "With time_zone, the offset may be left out",
            TIME,
        ),
        _parameter(
            "time_zone", "Of its clock times, as in Europe/Berlin; by default the console's"
        ),
        _parameter("sheet", "The workbook's sheet"),
        _parameter("encoding", "The text's encoding, if it cannot be told"),
        _parameter("columns", "Headings that are not recognised, as in id=Order,source=From"),
        _parameter("include_hidden", "Also read rows that are hidden or struck through", FLAG),
    )
    body = {"requestBody": {"required": True, "content": {"application/octet-stream": {}}}}
    send = _operation(
        "uploadTasks",
        "Submit a task list: CSV, a workbook, YAML or JSON",
        _json("The list was read; some of its tasks may have been refused", sent()),
        *parameters,
        _sender(),
    )
    send["responses"]["422"] = _json("ALL_REFUSED: no task was accepted", ref("Reply") | sent())
    preview = _operation(
        "previewTasks",
        "Read a task list, and send nothing",
        _json("How it was read", ref("Preview")),
        *parameters,
    )
    return {"/api/task-lists": send | body, "/api/task-lists/preview": preview | body}


def _events() -> Json:
    words = (
        "Events `task` hold a TaskState: first every known task's, then each change. "
        'Events `planner` hold {"connected": true or false}.'
    )
    return _operation(
        "streamTaskStates",
        "Task states as server-sent events",
        {"description": words, "content": {"text/event-stream": {"schema": TEXT}}},
        _parameter("Last-Event-ID", "Go on after this event") | {"in": "header"},
    )


def _operation(name: str, summary: str, success: Json, *parameters: Json) -> Json:
    responses = {
        str(status): _json(", ".join(c for c in STATUSES if STATUSES[c] == status), ref("Reply"))
        for status in sorted(set(STATUSES.values()))
    }
    return {
        "operationId": name,
        "summary": summary,
        "parameters": list(parameters),
        "responses": responses | {"200": success},
    }


def _parameter(name: str, words: str, schema: Json = TEXT) -> Json:
    return {"name": name, "in": "query", "description": words, "schema": schema}


def _json(words: str, schema: Json) -> Json:
    return {"description": words, "content": {"application/json": {"schema": schema}}}


def _sender() -> Json:
    return _parameter(SENDER, "Who gives the order, for the history; percent-encoded") | {
        "in": "header"
    }


def _search() -> Json:
    return _parameter("search", "Words that must all occur", TEXT | {"maxLength": MAX_SEARCH})


def _count(name: str, words: str, default: int, most: int) -> Json:
    return _parameter(name, words, INTEGER | {"default": default, "minimum": 0, "maximum": most})
