"""From journal formats 1 and 2 to format 3, in which each record belongs to one part."""

import json
from collections.abc import Mapping
from typing import Any

from ahasp_planner.execution.effects import Key

_BATTERY = ("level", "full_at", "charge_to", "charger")


def upgraded(records: Mapping[Key, str]) -> dict[Key, str | None]:
    """The records to change, all in one transaction. Their shape tells, so it is safe to repeat."""
    new: dict[Key, Any] = {}

    def old(name: str) -> Any:
        return json.loads(records.get(("planner", name), "{}"))

    for (kind, name), text in records.items():
        if kind == "agv" and '"boot": ' not in text:
            agv = new[kind, name] = json.loads(text)
            agv["boot"] = agv["report"]["boot_id"] if agv["report"] else None
            new["battery", name] = {key: agv.pop(key) for key in _BATTERY if key in agv}
    if "revision" in (counters := old("counters")):
        new["planner", "schedule"] = {"revision": counters.pop("revision")}
        new["planner", "counters"] = counters
    if "dead_chargers" in (floor := old("floor")):
        misses = [["", name, time, True] for name, time in floor.pop("dead_chargers").items()]
        new["planner", "chargers"], new["planner", "floor"] = {"misses": misses}, floor
    new |= {("route", name): {"tasks": route} for name, route in old("routes").items()}
    new |= {("pace", kind): estimate for kind, estimate in old("pace").items()}
    gone = (key for key in (("planner", "routes"), ("planner", "pace")) if key in records)
    return {key: json.dumps(value) for key, value in new.items()} | dict.fromkeys(gone)
