"""The API's orders as a table: each route's fields, and the planner's service that it calls."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ahasp_planner.console.fields import Field, Json, choice, flag, moment, name, number
from ahasp_planner.execution.events import Resolution


class Order(NamedTuple):
    """`request` makes the service's request from the fields that were given."""

    summary: str
    service: str
    fields: Mapping[str, Field]
    request: Callable[[Json], Json] = dict


_ID = {"id": name("The task's id")}
TASK = _ID | {
    "source": name("The station to load at"),
    "destination": name("The station to unload at"),
    "due": moment("When unloading should have ended"),
    "due_in": number("Seconds from the task's arrival, used if there is no due; 0 for none", 0.0),
    "release": moment("The earliest start of loading"),
    "release_in": number("Seconds from the task's arrival, used if there is no release", 0.0),
    "unload_time": number("Seconds; -1 for the fleet's", -1.0),
    "weight": number("What a second of tardiness counts for", 1.0),
}
_CHANGES = TASK | {key: TASK[key]._replace(default="") for key in ("source", "destination")}
_CARRIER = {"carrier": name("The carrier's name")}
_PLACE = {
    "station": name("The station, or one end of the lane"),
    "other_end": name("The lane's other end; none for a station", ""),
}
_ACTION = choice(
    "retry: send the failed step again; step-done: it was done by hand; task-done: the load was "
    "delivered by hand; abort: give up. The last two attest that the pair is apart and empty",
    {action.name.lower().replace("_", "-"): int(action) for action in Resolution},
)

# Each is POST /api/<key>.
ORDERS = {
    "tasks": Order(
        "Submit a task. Posting it again is safe", "submit_task", TASK, lambda task: {"task": task}
    ),
    "cancel": Order("Take back a task that is not yet attached", "cancel_task", _ID),
    "update": Order(
        "Change the given fields of an open task; null resets one",
        "update_task",
        _CHANGES,
        lambda task: {"task": task, "fields": [key for key in task if key != "id"]},
    ),
    "resolve": Order("Decide about a blocked task", "resolve_task", _ID | {"action": _ACTION}),
    "pause": Order("Release nothing new", "pause", {}, lambda _: {"paused": True}),
    "evacuate": Order(
        "Have each carrier end its step and park, until resume",
        "evacuate",
        {"reason": name("A few words for the operators", "")},
    ),
    "resume": Order("End a pause or an evacuation", "pause", {}, lambda _: {"paused": False}),
    "equipment": Order(
        "Say that people see to a door or a station, or end that",
        "set_equipment_by_hand",
        {"name": name("As in the plant file"), "by_hand": flag("Whether no permit is awaited")},
    ),
    "agv": Order(
        "Take an AGV out of service, or put it back",
        "set_agv_available",
        {"agv": name("The AGV's name"), "available": flag("Whether it gets work")},
    ),
    "close": Order(
        "Close a station or a lane", "set_closed", _PLACE, lambda place: place | {"closed": True}
    ),
    "open": Order(
        "Open a station or a lane", "set_closed", _PLACE, lambda place: place | {"closed": False}
    ),
    "send": Order(
        "Call a free carrier to a station, or give it back",
        "send_carrier",
        _CARRIER | {"station": name("Where to; none gives it back", "")},
    ),
    "charge": Order(
        "Have a carrier charged until it is full",
        "charge_carrier",
        _CARRIER | {"charger": name("Where; none lets the planner choose", "")},
    ),
    "remove": Order("Declare that a carrier is off the lanes", "remove_carrier", _CARRIER),
    "reload": Order("Read the plant file again", "reload", {}),
}
