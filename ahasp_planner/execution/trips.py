"""With traffic: which trips are to be laid, and when the net takes the new ways.

The routes decide which task is next. The net's stops only say where a step is to happen, so those
that no longer agree with the routes are dropped at once. Their moves stay, which keeps the order.
"""

import math
from collections import Counter, defaultdict, deque
from dataclasses import replace

from ahasp_planner.execution import forecast, reach
from ahasp_planner.execution.agv import Agv
from ahasp_planner.execution.control import Control
from ahasp_planner.execution.effects import Lay
from ahasp_planner.execution.events import Laid
from ahasp_planner.execution.state import State
from ahasp_planner.execution.steps import STEPS
from ahasp_planner.model import Task
from ahasp_planner.traffic.net import Stop, start_of
from ahasp_planner.traffic.roads import roads_of
from ahasp_planner.traffic.situation import Carrier, Situation, Trip

TRIPS_AHEAD = 2  # for each carrier, after the one that it is on
HORIZON = 900.0  # seconds; a carrier whose next trip starts later parks meanwhile
LEAD = 10.0  # seconds before its laid time from which an empty carrier may drive
SECOND_LOOK = 30.0  # seconds until trips that found no way are tried again, if nothing changes
RETRY_DELAY = 5.0  # seconds until laying is tried again after an error


def next_lay(state: State, control: Control) -> Lay | None:
    """The laying to start now, if the net is out of date."""
    now = state.now.clock
    if control.next_look < math.inf and state.has_come(control.next_look):
        control.unchecked = True
    if control.unchecked:
        prune(state, control)
    control.wanted |= control.incomplete and now - control.net.laid_at > SECOND_LOOK
    if not control.wanted or control.asked or state.uptime.steady < control.retry_at:
        return None
    attached, coming = _trips(state, control)
    heads = dict(reversed(coming))
    carriers = {}
    for name, way in control.net.ways.items():
        agv = state.agvs[name]
        trip = attached.get(name) or _begun(state, control, agv, heads.get(name, ()))
        home = control.floor.point.get(agv.errand)
        carriers[name] = Carrier(way.copy(), forecast.held_end(state, agv), agv.stopped, trip, home)
    carried = {trip[-1].shuttle for trip in attached.values()}
    shuttles = {
        name: forecast.free(state, state.agvs[name]).time
        for name in state.plant.fleet.shuttles
        if name not in carried and not state.agvs[name].unfit
    }
    roads = roads_of(replace(state.plant, fleet=state.expected.fleet))
    closed = state.regions.closed_arcs
    control.asked = Situation(roads, control.places, closed, now, carriers, shuttles, coming)
    control.offered = {stop for _, trip in (*attached.items(), *coming) for stop in trip}
    control.wanted = control.outdated = False
    return Lay(control.asked)


def adopt(state: State, control: Control, answer: Laid) -> None:
    """Take the new ways, unless what has been released meanwhile does not fit them."""
    if (asked := control.asked) is None:
        return
    control.asked, control.error = None, answer.error
    before = {name: carrier.way for name, carrier in asked.carriers.items()}
    usable = not answer.error and not control.outdated
    net = control.net.relaid(before, answer.ways, asked.now) if usable else None
    if net is None:
        control.wanted, control.rejections = True, control.rejections + usable
        control.retry_at = state.uptime.steady + RETRY_DELAY * bool(answer.error)
        return
    for name, way in net.ways.items():
        if [m.arc for m in way.moves] != [m.arc for m in control.net.ways[name].moves]:
            state.changes.sequences[name] = state.agvs[name]
    control.net, control.rejections, control.resting, state.changes.ways = net, 0, set(), True
    stops = [item for items in answer.ways.values() for item in items if isinstance(item, Stop)]
    laid = {stop.key: stop for stop in stops if not net.is_late(stop)}
    control.times = {(stop.task, stop.step): stop.start for stop in laid.values()}
    control.incomplete = any(stop.key not in laid for stop in control.offered)
    control.wayless = {
        carrier.trip[-1].task
        for carrier in asked.carriers.values()
        if carrier.trip and carrier.trip[0].step != "attach" and not carrier.stopped
        if carrier.trip[-1].key not in laid
    }
    missing = prune(state, control)  # this may itself set `wanted`
    # A stop is lost if its carrier has been sent past it meanwhile.
    control.wanted |= any(stop.key in laid for stop in missing)
    reach.explain_attached(state)


