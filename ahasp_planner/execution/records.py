"""The state as journal records: a JSON text for each task and AGV, and a few for the whole.

The field names of the stored classes are part of the journal's format. A field that format 1 lacks
has a default, and that is all the migration that it needs.
"""

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from ahasp_planner.execution import way_records
from ahasp_planner.execution.agv import Agv, Approach
from ahasp_planner.execution.closures import closure
from ahasp_planner.execution.effects import Command, CommandType, Key, TaskStatus
from ahasp_planner.execution.events import AgvStatus, Report, Request
from ahasp_planner.execution.job import Job, Run
from ahasp_planner.execution.pace import Estimate, Pace
from ahasp_planner.execution.state import State
from ahasp_planner.model import InputError, Routes, Station, Timing

TASK, AGV = "task", "agv"
COUNTERS, ROUTES = ("planner", "counters"), ("planner", "routes")
FLOOR, PACE = ("planner", "floor"), ("planner", "pace")
_SIMPLE = frozenset({str, int, float, bool, type(None)})


def changed(state: State) -> dict[Key, str | None]:
    """The records that the current event has changed."""
    changes = state.changes
    values: dict[Key, object] = {(TASK, name): job for name, job in changes.jobs.items()}
    values.update(((AGV, name), agv) for name, agv in changes.agvs.items())
    if changes.counters:
        values[COUNTERS] = {key: getattr(state, key) for key in ("next_id", "revision", "paused")}
    if changes.routes:
        values[ROUTES] = state.routes
    if changes.floor:
        values[FLOOR] = {"closures": sorted(state.closures), "dead_chargers": state.dead_chargers}
    if changes.pace:
        values[PACE] = {kind: _plain(its) for kind, its in state.pace.estimates.items()}
    values |= way_records.changed(state) | {(TASK, name): None for name in changes.forgotten}
    return {key: None if v is None else json.dumps(_plain(v)) for key, v in values.items()}


def pace(records: Mapping[Key, str]) -> Pace:
    if PACE not in records:
        return Pace()
    return Pace({kind: Estimate(**its) for kind, its in json.loads(records[PACE]).items()})


def jobs(records: Mapping[Key, str]) -> list[Job]:
    """The journal's tasks, in order of arrival."""
    found = (_job(json.loads(text)) for (kind, _), text in records.items() if kind == TASK)
    return sorted(found, key=lambda job: job.arrival)


def restore(state: State, records: Mapping[Key, str]) -> Routes:
    """Fill a new state, and return the routes last adopted.

    Raises `InputError` if the plant lacks a station or AGV that the open work uses, or has
    changed under a carrier.
    """
    if COUNTERS in records:
        counters = json.loads(records[COUNTERS])
        state.next_id = max(state.next_id, counters["next_id"])
        state.revision, state.paused = counters["revision"], counters["paused"]
    for (kind, _), text in records.items():
        if kind == AGV:
            _restore_agv(state, _agv(json.loads(text)))
    everything = jobs(records)
    state.latest_clock = max((j.arrival for j in everything if not j.outcome), default=0.0)
    for job in sorted((job for job in everything if job.outcome), key=lambda job: job.closed_at):
        state.closed[job.task.id] = job
        state.done += job.outcome is TaskStatus.DONE
    for job in everything:
        if not job.outcome:
            _restore_open_job(state, job)
    _restore_floor(state, json.loads(records.get(FLOOR, "{}")))
    if state.settings.learn_pace and PACE in records:
        state.pace = pace(records)
        state.apply_pace()
    way_records.restore(state, records)
    routes: Routes = json.loads(records.get(ROUTES, "{}"))
    return routes


def _restore_agv(state: State, agv: Agv) -> None:
    """What the plant no longer has is dropped. If an open task needs it, that is noticed later."""
    if agv.name not in state.agvs:
        return
    for key in ("command", "last_move"):
        command = getattr(agv, key)
        ends = (command.origin, command.station) if command and not command.blocks else ()
        if not all(state.is_usable(station, agv) for station in ends):
            setattr(agv, key, None)
    if not state.is_usable(agv.station, agv):
        agv.station = state.agvs[agv.name].station
    if not state.is_usable(agv.sent_to, agv):
        agv.sent_to = ""
    if not state.plant.charging or agv.charger not in ("", *state.plant.charging.chargers):
        agv.charger, agv.charge_to = "", 0.0
        if agv.charging:
            state.set_command(agv, None)
    if state.traffic:
        agv.last_move = None
    elif agv.removed or agv.astray:
        agv.available, agv.removed, agv.astray = agv.available and not agv.removed, False, ""
    agv.gained = agv.gained[0], agv.level or 0.0
    state.agvs[agv.name] = agv


def _restore_floor(state: State, floor: Mapping[str, Any]) -> None:
    site, charging = state.plant.site, state.plant.charging
    known = (ends for ends in floor.get("closures", ()) if {*ends} <= {*site.stations, ""})
    if closures := frozenset(closure(site, *ends) for ends in known):
        state.set_closures(closures)
    dead = floor.get("dead_chargers", {}).items()
    state.dead_chargers = {name: at for name, at in dead if charging and name in charging.chargers}


def _restore_open_job(state: State, job: Job) -> None:
    task, run = job.task, job.run
    lacks = f"task {task.id!r} is still open, but the plant file has no"
    for station in (task.source, task.destination, *([run.nominal.meeting] if run else [])):
        if not state.is_usable(station):
            raise InputError(f"{lacks} reachable station {station!r}")
    for name in run.crew if run else ():
        kind = "carrier" if run and name == run.nominal.carrier else "shuttle"
        if state.plant.kinds.get(name) != kind:
            raise InputError(f"{lacks} {kind} {name!r}")
        state.agvs[name].job = job
    state.jobs[task.id] = job


def _plain(value: Any) -> Any:
    if type(value) in _SIMPLE:
        return value
    if is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in fields(value) if f.init}
    if isinstance(value, Command):
        return value._asdict() | {"path": [(at.name, at.x, at.y, at.yaw) for at in value.path]}
    if isinstance(value, list):
        return list(map(_plain, value))
    return value._asdict() if hasattr(value, "_asdict") else value


def _job(data: dict[str, Any]) -> Job:
    if run := data["run"]:
        timings = {key: Timing(**run[key]) for key in ("nominal", "actual")}
        data["run"] = Run(**run | timings)
    data["request"] = Request(**data["request"])
    data["planned"] = data["planned"] and Timing(**data["planned"])
    data["outcome"] = data["outcome"] and TaskStatus(data["outcome"])
    return Job(**data)


def _agv(data: dict[str, Any]) -> Agv:
    if report := data["report"]:
        data["report"] = Report(**report | {"status": AgvStatus(report["status"])})
    for key in ("command", "last_move"):
        data[key] = data.get(key) and _command(data[key])
    data["queued"] = list(map(_command, data.get("queued", ())))
    data["approach"] = data["approach"] and Approach(**data["approach"])
    data["old_boots"] = [tuple(boot) for boot in data["old_boots"]]
    return Agv(**data)


def _command(data: dict[str, Any]) -> Command:
    data["type"] = CommandType(data["type"])
    data["path"] = tuple(Station(*at) for at in data.get("path", ()))
    return Command(**data)
