"""Whether a configuration fits its plant, and whether a vehicle fits both."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ahasp_planner.model import Problem
from ahasp_planner.model.checks import listed
from ahasp_planner.vda5050.body import Body, Memory
from ahasp_planner.vda5050.config import Support, Vehicle
from ahasp_planner.vda5050.link import Link

Level = Literal["ok", "note", "fault"]
_AT_ONCE = ("stop_charging", "wake")  # the steps that are instant actions


class Finding(NamedTuple):
    """A `fault` will keep work from being done. A `note` may be as intended."""

    level: Level
    subject: str
    text: str


def review_files(vehicles: Sequence[Vehicle], plant: Problem) -> Iterator[Finding]:
    """What reading them lets pass, since a bridge can start in spite of it."""
    traffic, named = plant.traffic, {vehicle.name for vehicle in vehicles}

    def about(level: Level, subject: str, names: list[str], text: str) -> list[Finding]:
        return [Finding(level, subject, f"{listed(names)}: {text}")] if names else []

    carriers = [v for v in vehicles if plant.kinds[v.name] == "carrier"]
    shuttles = [v for v in vehicles if plant.kinds[v.name] == "shuttle"]
    lacking = [name for name in plant.kinds if name not in named]
    yield from about("note", "agvs", lacking, "in the plant only, so another adapter must serve")
    if not plant.site.has_coordinates:
        names = [v.name for v in vehicles if v.positions]
        yield from about("fault", "positions", names, "must be false: the plant has no coordinates")
    if traffic:
        names = [v.name for v in carriers if v.name not in traffic.drive_through]
        yield from about(
            "note", "driving", names, "not in traffic.drive_through, so will halt often"
        )
        names = [v.name for v in carriers if v.positions and v.tolerance >= traffic.radius]
        yield from about("fault", "tolerance", names, "must be below traffic.radius")
    if any(lane.speed for lane in plant.site.lanes):
        names = [
            v.name for v in carriers if v.optional_fields.get("maxSpeed") is Support.UNSUPPORTED
        ]
        yield from about("note", "speed", names, "the lanes' speed limits are not sent")
    for step in ("attach", "detach"):
        if any(v.actions[step] is None for v in shuttles):
            names = [v.name for v in carriers if v.actions[step] is None]
            yield from about("note", "actions", names, f"neither it nor its shuttle does {step}")
    if plant.charging:
        names = [v.name for v in carriers if v.actions["charge"] is None]
        yield from about("note", "actions", names, "must begin to charge without an order")
    if lanes := {(lane.start, lane.end) for lane in plant.site.lanes}:
        pairs = {f"{a} to {b}" for v in vehicles for a, b in v.edge_ids if (a, b) not in lanes}
        yield from about("fault", "edge_ids", sorted(pairs), "the plant has no such lane")


def review_vehicle(link: Link, plant: Problem, has_answered: bool) -> Iterator[Finding]:
    """By what `link` has heard."""
    vehicle = link.vehicle
    if link.is_hibernating:
        yield Finding("note", "state", "is hibernating, and so tells nothing")
        return
    if link.absence:
        yield Finding("fault", "state", f"{link.absence} (on {vehicle.topic('state')})")
        return
    state = link.state
    if link.fault:
        yield Finding("fault", "state", link.fault)
    else:
        yield Finding("ok", "state", f"{state.mode}, {'busy' if link.is_busy else 'idle'}")
    yield from (Finding("note", "state", warning) for warning in link.warnings)
    if not has_answered and link.takes_actions:
        yield Finding("note", "state", "does not list our stateRequest: see field_names")
    if state.version == vehicle.protocol:
        yield Finding("ok", "version", state.version)
    else:
        level: Level = "note" if state.version[:3] in ("", vehicle.protocol[:3]) else "fault"
        text = f"{state.version or 'not given'}, but protocol is {vehicle.protocol}"
        yield Finding(level, "version", text)
    yield from _place(link, plant)
    if link.has_factsheet:
        yield from _factsheet(link, plant)
    else:
        why = "none has come" if vehicle.ask_factsheet else "not asked for"
        yield Finding("note", "factsheet", f"{why}, so its actions and limits are not known")


def _place(link: Link, plant: Problem) -> Iterator[Finding]:
    vehicle, state, pose = link.vehicle, link.state, link.pose
    station = Body(link, plant, Memory()).station()
    if pose is None:
        if vehicle.positions and state.pose is None:
            yield Finding("note", "map", "gives no position: see positions and map_id")
        text = (
            f"its last node {state.last_node_id!r} is {station.name if station else 'no station'}"
        )
    else:
        if vehicle.map_id in ("", pose.map_id):
            yield Finding("ok", "map", repr(pose.map_id))
        else:
            yield Finding("fault", "map", f"{pose.map_id!r}, but map_id is {vehicle.map_id!r}")
        stations = list(plant.site.stations.values())
        gaps = np.hypot([at.x - pose.x for at in stations], [at.y - pose.y for at in stations])
        text = (
            f"({pose.x:.2f}, {pose.y:.2f}), {gaps.min():.2f} m from {stations[gaps.argmin()].name}"
        )
        if gaps.min() > vehicle.tolerance:
            beyond = f", which is beyond its tolerance of {vehicle.tolerance:g} m"
            text += f", and by its last node at {station.name}" if station else beyond
    is_under_way = state.driving or link.is_busy
    yield Finding("ok" if station else "note" if is_under_way else "fault", "position", text)


def _factsheet(link: Link, plant: Problem) -> Iterator[Finding]:
    vehicle, sheet = link.vehicle, link.factsheet
    yield from (Finding("fault", "factsheet", text) for text in sheet.shortfalls(vehicle, plant))
    ids = map(vehicle.node_id, plant.site.stations)
    if refused := [id for id in ids if not sheet.limits.allows(id)]:
        yield Finding("fault", "factsheet", f"rules out the ids {listed(refused)}: see node_ids")
    if not sheet.actions:
        yield Finding("note", "actions", "its factsheet lists none")
        return
    steps = ["attach", "detach"]
    if plant.kinds[vehicle.name] == "shuttle":
        steps += ["load", "unload"]
    elif plant.charging:
        steps += ["charge", "stop_charging"]
    steps += ["wake"] * ("startHibernation" in sheet.actions)
    for step in steps:
        if not (spec := vehicle.actions[step]):
            continue
        offer, scope = sheet.actions.get(spec.type), "INSTANT" if step in _AT_ONCE else "NODE"
        if offer is None:
            cause = f"is not in its factsheet, which has {listed(list(sheet.actions))}"
        elif offer.scopes and scope not in offer.scopes:
            cause = f"lacks the scope {scope}"
        else:
            missing = [key for key in offer.needs if key not in spec.parameters]
            cause = f"needs a value for {listed(missing)}" if missing else ""
        yield Finding("fault" if cause else "ok", step, f"{spec.type} {cause}".strip())
