"""`/diagnostics`: a status for the tasks, search, journal, floor, each AGV and all equipment."""

from pathlib import Path

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.qos import QoSProfile

from ahasp_planner.execution.effects import Code
from ahasp_planner.execution.views.equipment import EquipmentSummary, Status
from ahasp_planner.execution.views.overview import AgvSummary, Overview, Planning
from ahasp_planner.ros.planner.workers import Workers
from ahasp_planner.ros.topics import Topic

TOPIC = Topic("/diagnostics", DiagnosticArray, QoSProfile(depth=10))
OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR

_Status = tuple[bytes, str, dict[str, object]]  # level, message, values


def report(node: str, fleet: Overview, workers: Workers, journal: Path) -> DiagnosticArray:
    """Each status is named `<node>: <subject>`, and has the node's full name as its hardware id."""
    subjects: dict[str, _Status] = {
        "tasks": _tasks(fleet),
        "search": _search(fleet.planning, workers),
        "journal": _journal(fleet, journal),
        "floor": _floor(fleet),
    }
    subjects.update((f"agv {agv.name}", _agv(agv)) for agv in fleet.agvs)
    subjects.update((f"equipment {it.equipment.name}", _equipment(it)) for it in fleet.equipment)
    statuses = [
        DiagnosticStatus(
            level=level,
            name=f"{node.lstrip('/')}: {subject}",
            hardware_id=node,
            message=message,
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )
        for subject, (level, message, values) in subjects.items()
    ]
    return DiagnosticArray(status=statuses)


def _tasks(fleet: Overview) -> _Status:
    blocked = fleet.blocked_tasks
    troubles = (
        fleet.halted.message,
        "paused" if fleet.paused and not fleet.evacuating else "",
        f"{blocked} blocked" if blocked else "",
        *fleet.warnings,
    )
    message = "; ".join(filter(None, troubles))
    level = ERROR if blocked or fleet.halted.code else WARN if message else OK
    counts = {"open": fleet.open_tasks, "queued": fleet.queued_tasks, "blocked": blocked}
    return level, message or "running", {**counts, "done": fleet.done_tasks}


def _search(planning: Planning, workers: Workers) -> _Status:
    values: dict[str, object] = {"searches": workers.searches, "revision": planning.revision}
    if last := workers.last_search:
        values |= {"last seconds": round(last.seconds, 3), "last iterations": last.iterations}
    values.update((f"pace {step}", factor) for step, factor in planning.pace)
    message = planning.error or ("searching" if planning.searching else "idle")
    return ERROR if planning.error else OK, message, values


def _journal(fleet: Overview, journal: Path) -> _Status:
    failed = fleet.halted.code is Code.JOURNAL_FAILED
    return (
        ERROR if failed else OK,
        fleet.halted.message if failed else "in order",
        {"file": journal},
    )


def _floor(fleet: Overview) -> _Status:
    closed = [*fleet.closed_stations, *(" to ".join(lane) for lane in fleet.closed_lanes)]
    lists = {"closed": closed, "unknown AGVs report": fleet.unknown_agvs}
    message = "; ".join(f"{what}: {', '.join(names)}" for what, names in lists.items() if names)
    return WARN if message else OK, message or "all open", {}


def _agv(summary: AgvSummary) -> _Status:
    level = WARN if summary.unfit or summary.trouble.code else OK
    if summary.unfit and summary.trouble.code and summary.available and summary.heard:
        level = ERROR
    details = {
        "battery": "" if summary.battery is None else f"{summary.battery:.2f}",
        "waits for": ", ".join(summary.waits_for),
        "waits at": summary.waits_at,
        "sent to": summary.sent_to,
        "advice": summary.advice.words,
    }
    values: dict[str, object] = {"kind": summary.kind, "station": summary.last_station}
    values.update((key, value) for key, value in details.items() if value)
    return level, summary.activity, values


def _equipment(item: EquipmentSummary) -> _Status:
    level = (
        ERROR if item.status is Status.OUT_OF_ORDER else WARN if item.trouble or item.advice else OK
    )
    return level, item.trouble or item.activity, {"advice": item.advice} if item.advice else {}
