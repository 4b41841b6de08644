"""What an operator can do about a fault: the orders that apply, and the same in words."""

import shlex
from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from ahasp_planner.execution.effects import Code
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.parts import Parts
from ahasp_planner.execution.tasks.job import Job


class Remedy(IntEnum):
    """`msg/AgvSummary.msg` describes each."""

    RETRY = 1
    STEP_DONE = 2
    TASK_DONE = 3
    ABORT = 4
    PUT_IN_SERVICE = 5
    REMOVE = 6
    GIVE_BACK = 7


class Advice(NamedTuple):
    words: str = ""
    remedies: tuple[Remedy, ...] = ()


Spell = Callable[..., str]  # from a subcommand and its arguments to a line for the shell

_BY_HAND = Remedy.STEP_DONE, Remedy.TASK_DONE, Remedy.ABORT
# For a task that is BLOCKED. The words end where the first remedy's command follows.
_BLOCKED = {
    Code.STEP_FAILED: Advice("remove the cause, then", (Remedy.RETRY, *_BY_HAND)),
    Code.AGV_FAILED: Advice("clear the fault on the AGV; if it stays FAILED", (Remedy.RETRY,)),
    Code.AGV_SILENT: Advice(
        "bring it back; if it is dead, part and empty the pair, then",
        (Remedy.ABORT, Remedy.TASK_DONE),
    ),
    Code.AGV_OVERDUE: Advice("see what holds it; for more time", (Remedy.RETRY, *_BY_HAND)),
    Code.CONTRADICTION: Advice("put the AGV right; to repeat the step", (Remedy.RETRY, *_BY_HAND)),
}
# For an AGV with no task, and for the faults that no order clears.
_BY_ITSELF = {
    Code.AGV_FAILED: "clear the fault on the AGV",
    Code.AGV_SILENT: "start its adapter, or check its network",
    Code.AGV_OVERDUE: "see what holds it; if it has lost the command, restart its adapter",
    Code.CONTRADICTION: "bring it to a station, empty and on its own",
    Code.AGV_DUPLICATE: "stop one of the two adapters",
    Code.OUT_OF_ORDER: "mend the equipment, or see to it by hand",
    Code.BATTERY_LOW: "charge it, or see that a charger is free and works",
}


def speller(namespace: str) -> Spell:
    def spell(subcommand: str, *words: str, **flags: str) -> str:
        flags |= {"namespace": namespace} if namespace.strip("/") else {}
        options = [word for name, value in flags.items() for word in (f"--{name}", value)]
        if any(word.startswith("-") for word in words):
            return shlex.join(["ahasp", subcommand, *options, "--", *words])
        return shlex.join(["ahasp", subcommand, *words, *options])

    return spell


def advise(parts: Parts, agv: Agv, code: Code, spell: Spell) -> Advice:
    """`code` says what is wrong with the AGV, or with the task that it is attached for."""
    attached = parts.book.holding.get(agv.name)
    if agv.removed:
        words = f"to rejoin, put it on a clear station, then: {spell('agv', agv.name, 'on')}"
        by_hand = (Remedy.TASK_DONE, Remedy.ABORT) if attached else ()
        return Advice(words, (Remedy.PUT_IN_SERVICE, *by_hand))
    words, remedies = (
        _for_task(attached.job, code, spell) if attached and code else _alone(agv, code, spell)
    )
    # Only a fault of its own: a carrier that merely waits for its shuttle is better left there.
    fault = parts.health.fault_of(agv) if code and parts.floor.holds_lanes(agv) else None
    if fault and fault.code is not Code.AGV_DUPLICATE:
        words += f"; or push it off the lanes, then: {spell('agv', agv.name, 'removed')}"
        remedies += (Remedy.REMOVE,)
    return Advice(words, remedies)


def _for_task(job: Job, code: Code, spell: Spell) -> Advice:
    if code in _BLOCKED:
        words, remedies = _BLOCKED[code]
        action = remedies[0].name.lower().replace("_", "-")
        return Advice(f"{words}: {spell('resolve', job.task.id, action)}", remedies)
    if code in (Code.WAY_CLOSED, Code.WAY_BLOCKED, Code.NO_ROOM):
        words = "make room" if code is Code.NO_ROOM else "clear the way"
        return Advice(f"{words}, or: {spell('update', job.task.id, destination='STATION')}")
    return Advice(_BY_ITSELF.get(code, ""))


def _alone(agv: Agv, code: Code, spell: Spell) -> Advice:
    put_in_service = spell("agv", agv.name, "on")
    if code is Code.AGV_FAILED and agv.report and agv.report.current_command_id:
        return Advice(f"remove the cause, then: {put_in_service}", (Remedy.PUT_IN_SERVICE,))
    if not agv.available:
        return Advice(f"to put it back: {put_in_service}", (Remedy.PUT_IN_SERVICE,))
    if agv.sent_to and not code:
        return Advice(f"to give it back: {spell('send', agv.name)}", (Remedy.GIVE_BACK,))
    return Advice(_BY_ITSELF.get(code, ""))
