"""The API's description in OpenAPI 3.1. The orders' part comes from the table that checks them."""

from ahasp_planner.console.fields import Json
from ahasp_planner.console.orders import ORDERS, TASK, Order
from ahasp_planner.console.refusal import STATUSES
from ahasp_planner.console.routes.api import DEFAULT_LIMIT, MAX_LIMIT
from ahasp_planner.console.tasks import STATUSES as TASK_STATUSES

VERSION = "1"
_TEXT, _INTEGER = {"type": "string"}, {"type": "integer"}
_TIME = {"type": "string", "format": "date-time"}


def description() -> Json:
    paths = {f"/api/{name}": {"post": _order(name, order)} for name, order in ORDERS.items()}
    paths["/api/tasks"]["post"]["responses"] |= {
        "200": _json("It was known already", _ref("Reply")),
        "201": _json("It is in the planner's journal", _ref("Reply")),
    }
    paths["/api/tasks"]["get"] = _operation(
        "listTasks",
        "The tasks: blocked, under way, waiting, then ended",
        _json("One page", _object(total=_INTEGER, tasks=_list(_ref("Task")))),
        _parameter("search", "Words that must all occur in the task"),
        _parameter("status", "Statuses, with commas between them"),
        _parameter("offset", "How many to skip", _INTEGER),
        _parameter("limit", "At most", _INTEGER | {"default": DEFAULT_LIMIT, "maximum": MAX_LIMIT}),
    )
    by_id = _parameter("id", "The task's id") | {"in": "path", "required": True}
    paths["/api/tasks/{id}"] = {
        "get": _operation("getTask", "One task", _json("The task", _ref("Task")), by_id)
    }
    paths["/api/task-lists"] = {"post": _upload()}
    paths["/api/events"] = {"get": _events()}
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
            "schemas": _schemas(),
        },
    }


def _schemas() -> Json:
    state = _object(
        id=_TEXT,
        status=_TEXT | {"enum": list(TASK_STATUSES.values())},
        carrier=_or_null(_TEXT),
        shuttle=_or_null(_TEXT),
        expected_end=_or_null(_TIME) | {"description": "The real end once DONE"},
        tardiness={"type": "number", "description": "Seconds late, not weighted"},
        error_code=_TEXT,
        message=_TEXT,
    )
    request = {
        key: _or_null(field.schema)
        for key, field in TASK.items()
        if key != "id" and not key.endswith("_in")
    }
    reply = _object(code=_TEXT, message=_TEXT)
    reply["properties"]["inside"] = _list(_TEXT) | {"description": "Carriers in what was closed"}
    reply["properties"]["stuck"] = _list(_TEXT) | {"description": "Carriers that cannot evacuate"}
    return {
        "Reply": reply,
        "TaskState": state,
        "Task": _object(**state["properties"], **request, arrival=_or_null(_TIME)),
    }


def _order(name: str, order: Order) -> Json:
    operation = _operation(name, order.summary, _json("Done", _ref("Reply")))
    if order.fields:
        required = [key for key, field in order.fields.items() if field.default is None]
        properties = {
            key: field.schema if key in required else _or_null(field.schema)
            for key, field in order.fields.items()
        }
        schema = _object(**properties) | {"required": required, "additionalProperties": False}
        operation["requestBody"] = _json(order.summary, schema) | {"required": True}
    return operation


def _upload() -> Json:
    outcome = _object(
        code=_TEXT,
        message=_TEXT,
        accepted=_INTEGER,
        known=_INTEGER | {"description": "Those of the accepted that the planner had already"},
        refused=_list(_object(id=_TEXT, code=_TEXT, message=_TEXT)),
        warnings=_list(_TEXT),
    )
    return _operation(
        "uploadTasks",
        "Submit a task list: CSV, a workbook, YAML or JSON",
        _json("The list was read; some of its tasks may have been refused", outcome),
        _parameter("name", "The file's name, for messages"),
        _parameter("start", "What its seconds count from; by default each task's arrival", _TIME),
        _parameter("sheet", "The workbook's sheet"),
        _parameter("encoding", "The text's encoding, if it cannot be told"),
        _parameter("columns", "Headings that are not recognised, as in id=Order,source=From"),
        _parameter(
            "include_hidden",
            "Also read rows that are hidden or struck through",
            {"type": "boolean"},
        ),
    ) | {"requestBody": {"required": True, "content": {"application/octet-stream": {}}}}


def _events() -> Json:
    words = (
        "Events `task` hold a TaskState: first every known task's, then each change. "
        'Events `planner` hold {"connected": true or false}.'
    )
    return _operation(
        "streamTaskStates",
        "Task states as server-sent events",
        {"description": words, "content": {"text/event-stream": {"schema": _TEXT}}},
        _parameter("Last-Event-ID", "Go on after this event") | {"in": "header"},
    )


def _operation(name: str, summary: str, success: Json, *parameters: Json) -> Json:
    responses = {
        str(status): _json(", ".join(c for c in STATUSES if STATUSES[c] == status), _ref("Reply"))
        for status in sorted(set(STATUSES.values()))
    }
    return {
        "operationId": name,
        "summary": summary,
        "parameters": list(parameters),
        "responses": responses | {"200": success},
    }


def _parameter(name: str, words: str, schema: Json = _TEXT) -> Json:
    return {"name": name, "in": "query", "description": words, "schema": schema}


def _json(words: str, schema: Json) -> Json:
    return {"description": words, "content": {"application/json": {"schema": schema}}}


def _object(**properties: Json) -> Json:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _list(items: Json) -> Json:
    return {"type": "array", "items": items}


def _or_null(schema: Json) -> Json:
    return schema | {"type": [schema["type"], "null"]}


def _ref(name: str) -> Json:
    return {"$ref": f"#/components/schemas/{name}"}
