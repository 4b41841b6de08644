"""The whole fleet at a glance, for operators. `msg/FleetState.msg` describes the fields."""

from collections.abc import Iterator
from typing import NamedTuple

from ahasp_planner.execution import evidence, health, views, waits
from ahasp_planner.execution.advice import Advice, Spell, advise, speller
from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.effects import Code, Reason
from ahasp_planner.execution.state import State
from ahasp_planner.model import Station

ALL_WELL = Reason(Code.OK, "")


class AgvSummary(NamedTuple):
    name: str
    kind: str
    station: str = ""
    loaded: bool = False
    attached_to: str = ""
    available: bool = True
    task_id: str = ""
    partner: str = ""  # in its open command
    activity: str = ""
    trouble: Reason = ALL_WELL
    advice: Advice = Advice()
    released: tuple[Station, ...] = ()
    battery: float | None = None
    charging: bool = False
    removed: bool = False
    sent_to: str = ""
    waits_for: tuple[str, ...] = ()
    waits_at: str = ""


class Overview(NamedTuple):
    paused: bool = False
    halted: Reason = ALL_WELL
    warnings: tuple[str, ...] = ()
    open_tasks: int = 0
    queued_tasks: int = 0
    blocked_tasks: int = 0
    done_tasks: int = 0
    agvs: tuple[AgvSummary, ...] = ()
    closed_lanes: tuple[tuple[str, str], ...] = ()
    closed_stations: tuple[str, ...] = ()
    unknown_agvs: tuple[str, ...] = ()  # only the driver hears of these


def overview(state: State, halted: Reason | None = None, namespace: str = "/") -> Overview:
    """The commands in its advice are for a planner in this ROS `namespace`."""
    runs = {agv.job.run for agv in state.agvs.values() if agv.job and agv.job.run}
    spell = speller(namespace)
    return Overview(
        paused=state.paused,
        halted=halted or ALL_WELL,
        warnings=tuple(_warnings(state)),
        open_tasks=len(state.jobs),
        queued_tasks=len(state.jobs) - len(runs),
        blocked_tasks=sum(bool(run.hold) for run in runs),
        done_tasks=state.done,
        agvs=tuple(_summary(state, agv, spell) for agv in state.agvs.values()),
        closed_lanes=tuple(sorted(ends for ends in state.closures if ends[1])),
        closed_stations=tuple(sorted(name for name, other_end in state.closures if not other_end)),
    )


def _warnings(state: State) -> Iterator[str]:
    if shortage := views.shortage(state):
        yield shortage
    if state.search_error:
        yield f"the search failed: {state.search_error}"
    yield from views.warnings(state)


def _summary(state: State, agv: Agv, spell: Spell) -> AgvSummary:
    report, trouble = agv.report, _trouble(state, agv)
    under_way = agv.command.task_id if agv.command else ""
    wait = None if state.paused else waits.wait_for_traffic(state, agv)
    return AgvSummary(
        agv.name,
        state.plant.kinds[agv.name],
        station=report.station if report else "",
        loaded=bool(report and report.loaded),
        attached_to=report.attached_to if report else "",
        available=agv.available,
        task_id=agv.job.task.id if agv.job else under_way or state.head(agv.name) or "",
        partner=agv.command.partner if agv.command else "",
        activity=views.activity(state, agv),
        trouble=trouble,
        advice=advise(state, agv, trouble.code, spell),
        released=_released(state, agv),
        battery=agv.level,
        charging=agv.charging,
        removed=agv.removed,
        sent_to=agv.sent_to,
        waits_for=wait.carriers if wait else (),
        waits_at=wait.station if wait else "",
    )


def _trouble(state: State, agv: Agv) -> Reason:
    if agv.job and agv.job.run:
        return agv.job.run.hold or agv.job.waits or ALL_WELL
    if not agv.unfit:
        return ALL_WELL
    low = health.low_battery(state, agv)
    return evidence.fault_of(state, agv) or (Reason(Code.BATTERY_LOW, low) if low else ALL_WELL)


def _released(state: State, agv: Agv) -> tuple[Station, ...]:
    command, site = agv.command, state.plant.site
    if state.traffic:
        way = waits.released_way(state, agv)
        return tuple(way) if len(way) > 1 else ()
    if not (command and agv.moving and site.has_coordinates):
        return ()
    return command.path or site.path(command.origin, command.station)
