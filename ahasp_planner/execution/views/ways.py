"""Where an AGV or a task has yet to go, to be drawn."""

from itertools import pairwise

from ahasp_planner.execution.effects import CommandType
from ahasp_planner.execution.fleet.agv import Agv
from ahasp_planner.execution.parts import Parts
from ahasp_planner.execution.tasks.job import Job
from ahasp_planner.model import Station


def of_agv(parts: Parts, agv: Agv) -> list[Station]:
    """Up to the end of its present or next task, or with none to where it is bound."""
    attached = parts.book.holding.get(agv.name)
    task_id = attached.job.task.id if attached else parts.schedule.head(agv.name) or ""
    if agv.name in parts.roster.shuttles:
        return of_task(parts, parts.book.open[task_id]) if task_id else []
    way = list(parts.floor.released_way(agv))
    if (laid := parts.floor.preview(agv)) is not None:
        for command in laid:
            if command.type is CommandType.DETACH:
                break
            way += command.path
    elif task_id and not parts.schedule.errand(agv):
        start = agv.command.station if agv.command else agv.station
        way += _shortest(parts, [start, *_goals(parts, parts.book.open[task_id])])
    return way


def of_task(parts: Parts, job: Job) -> list[Station]:
    """Until it is attached, the shortest way stands in for the one that will be driven."""
    if job.outcome or not job.run:
        return _shortest(parts, _goals(parts, job))
    carrier = parts.roster.carriers.get(job.run.crew[0])
    return of_agv(parts, carrier) if carrier else []


def _goals(parts: Parts, job: Job) -> list[str]:
    if job.run and not job.outcome:
        return job.goals(job.run)
    timing = parts.schedule.timings.get(job.task.id)
    return [*([timing.meeting] if timing else ()), job.task.source, job.task.destination]


def _shortest(parts: Parts, stations: list[str]) -> list[Station]:
    plant = parts.floor.plant
    if not (plant.site.has_coordinates and plant.site.stations.keys() >= set(stations)):
        return []  # a task that has ended may name a station that is gone
    legs = (ends for ends in pairwise(stations) if ends[0] != ends[1])
    return [point for ends in legs for point in plant.travel.path(*ends)]
