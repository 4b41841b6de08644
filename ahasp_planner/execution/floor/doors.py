"""With traffic: when a carrier will need each door, and whether it may enter one."""

from collections.abc import Iterator, Mapping
from itertools import islice

from ahasp_planner.execution.floor.base import Passage
from ahasp_planner.execution.floor.laying import LEAD
from ahasp_planner.execution.waiting import Wait
from ahasp_planner.traffic.net import Net, Way
from ahasp_planner.traffic.timetable import Move


def passages(net: Net, way: Way, task_id: str, free_at: float | None) -> Iterator[Passage]:
    """It can go on from what is released when it is `free_at`, or with none nobody knows when.

    An attached carrier has a `task_id`. Times are the earliest, so that no request is late.
    """
    floor = net.floor
    within = floor.exits[way.at][:1] if way.at in floor.doorways else []
    for arc in (*within, *(move.arc for move in way.held)):
        if door := floor.doors.get(arc):
            yield Passage(door, task_id, 0.0, 0.0, True)
    if (time := free_at) is None:
        return
    is_empty, task_id = not task_id, task_id or next((stop.task for stop in way.stops), "")
    for item in islice(way.items, way.released, None):
        if net.is_late(item):
            return
        if isinstance(item, Move):
            time = max(time, item.depart - LEAD) if is_empty else time
            if door := floor.doors.get(item.arc):
                yield Passage(door, task_id, item.depart, time, False)
            time += item.arrive - item.depart
        else:
            time = max(time, item.ready) + item.duration
            is_empty = item.step == "detach"


def way_out(net: Net, way: Way) -> Iterator[Move]:
    """The next move, and those after it until the carrier is within no door."""
    for item in islice(way.items, way.released, None):
        if not isinstance(item, Move):  # it has a step to do there
            return
        yield item
        if net.floor.arcs[item.arc].end not in net.floor.doorways:
            return


def wait_for_doors(net: Net, moves: list[Move], shut: Mapping[str, Wait | None]) -> Wait | None:
    waits = (shut[door] for move in moves if (door := net.floor.doors.get(move.arc)))
    return next(filter(None, waits), None)
