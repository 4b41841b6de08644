"""The state as journal records: a JSON text for each task, each AGV, the routes and the counters.

The field names of the stored classes are part of the journal's format.
"""

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from ahasp_planner.execution.effects import Command, CommandType, Key, TaskStatus
from ahasp_planner.execution.events import AgvStatus, Report, Request
from ahasp_planner.execution.state import Agv, Approach, Job, Run, State
from ahasp_planner.model import InputError, Routes, Timing

TASK, AGV = "task", "agv"
COUNTERS, ROUTES = ("planner", "counters"), ("planner", "routes")


def changed(state: State) -> dict[Key, str | None]:
    """The records that the current event has changed."""
    changes = state.changes
    values: dict[Key, object] = {(TASK, name): job for name, job in changes.jobs.items()}
    values.update(((AGV, name), agv) for name, agv in changes.agvs.items())
    if changes.counters:
        values[COUNTERS] = {key: getattr(state, key) for key in ("next_id", "revision", "paused")}
    if changes.routes:
        values[ROUTES] = state.routes
    entries: dict[Key, str | None] = {key: json.dumps(_plain(v)) for key, v in values.items()}
    return entries | {(TASK, name): None for name in changes.forgotten}


def jobs(records: Mapping[Key, str]) -> list[Job]:
    """The journal's tasks, in order of arrival."""
    found = (_job(json.loads(text)) for (kind, _), text in records.items() if kind == TASK)
    return sorted(found, key=lambda job: job.arrival)


def restore(state: State, records: Mapping[Key, str]) -> Routes:
    """Fill a new state, and return the routes last adopted.

    Raises `InputError` if the plant lacks a station or AGV that the open work uses.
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
    routes: Routes = json.loads(records.get(ROUTES, "{}"))
    return routes


def _restore_agv(state: State, agv: Agv) -> None:
    """What the plant no longer has is dropped. If an open task needs it, that is noticed later."""
    if agv.name not in state.agvs:
        return
    if agv.command and not all(map(state.is_usable, (agv.command.origin, agv.command.station))):
        agv.command = None
    if not state.is_usable(agv.station):
        agv.station = state.agvs[agv.name].station
    state.agvs[agv.name] = agv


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
    if is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in fields(value) if f.init}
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
    if command := data["command"]:
        data["command"] = Command(**command | {"type": CommandType(command["type"]), "path": ()})
    data["approach"] = data["approach"] and Approach(**data["approach"])
    data["old_boots"] = [tuple(boot) for boot in data["old_boots"]]
    return Agv(**data)
