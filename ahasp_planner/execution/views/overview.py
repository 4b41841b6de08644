"""The whole fleet at a glance, for operators. `msg/FleetState.msg` describes the fields."""

from collections.abc import Iterator
from typing import NamedTuple

from ahasp_planner.execution.effects import NO_REASON, Code, Reason
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.parts import Parts
from ahasp_planner.execution.views import reasons
from ahasp_planner.execution.views.advice import Advice, Spell, advise, speller
from ahasp_planner.execution.views.equipment import EquipmentSummary, summary
from ahasp_planner.model import Station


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
    trouble: Reason = NO_REASON
    advice: Advice = Advice()
    released: tuple[Station, ...] = ()
    battery: float | None = None
    charging: bool = False
    removed: bool = False
    sent_to: str = ""
    waits_for: tuple[str, ...] = ()
    waits_at: str = ""
    # These are for the diagnostics, and in no message.
    last_station: str = ""
    unfit: str = ""
    heard: bool = False


class Planning(NamedTuple):
    """For the diagnostics."""

    revision: int = 0
    searching: bool = False
    error: str = ""
    pace: tuple[tuple[str, float], ...] = ()


class Overview(NamedTuple):
    paused: bool = False
    halted: Reason = NO_REASON
    warnings: tuple[str, ...] = ()
    open_tasks: int = 0
    queued_tasks: int = 0
    blocked_tasks: int = 0
    done_tasks: int = 0
    agvs: tuple[AgvSummary, ...] = ()
    closed_lanes: tuple[tuple[str, str], ...] = ()
    closed_stations: tuple[str, ...] = ()
    unknown_agvs: tuple[str, ...] = ()  # only the driver hears of these
    planning: Planning = Planning()
    equipment: tuple[EquipmentSummary, ...] = ()
    evacuating: bool = False


def overview(parts: Parts, halted: Reason | None, namespace: str) -> Overview:
    book, closures, searches = parts.book, sorted(parts.floor.ordered), parts.searches
    spell, pace = speller(namespace), tuple(parts.pace.factors.items())
    return Overview(
        paused=parts.roster.paused or bool(parts.roster.evacuating),
        halted=halted or NO_REASON,
        warnings=tuple(_warnings(parts)),
        open_tasks=len(book.open),
        queued_tasks=len(book.open) - len(book.attached),
        blocked_tasks=sum(bool(parts.health.hold(run)) for _, run in book.attached.values()),
        done_tasks=book.done,
        agvs=tuple(_summary(parts, agv, spell) for agv in parts.roster.agvs.values()),
        closed_lanes=tuple(ends for ends in closures if ends[1]),
        closed_stations=tuple(name for name, other_end in closures if not other_end),
        planning=Planning(parts.schedule.revision, searches.running, searches.error, pace),
        equipment=tuple(
            summary(it, parts.permits.of[it.name], spell) for it in parts.floor.plant.equipment
        ),
        evacuating=bool(parts.roster.evacuating),
    )


def _warnings(parts: Parts) -> Iterator[str]:
    waiting = len(parts.book.open) - len(parts.book.attached)
    if reason := parts.roster.evacuating:
        yield f"evacuating: {reason}"
        carriers = parts.roster.carriers.items()
        yield from (
            f"{name} cannot get clear" for name, agv in carriers if parts.floor.cannot_park(agv)
        )
    elif waiting and (shortage := reasons.shortage(parts)):
        yield f"{waiting} waiting: {shortage}"
    if parts.searches.error:
        yield f"the search failed: {parts.searches.error}"
    yield from parts.batteries.warnings()
    yield from parts.chambers.warnings()
    for name, agv in parts.roster.carriers.items():
        if words := parts.floor.shut_in(agv):
            yield f"{name} {words}"
    yield from parts.floor.warnings()


def _summary(parts: Parts, agv: Agv, spell: Spell) -> AgvSummary:
    report, command, attached = agv.report, agv.command, parts.book.holding.get(agv.name)
    if attached:
        task_id, trouble = attached.job.task.id, reasons.trouble(parts, attached.job)
        trouble = NO_REASON if trouble.code is Code.EVACUATING else trouble  # nothing is wrong
    else:
        task_id = (command and command.task_id) or parts.schedule.head(agv.name) or ""
        low = parts.charging.low(agv)
        trouble = agv.trouble or (Reason(Code.BATTERY_LOW, low) if low else NO_REASON)
    wait = reasons.wait_to_drive(parts, agv)
    return AgvSummary(
        agv.name,
        parts.floor.plant.kinds[agv.name],
        station=report.station if report else "",
        loaded=bool(report and report.loaded),
        attached_to=report.attached_to if report else "",
        available=agv.available,
        task_id=task_id,
        partner=command.partner if command else "",
        activity=reasons.activity(parts, agv),
        trouble=trouble,
        advice=advise(parts, agv, trouble.code, spell),
        released=parts.floor.released_way(agv),
        battery=parts.batteries.level(agv),
        charging=agv.charging,
        removed=agv.removed,
        sent_to=agv.sent_to,
        waits_for=wait.carriers if wait else (),
        waits_at=wait.near if wait else "",
        last_station=agv.station,
        unfit=parts.duty.unfit(agv),
        heard=report is not None,
    )
