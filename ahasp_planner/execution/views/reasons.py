"""Why a task or an AGV does not go on. The gates that hold it back say so themselves."""

from collections.abc import Iterator

from ahasp_planner.execution.effects import NO_REASON, Code, CommandType, Reason
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.parts import Parts
from ahasp_planner.execution.release.gates import EVACUATING, ON_ITS_WAY, Start
from ahasp_planner.execution.tasks.book import Attached
from ahasp_planner.execution.tasks.job import Job
from ahasp_planner.execution.waiting import Wait
from ahasp_planner.model import Task

TOO_FAR = Reason(Code.BATTERY_LOW, "a full battery is not enough for it")
ANY_MOMENT = Wait("goes on in a moment")  # no gate holds it, and the next Tick releases it


def trouble(parts: Parts, job: Job) -> Reason:
    """What is wrong with an attached or a queued task, as against waiting for its turn."""
    evacuation = EVACUATING.reason if parts.roster.evacuating else None
    if job.run:
        cause = parts.floor.causes.get(job.task.id)
        return parts.health.hold(job.run) or evacuation or (cause.reason if cause else NO_REASON)
    if parts.duty.is_unhindered:
        return NO_REASON
    if reason := evacuation or parts.permits.outage_for(job.task) or _no_shuttle_to_fetch(parts):
        return reason
    if parts.charging.too_far.get(job.task.id) == ():
        if lack := parts.chambers.lack(job.task.destination):
            return Reason(TOO_FAR.code, f"{TOO_FAR.message} while {lack}")
        return TOO_FAR
    if words := parts.duty.shut.get(job.task.destination):
        return Reason(Code.NO_ROOM, words)
    causes = filter(None, map(parts.floor.obstacle, _ways_needed(parts, job.task)))
    return next((cause.reason for cause in causes), NO_REASON)


def wait_of(parts: Parts, job: Job) -> Wait | None:
    """What an open task waits for, unless it is advancing."""
    if job.task.id in parts.schedule.timings:
        return _scheduled(parts, parts.gates.start(job.task.id))
    if (reason := trouble(parts, job)).code:
        return Wait(reason.message, reason.code)
    return _attached(parts, Attached(job, job.run)) if job.run else _queued(parts, job.task)


def wait_to_drive(parts: Parts, agv: Agv) -> Wait | None:
    """The carriers that must move before this one can, or the door that must open."""
    if agv.command or agv.name not in parts.roster.carriers or parts.gates.drive(agv):
        return None
    wait = parts.floor.hindrance(agv, agv.station)
    return wait if wait and (wait.carriers or wait.equipment) else None


def shortage(parts: Parts) -> str:
    """The kinds of AGV of which none can take work, in words."""
    fit = {parts.floor.plant.kinds[name] for name in parts.duty.fit}
    missing = " and no ".join(kind for kind in ("carrier", "shuttle") if kind not in fit)
    return f"no {missing} can take work" if missing else ""


def activity(parts: Parts, agv: Agv) -> str:
    """What the AGV is doing or waiting for, in words that follow its name."""
    attached, unfit = parts.book.holding.get(agv.name), parts.duty.unfit(agv)
    if shut_in := parts.floor.shut_in(agv):
        return shut_in
    if unfit and (not attached or trouble(parts, attached.job).code):
        held = wait_to_drive(parts, agv)
        return f"{unfit}, and {held.words}" if held and (held.equipment or not attached) else unfit
    if agv.commands:
        task_id, step = agv.commands[-1].task_id, agv.commands[-1].type.name
        doing = f"{step} {'to' if agv.moving else 'at'} {parts.floor.bound_for(agv)}"
        return f"{task_id}: {doing}" if task_id else doing
    task_id = attached.job.task.id if attached else parts.schedule.head(agv.name) or ""
    errand, held = parts.schedule.errand(agv), wait_to_drive(parts, agv)
    if errand or not task_id:
        return held.words if held else f"is bound for the charger {errand}" if errand else "idle"
    if wait := held or wait_of(parts, parts.book.open[task_id]):
        return f"{task_id}: {wait.words}"
    if attached:
        actors = " and ".join(attached.run.unfinished)
        return f"{task_id}: waits for {actors} to {attached.run.step.type.name}"
    return f"{task_id}: waits for {parts.schedule.timings[task_id].carrier}"


