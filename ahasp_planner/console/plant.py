"""The AGVs, the stations and the planner's health as the API gives them."""

from ahasp_planner.console.fields import Json
from ahasp_planner.console.mirror import Mirror
from ahasp_planner.console.refusal import Refusal, code_name
from ahasp_planner.execution.effects import Code

STATES = ("WORKING", "WAITING", "IDLE", "CHARGING", "FAULT", "OUT_OF_SERVICE")
USES = ("station", "parking", "charger")
_FAULTS = range(Code.STEP_FAILED, Code.AGV_DUPLICATE + 1)  # other codes are waits


def unfitness(mirror: Mirror) -> Refusal | None:
    """Why the planner is not in charge of the fleet, unless it is."""
    if not mirror.connected or mirror.lacks_details:
        return Refusal("NO_PLANNER", "the planner is not heard")
    if (fleet := mirror.latest["fleet_state"])["error_code"]:
        return Refusal(code_name(fleet["error_code"]), fleet["message"])
    doubt = mirror.details.get("doubt")
    return Refusal("NOT_IN_CHARGE", doubt) if doubt else None


def state_of(agv: Json, cause: str | None) -> str:
    """Of an `AgvSummary`, and the cause for which it stands."""
    if agv["removed"] or not (agv["available"] or agv["task_id"]):
        return "OUT_OF_SERVICE"
    if agv["error_code"] in _FAULTS:
        return "FAULT"
    if agv["charging"]:
        return "CHARGING"
    if agv["error_code"] or (cause and not agv["released"]):  # a cause may be a second old
        return "WAITING"
    return "WORKING" if agv["task_id"] or agv["released"] else "IDLE"


def agvs(mirror: Mirror) -> list[Json]:
    causes = mirror.causes()
    return [_agv(agv, causes.get(agv["name"])) for agv in mirror.latest["fleet_state"]["agvs"]]


def uses(site: Json) -> dict[str, str]:
    found = {station["name"]: "station" for station in site["stations"]}
    return (
        found
        | dict.fromkeys(site["parking"], "parking")
        | dict.fromkeys(site["chargers"], "charger")
    )


def stations(mirror: Mirror) -> list[Json]:
    site, details = mirror.latest["site"], mirror.details
    closed, use = set(mirror.latest["fleet_state"]["closed_stations"]), uses(site)
    chambers = {chamber["station"]: chamber for chamber in details.get("chambers", ())}
    other: Json = {"room": details.get("room") or None, "shuttles": []}
    return [
        {
            "name": (name := station["name"]),
            **{key: station[key] if site["has_coordinates"] else None for key in "xy"},
            "use": use[name],
            "closed": name in closed,
            **{key: chambers.get(name, other)[key] for key in other},
        }
        for station in site["stations"]
    ]


def _agv(agv: Json, cause: str | None) -> Json:
    return {
        **{key: agv[key] for key in ("name", "kind", "available", "loaded", "activity")},
        "state": state_of(agv, cause),
        "wait_cause": cause,
        "waits_for": agv["waits_for"],
        "task": agv["task_id"] or None,
        **{key: agv[key] or None for key in ("station", "attached_to")},
        **{key: agv[key] if agv["has_pose"] else None for key in "xy"},
        "battery": None if agv["battery"] < 0 else agv["battery"],
        "error_code": code_name(agv["error_code"]),
        "message": agv["trouble"],
        "advice": agv["advice"],
    }
