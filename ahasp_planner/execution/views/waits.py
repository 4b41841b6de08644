"""The cause for which each AGV stands, followed to its root."""

from collections.abc import Iterable

from ahasp_planner.execution.effects import Code
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.parts import Parts
from ahasp_planner.execution.views import reasons
from ahasp_planner.execution.waiting import Wait, WaitCause


def causes(parts: Parts, broken: Iterable[str]) -> dict[str, WaitCause]:
    """Whoever waits for an AGV that a fault holds, waits for that fault too."""
    found, awaited = {}, {}
    stranded = _stranded(parts)
    for name, agv in parts.roster.agvs.items():
        if wait := _wait(parts, agv, stranded):
            found[name] = wait.cause
            awaited[name] = wait.carriers or _partners(parts, agv, wait)
    held = {name for name, cause in found.items() if cause is WaitCause.FAULT}.union(broken)
    while held:
        found |= dict.fromkeys(held, WaitCause.FAULT)
        behind = (name for name, others in awaited.items() if not held.isdisjoint(others))
        held = {name for name in behind if found[name] is not WaitCause.FAULT}
    return found


def _stranded(parts: Parts) -> Wait | None:
    """What keeps the oldest task that has no AGVs from getting any, if something is wrong."""
    jobs = () if parts.duty.is_unhindered else parts.book.open.values()
    queued = (job for job in jobs if not job.run and job.task.id not in parts.schedule.timings)
    wait = next((reasons.wait_of(parts, job) for job in queued), None)
    return wait if wait and wait.code else None


def _wait(parts: Parts, agv: Agv, stranded: Wait | None) -> Wait | None:
    if agv.trouble:
        return Wait(agv.trouble.message, agv.trouble.code)
    if agv.command:
        return None
    if attached := parts.book.holding.get(agv.name):  # a shuttle stands as its carrier does
        carrier = parts.roster.agvs[attached.run.crew[0]]
        return reasons.wait_to_drive(parts, carrier) or reasons.wait_of(parts, attached.job)
    if words := parts.floor.shut_in(agv):
        broken = parts.permits.outages or any(it.stopped for it in parts.roster.carriers.values())
        return Wait(words, Code.WAY_BLOCKED if broken else Code.WAY_CLOSED)
    held, task_id = reasons.wait_to_drive(parts, agv), parts.schedule.head(agv.name)
    if held or parts.schedule.errand(agv):
        return held
    if not task_id:
        return stranded if agv.name in parts.duty.fit else None
    wait = reasons.wait_of(parts, parts.book.open[task_id])
    if agv.name in parts.roster.shuttles and (not wait or wait.carriers):
        return Wait("waits for its carrier", kind=WaitCause.PARTNER)
    return wait


def _partners(parts: Parts, agv: Agv, wait: Wait) -> tuple[str, ...]:
    if wait.cause is not WaitCause.PARTNER:
        return ()
    coming = parts.schedule.next_task(agv.name)
    return coming[1].agvs if coming else ()
