"""Which reports count: an AGV may reboot, a message may be late, and two adapters may be one."""

from ahasp_planner.execution.agv import Agv, Twin
from ahasp_planner.execution.events import Report
from ahasp_planner.execution.evidence import is_silent
from ahasp_planner.execution.state import State

OLD_BOOTS_KEPT = 16
MAX_FOREIGN_ID = 2**63  # no planner gets this far, and ids above it would leave too little room


def is_late(state: State, agv: Agv, report: Report) -> bool:
    if agv.report and agv.report.boot_id == report.boot_id:
        return report.sequence <= agv.report.sequence
    last = dict(agv.old_boots).get(report.boot_id)
    # An old boot that goes on while the "new" one is silent shows that a late message fooled us.
    return last is not None and not (report.sequence > last and is_silent(state, agv))


def shows_twin(state: State, agv: Agv, report: Report) -> bool:
    """Whether this report of an old boot proves that two adapters run under one name."""
    last = dict(agv.old_boots).get(report.boot_id)
    twin = agv.twin
    if twin and state.timed_out(twin.heard, state.settings.agv_timeout):
        twin = None
    if twin and twin.report.boot_id == report.boot_id:
        last = twin.report.sequence
    if last is None or report.sequence <= last:
        return False
    proven = bool(twin and (twin.proven or agv.heard.steady >= twin.heard.steady))
    agv.twin = Twin(report, state.uptime, proven)
    return proven


def take_new(state: State, agv: Agv, report: Report, before: Report | None) -> None:
    agv.twin = None
    if report.boot_id in dict(agv.old_boots):  # it was a late message that had it elsewhere
        agv.astray = ""
    if before:
        others = [boot for boot in agv.old_boots if boot[0] != report.boot_id]
        agv.old_boots = [*others, (before.boot_id, before.sequence)][-OLD_BOOTS_KEPT:]
    # With the journal lost and the wall clock wrong, the AGV may know higher ids than ours.
    known = max(report.current_command_id, report.last_completed_id)
    if state.next_id <= known < MAX_FOREIGN_ID:
        state.next_id, state.changes.counters = known + 1, True
    state.changes.agvs[agv.name] = state.changes.sequences[agv.name] = agv
