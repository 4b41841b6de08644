"""The JSON schemas of the API's replies."""

from ahasp_planner.console import plant
from ahasp_planner.console.fields import Json
from ahasp_planner.console.history import KINDS
from ahasp_planner.console.mirror import CAUSES
from ahasp_planner.console.orders import TASK
from ahasp_planner.console.tasks import STATUSES

TEXT, INTEGER, NUMBER, FLAG = ({"type": it} for it in ("string", "integer", "number", "boolean"))
TIME = {"type": "string", "format": "date-time"}


def schemas() -> Json:
    state = record(
        id=TEXT,
        status=TEXT | {"enum": list(STATUSES.values())},
        carrier=or_null(TEXT),
        shuttle=or_null(TEXT),
        expected_end=or_null(TIME, "The real end once DONE"),
        tardiness=NUMBER | {"description": "Seconds late, not weighted"},
        error_code=TEXT,
        message=TEXT,
    )
    request = {
        key: or_null(field.schema)
        for key, field in TASK.items()
        if key != "id" and not key.endswith("_in")
    }
    reply = record(code=TEXT, message=TEXT)
    reply["properties"]["inside"] = list_of(TEXT, "Carriers in what was closed")
    reply["properties"]["stuck"] = list_of(TEXT, "Carriers that cannot evacuate")
    return {
        "Reply": reply,
        "TaskState": state,
        "Task": record(**state["properties"], **request, arrival=or_null(TIME)),
        "Agv": _agv(),
        "Station": _station(),
        "Entry": _entry(),
        "Preview": _preview(),
    }


def _agv() -> Json:
    return record(
        name=TEXT,
        kind=TEXT | {"enum": ["carrier", "shuttle"]},
        state=TEXT | {"enum": list(plant.STATES)},
        activity=TEXT | {"description": "What it does or waits for, in words"},
        task=or_null(TEXT),
        wait_cause=or_null(TEXT | {"enum": list(CAUSES.values())}),
        waits_for=list_of(TEXT, "The carriers that must move first"),
        station=or_null(TEXT),
        x=or_null(NUMBER, "Metres"),
        y=or_null(NUMBER, "Metres"),
        attached_to=or_null(TEXT),
        loaded=FLAG,
        available=FLAG,
        battery=or_null(NUMBER, "From 0 to 1"),
        error_code=TEXT,
        message=TEXT | {"description": "What is wrong with it, or with its task"},
        advice=TEXT,
    )


def _station() -> Json:
    return record(
        name=TEXT,
        x=or_null(NUMBER, "Metres"),
        y=or_null(NUMBER, "Metres"),
        use=TEXT | {"enum": list(plant.USES), "description": "A junction is a station too"},
        closed=FLAG,
        room=or_null(INTEGER, "How many shuttles it holds, if there is a limit"),
        shuttles=list_of(TEXT, "With a limit: those in it, or on their way there"),
    )


def _entry() -> Json:
    return record(
        serial=INTEGER | {"description": "Rises"},
        time=TIME,
        kind=TEXT | {"enum": list(KINDS.values())},
        text=TEXT,
        sender=or_null(TEXT, "Who gave a request or an order, by their own word"),
        code=TEXT | {"description": "Why that was refused, or what the fault is"},
        task=or_null(TEXT),
        agvs=list_of(TEXT),
        status=or_null(TEXT | {"enum": list(STATUSES.values())}, "Of an outcome"),
        tardiness=NUMBER | {"description": "Of an outcome, in seconds"},
    )


def sent() -> Json:
    return record(
        code=TEXT,
        message=TEXT,
        accepted=INTEGER,
        known=INTEGER | {"description": "Those of the accepted that the planner had already"},
        refused=list_of(record(id=TEXT, code=TEXT, message=TEXT)),
        warnings=list_of(TEXT),
    )


def _preview() -> Json:
    row = record(
        **dict.fromkeys(("id", "source", "destination", "note"), TEXT),
        **dict.fromkeys(("due", "release"), or_null(TIME)),
        **dict.fromkeys(("due_in", "release_in", "unload_time"), or_null(NUMBER, "Seconds")),
        weight=NUMBER,
        unknown=FLAG | {"description": "No station has the name of its source or destination"},
        known=FLAG | {"description": "The planner has a task with this id"},
    )
    return record(
        code=TEXT,
        message=TEXT,
        **dict.fromkeys(("total", "unknown", "known"), INTEGER),
        rows=list_of(row, "The first ones, and later ones with an unknown station"),
        warnings=list_of(TEXT),
        sheets=list_of(TEXT),
        sheet=or_null(TEXT, "The one that was read"),
        headings=list_of(TEXT),
        columns={"type": "object", "additionalProperties": TEXT, "description": "By key"},
    )


def record(**properties: Json) -> Json:
    return {"type": "object", "properties": properties, "required": list(properties)}


def list_of(items: Json, words: str = "") -> Json:
    return {"type": "array", "items": items} | ({"description": words} if words else {})


def or_null(schema: Json, words: str = "") -> Json:
    choices = {"enum": [*schema["enum"], None]} if "enum" in schema else {}
    described = {"description": words} if words else {}
    return schema | {"type": [schema["type"], "null"]} | choices | described


def ref(name: str) -> Json:
    return {"$ref": f"#/components/schemas/{name}"}
