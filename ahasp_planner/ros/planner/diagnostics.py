"""`/diagnostics`: a status for the tasks, the search, the journal and each AGV."""

from pathlib import Path

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.qos import QoSProfile

from ahasp_planner.execution import views
from ahasp_planner.execution.coordinator import Coordinator
from ahasp_planner.execution.state import State
from ahasp_planner.ros.planner.searcher import Searcher
from ahasp_planner.ros.topics import Topic

TOPIC = Topic("/diagnostics", DiagnosticArray, QoSProfile(depth=10))
OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR

_Status = tuple[bytes, str, dict[str, object]]  # level, message, values


def report(
    node: str, coordinator: Coordinator, searcher: Searcher, journal: Path
) -> DiagnosticArray:
    """Each status is named `<node>: <subject>`, and has the node's full name as its hardware id."""
    state, halted = coordinator.state, coordinator.halted
    subjects: dict[str, _Status] = {
        "tasks": _tasks(state),
        "search": _search(state, searcher),
        "journal": (
            ERROR if halted else OK,
            halted.message if halted else "in order",
            {"file": journal},
        ),
    }
    for name, agv in state.agvs.items():
        level = OK if not agv.unfit else ERROR if agv.available and agv.report else WARN
        values: dict[str, object] = {"kind": state.plant.kinds[name], "station": agv.station}
        subjects[f"agv {name}"] = level, views.activity(state, agv), values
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


def _tasks(state: State) -> _Status:
    blocked = sum(bool(job.run and job.run.hold) for job in state.jobs.values())
    troubles = (
        "paused" if state.paused else "",
        f"{blocked} blocked" if blocked else "",
        views.shortage(state),
    )
    message = "; ".join(filter(None, troubles))
    values: dict[str, object] = {"open": len(state.jobs), "blocked": blocked, "done": state.done}
    return ERROR if blocked else WARN if message else OK, message or "running", values


def _search(state: State, searcher: Searcher) -> _Status:
    values: dict[str, object] = {"searches": searcher.count, "revision": state.revision}
    if last := searcher.last:
        values |= {"last seconds": round(last.seconds, 3), "last iterations": last.iterations}
    message = state.search_error or ("searching" if state.searching else "idle")
    return ERROR if state.search_error else OK, message, values