def prune(state: State, control: Control) -> list[Stop]:
    """Keep only the stops that come in the order of both AGVs' routes. Returns the missing ones."""
    attached, coming = _trips(state, control)
    due: defaultdict[str, deque[Stop]] = defaultdict(deque)
    for name, trip in (*attached.items(), *coming):
        due[name] += trip
        due[trip[0].shuttle] += trip
        control.wanted |= not control.offered.issuperset(trip)
    ways = control.net.ways
    laid = [(name, stop) for name, way in ways.items() for stop in way.stops]
    for name, stop in sorted(laid, key=lambda entry: entry[1].start):
        queues = due[name], due[stop.shuttle]
        if (
            queues[0]
            and queues[1]
            and queues[0][0] is queues[1][0]
            and queues[0][0].key == stop.key
        ):
            for queue in queues:
                queue.popleft()
            continue
        ways[name].items.remove(stop)
        job = state.find(stop.task)
        if not (job and job.run):
            control.resting.add(name)
            control.wanted = True
            state.changes.sequences[name] = state.agvs[name]
    control.unchecked = False
    return [stop for name in ways for stop in due[name]]


def _trips(state: State, control: Control) -> tuple[dict[str, Trip], list[tuple[str, Trip]]]:
    """What is left of each attached carrier's trip, and the next trips in order of attaching."""
    attached, coming = {}, []
    for agv in state.carriers:
        if agv.job and (run := agv.job.run):
            ahead = [step.end for step in STEPS[run.index :]]
            whole = _trip(state, control, agv.job.task, run.nominal.shuttle, run.nominal.meeting)
            if trip := tuple(stop for stop in whole if stop.step in ahead):
                attached[agv.name] = trip
    stations = {
        name: agv.job.task.destination if agv.job else agv.station
        for name, agv in state.agvs.items()
    }
    open_to = {agv.name for agv in state.carriers if state.routes[agv.name] and not agv.errand}
    held_up, counts, control.next_look = set[str](), Counter[str](), math.inf
    for task_id, timing in state.timings.items():
        if not open_to:
            break
        carrier, shuttle, task = timing.carrier, timing.shuttle, state.jobs[task_id].task
        possible = carrier in open_to and shuttle not in held_up
        if possible and timing.depart < state.now.clock + HORIZON:
            trip = _trip(state, control, task, shuttle, stations[shuttle])
            coming.append((timing.attach, carrier, trip))
            stations[shuttle] = task.destination
            counts[carrier] += 1
            if counts[carrier] == min(TRIPS_AHEAD, len(state.routes[carrier])):
                open_to.remove(carrier)
        else:
            if possible:
                control.next_look = min(control.next_look, timing.depart - HORIZON / 2)
            open_to.discard(carrier)
            held_up.add(shuttle)
    return attached, [entry[1:] for entry in sorted(coming, key=lambda entry: entry[0])]


def _trip(state: State, control: Control, task: Task, shuttle: str, meeting: str) -> Trip:
    plant, point = state.expected, control.floor.point
    fleet, unload = plant.fleet, plant.unload_time(task)
    to_source = state.plant.site.travel_time(meeting, task.source, fleet.speed)
    ready = max(0.0, task.release - fleet.attach_time - to_source)
    return (
        Stop("attach", task.id, shuttle, point[meeting], ready, fleet.attach_time),
        Stop("load", task.id, shuttle, point[task.source], task.release, fleet.load_time),
        Stop("detach", task.id, shuttle, point[task.destination], 0.0, fleet.detach_time, unload),
    )


def _begun(state: State, control: Control, agv: Agv, trip: Trip) -> Trip:
    """An empty carrier keeps the trip that it is on, or new ways could turn it round for ever."""
    way = control.net.ways[agv.name]
    if not trip or agv.job or state.head(trip[0].shuttle) != trip[0].task or not way.stops:
        return ()
    under_way = way.released or start_of(way.items[0]) <= state.now.clock + LEAD
    return trip if under_way else ()