def _attached(parts: Parts, attached: Attached) -> Wait | None:
    job, run = attached
    if any(agv.command and not agv.orphaned for agv in parts.roster.named(run.crew)):
        return None
    wait = parts.gates.step(attached)
    if not wait and run.step.type is CommandType.MOVE:
        wait = _on_the_floor(parts, parts.roster.agvs[run.nominal.carrier], job.goal(run))
    return wait or ANY_MOMENT


def _scheduled(parts: Parts, start: Start) -> Wait | None:
    gates, carrier = parts.gates, start.carrier
    if carrier.command and carrier.command.task_id == start.job.task.id and not carrier.orphaned:
        return None
    if (wait := gates.set_out(start)) and wait is not ON_ITS_WAY:
        return wait
    meeting = gates.timing(start, parts.forecast.plant).meeting
    if not wait and parts.floor.station(carrier) == meeting:
        return gates.attach(start) or ANY_MOMENT
    held = _on_the_floor(parts, carrier, meeting)
    if held and not (
        held.code or held.carriers or held.equipment
    ):  # it is the plan that keeps it where it is
        return gates.it_is_time(start) or gates.attach(start) or held
    return held or ANY_MOMENT


def _on_the_floor(parts: Parts, carrier: Agv, goal: str) -> Wait | None:
    return parts.gates.drive(carrier) or parts.floor.hindrance(carrier, goal)


def _queued(parts: Parts, task: Task) -> Wait:
    searches, region, fit = parts.searches, parts.duty.region_of(task), parts.duty.fit
    if words := shortage(parts):
        kinds = parts.roster.carriers, parts.roster.shuttles
        firsts = (next(iter(kind.values())) for kind in kinds if kind.keys().isdisjoint(fit))
        return Wait(f"{words}: " + "; ".join(f"{a.name} {parts.duty.unfit(a)}" for a in firsts))
    there = {parts.floor.plant.kinds[name] for name, at in fit.items() if at == region}
    if region is None or len(there) < 2:
        return Wait("no carrier and shuttle can get to it and back", Code.WAY_BLOCKED)
    if searches.error:
        return Wait(f"the search failed: {searches.error}")
    if searches.cut_back:
        return Wait("waits behind more urgent tasks")
    if (pair := parts.charging.too_far.get(task.id)) and task.id not in parts.duty.pinned():
        return Wait(f"only {' with '.join(pair)} has the battery for it", Code.BATTERY_LOW)
    return Wait("is being planned") if searches.pending else ANY_MOMENT


def _no_shuttle_to_fetch(parts: Parts) -> Reason | None:
    shuttles = parts.roster.shuttles
    outages = (parts.permits.outage_at(it.station, CommandType.ATTACH) for it in shuttles.values())
    return next(filter(None, outages), None) if shuttles.keys().isdisjoint(parts.duty.fit) else None


def _ways_needed(parts: Parts, task: Task) -> Iterator[list[str]]:
    """The round trips of which one at least is barred, if nobody can do the task."""
    region, fit = parts.duty.region_of(task), parts.duty.fit
    if region is None:
        yield [task.source, task.destination, task.source]
    for kind in (parts.roster.shuttles, parts.roster.carriers):
        agvs = [agv for name, agv in kind.items() if name in fit]
        if region is None or all(fit[agv.name] != region for agv in agvs):
            for agv in agvs:
                station = parts.forecast.free(agv).station
                yield [agv.station, station, task.source, station]
