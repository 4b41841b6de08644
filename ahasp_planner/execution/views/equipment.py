"""The doors and stations, for operators. `msg/EquipmentSummary.msg` describes the fields."""

from enum import IntEnum
from typing import NamedTuple

from ahasp_planner.execution.effects import CommandType
from ahasp_planner.execution.equipment.permits import Permit
from ahasp_planner.execution.views.advice import Spell
from ahasp_planner.model import Equipment

Status = IntEnum("Status", "IDLE REQUESTED GRANTED OUT_OF_ORDER BY_HAND", start=0)


class EquipmentSummary(NamedTuple):
    equipment: Equipment
    status: Status
    agv: str
    activity: str
    trouble: str = ""
    advice: str = ""


def summary(equipment: Equipment, permit: Permit, spell: Spell) -> EquipmentSummary:
    name, request = equipment.name, permit.request
    trouble = advice = ""
    if permit.by_hand:
        status, activity = Status.BY_HAND, "is seen to by hand, and no permit is awaited"
        advice = f"to end that: {spell('equipment', name, 'automatic')}"
    elif trouble := permit.outage:
        status, activity = Status.OUT_OF_ORDER, "is out of order"
        advice = f"mend it, or see to it by hand, then: {spell('equipment', name, 'by-hand')}"
    elif not request.id:
        status, activity = Status.IDLE, "idle"
    else:
        what = "pass" if equipment.guards else CommandType(request.purpose).name
        status = Status.GRANTED if permit.is_granted else Status.REQUESTED
        activity = f"{'lets' if permit.is_granted else 'is asked to let'} {request.agv} {what}"
        if permit.was_granted and not permit.is_granted:
            trouble = "has taken back its permit, but what was released runs on"
    return EquipmentSummary(equipment, status, request.agv, activity, trouble, advice)
