"""Between ROS messages and what operators are shown: the site, the fleet, and tasks in full."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from geometry_msgs.msg import Pose

from ahasp_planner import msg
from ahasp_planner.execution.effects import TaskState
from ahasp_planner.execution.events import Request
from ahasp_planner.execution.tasks.job import Job
from ahasp_planner.execution.views.overview import AgvSummary, Overview
from ahasp_planner.model import Problem
from ahasp_planner.ros import conversions
from ahasp_planner.ros.geometry import planar
from ahasp_planner.traffic.parking import parking_of

NO_BATTERY = -1.0


class TaskDetails(NamedTuple):
    request: Request  # with its times on the planner's clock
    state: TaskState
    arrival: float


def site(plant: Problem) -> msg.Site:
    stations = plant.site.stations.values()
    return msg.Site(
        has_coordinates=plant.site.has_coordinates,
        stations=[msg.Station(name=s.name, x=float(s.x), y=float(s.y)) for s in stations],
        lanes=[msg.Lane(start=lane.start, end=lane.end) for lane in plant.site.lanes],
        radius=float(plant.traffic.radius) if plant.traffic else 0.0,
        parking=list(parking_of(plant)) if plant.traffic else [],
        chargers=list(plant.charging.chargers or ()) if plant.charging else [],
        carriers=list(plant.fleet.carriers),
        shuttles=list(plant.fleet.shuttles),
    )


def fleet_state(fleet: Overview, poses: Mapping[str, Pose]) -> msg.FleetState:
    return msg.FleetState(
        paused=fleet.paused,
        error_code=int(fleet.halted.code),
        message=fleet.halted.message,
        warnings=list(fleet.warnings),
        open_tasks=fleet.open_tasks,
        queued_tasks=fleet.queued_tasks,
        blocked_tasks=fleet.blocked_tasks,
        done_tasks=fleet.done_tasks,
        agvs=[_agv(agv, poses.get(agv.name)) for agv in fleet.agvs],
        unknown_agvs=list(fleet.unknown_agvs),
        closed_lanes=[msg.Lane(start=start, end=end) for start, end in fleet.closed_lanes],
        closed_stations=list(fleet.closed_stations),
    )


def equipment_overview(fleet: Overview) -> msg.EquipmentOverview:
    summaries = [
        msg.EquipmentSummary(
            name=it.equipment.name,
            lanes=[msg.Lane(start=start, end=end) for start, end in it.equipment.guards],
            station=it.equipment.at,
            status=int(it.status),
            agv=it.agv,
            activity=it.activity,
            trouble=it.trouble,
            advice=it.advice,
        )
        for it in fleet.equipment
    ]
    return msg.EquipmentOverview(equipment=summaries, evacuating=fleet.evacuating)


def task_details(job: Job, state: TaskState) -> msg.TaskDetails:
    details = msg.TaskDetails(
        request=conversions.task_request(job.task, start=0.0),
        state=conversions.task_state(state),
    )
    conversions.set_time(details.arrival, job.arrival)
    return details


def task_details_from(message: msg.TaskDetails) -> TaskDetails:
    return TaskDetails(
        conversions.request_from(message.request),
        conversions.task_state_from(message.state),
        conversions.seconds(message.arrival),
    )


def _agv(agv: AgvSummary, pose: Pose | None) -> msg.AgvSummary:
    message = msg.AgvSummary(
        name=agv.name,
        kind=agv.kind,
        station=agv.station,
        loaded=agv.loaded,
        attached_to=agv.attached_to,
        battery=NO_BATTERY if agv.battery is None else float(agv.battery),
        charging=agv.charging,
        available=agv.available,
        removed=agv.removed,
        sent_to=agv.sent_to,
        task_id=agv.task_id,
        activity=agv.activity,
        error_code=int(agv.trouble.code),
        trouble=agv.trouble.message,
        advice=agv.advice.words,
        remedies=[int(remedy) for remedy in agv.advice.remedies],
        released=[float(value) for point in agv.released for value in (point.x, point.y)],
        waits_for=list(agv.waits_for),
        waits_at=agv.waits_at,
    )
    if pose and all(map(math.isfinite, place := planar(pose))):
        message.has_pose, (message.x, message.y, message.yaw) = True, place
    return message
