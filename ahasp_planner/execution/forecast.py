"""When the work under way is expected to end, at the learned pace."""

from typing import Any

from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.effects import CommandType
from ahasp_planner.execution.job import Job, Run
from ahasp_planner.execution.state import State
from ahasp_planner.execution.steps import STEPS
from ahasp_planner.model import Free, Timing


def timing(state: State, job: Job, run: Run) -> Timing:
    """An attached task's times: the actual ones so far, then the expected ones."""
    now, laid = state.now.clock, state.traffic.times if state.traffic else {}
    time = getattr(run.actual, run.step.start) if run.begun else now
    times: dict[str, Any] = {run.step.start: time}
    time = min(time, now)  # it is ahead if the clock has jumped back
    for step in STEPS[run.index :]:
        time += step.duration(run.nominal) * state.pace.of(step.type)
        # An overdue step may end at any moment.
        time = times[step.end] = max(time, now, laid.get((job.task.id, step.end), now))
    return run.actual._replace(**times, tardiness=job.task.tardiness(time))


def free(state: State, agv: Agv) -> Free:
    """Where and when the AGV will be free for its next task."""
    if agv.job and (run := agv.job.run):
        times = timing(state, agv.job, run)
        end = times.detached if agv.name == run.nominal.carrier else times.done
        return Free(agv.job.task.destination, end)
    here = Free(station(state, agv), max(state.now.clock, commands_end(state, agv)))
    if agv.charge_to and agv.charger and (charging := state.plant.charging):
        plant = state.expected
        drive = plant.site.travel_time(here.station, agv.charger, plant.fleet.speed)
        missing = agv.charge_to - (agv.level or 0.0) + drive / charging.runtime
        return Free(agv.charger, here.time + drive + missing * charging.charge_time)
    return here


def station(state: State, agv: Agv) -> str:
    """Where what has been released to the AGV ends, or the station nearest to that."""
    if state.traffic and (way := state.traffic.net.ways.get(agv.name)):
        return state.traffic.floor.nearest_station(state.traffic.net.points(way)[-1])
    return agv.command.station if agv.command else agv.station


def commands_end(state: State, agv: Agv) -> float:
    """When the AGV's open commands should end, which is in the past if they are overdue."""
    if not agv.command or agv.charging:
        return state.now.clock
    start = min(agv.command.planned_start, state.now.clock)
    if agv.command.blocks:  # it may have been queued
        start = state.now.clock - (state.uptime.clock - agv.released.clock)
    return start + sum(c.planned_duration for c in agv.commands) * state.pace.of(agv.command.type)


def held_end(state: State, agv: Agv) -> float:
    """When a carrier can start on what is not released.

    If late, it needs as much time again. That has a limit, as a fault may have taken any time.
    """
    now, end = state.now.clock, commands_end(state, agv)
    if agv.job and (run := agv.job.run) and run.step.type is not CommandType.MOVE:
        start = min(getattr(run.actual, run.step.start), now) if run.begun else now
        if run.step.type is CommandType.LOAD:
            start = max(start, agv.job.task.release)
        end = start + run.step.duration(run.nominal) * state.pace.of(run.step.type)
    return max(end, now + min(now - end, state.settings.overdue_grace))
