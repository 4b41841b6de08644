"""A plan as each AGV lives it: one step after another. The figures and pictures all start here."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from ahasp_planner.analysis.stops import PARTNER, RELEASE, ROOM, SHORTEST, TRAFFIC, Stop, with_holds
from ahasp_planner.analysis.tracks import Spot, Stand, with_manoeuvres
from ahasp_planner.model import AnyProblem, Free, Plan, Problem, TeamProblem, TeamTiming, Timing
from ahasp_planner.model.room import Vacancies

AnyPlan = Plan[Timing | TeamTiming]

_AT_REST = ("attach", "load", "detach")


class Step(NamedTuple):
    """One `phase` of a task, which takes an AGV from the station `origin` to `target`."""

    phase: str
    start: float
    end: float
    origin: str
    target: str


class Turn(NamedTuple):
    """An AGV's part in one task. Its `stops` come before its steps, or with tracks also in them.

    `joined` is when the task's AGVs come together, and its transition takes their tokens.
    """

    task: str
    joined: float
    steps: tuple[Step, ...]
    stops: tuple[Stop, ...]

    @property
    def start(self) -> float:
        return self.steps[0].start

    @property
    def end(self) -> float:
        return self.steps[-1].end

    @property
    def work(self) -> float:
        standing = sum(max(0.0, stop.end - max(stop.start, self.start)) for stop in self.stops)
        return self.end - self.start - standing

    def stood(self, cause: str) -> float:
        return sum((stop.end - stop.start for stop in self.stops if stop.cause == cause), 0.0)


class Loss(NamedTuple):
    """How long carriers stood in traffic at one spot, all together."""

    spot: Spot
    seconds: float
    stops: int


def timeline(problem: AnyProblem, plan: AnyPlan) -> dict[str, list[Turn]]:
    """Each AGV's turns in the order of its route. A wait that a release forces is not counted."""
    turns: dict[str, list[Turn]] = {}
    of_pairs: dict[str, tuple[Step, ...]] = {}
    rooms = _room_times(problem, plan)
    for agv, free in problem.starts.items():
        turns[agv] = []
        for task in plan.routes.get(agv, ()):
            timing = plan.tasks[task]
            if isinstance(timing, Timing):
                assert isinstance(problem, Problem)
                steps = of_pairs[task] = of_pairs.get(task) or _pair_steps(problem, task, timing)
                steps = steps[:-1] if agv == timing.carrier else steps[1:]
                joined, begun = timing.attach, timing.load
            else:
                assert isinstance(problem, TeamProblem)
                steps = _team_steps(problem, task, timing, agv, free.station)
                joined = begun = timing.start
            start = steps[0].start
            wait = min(start - free.time, begun - problem.tasks_by_id[task].release)
            stops = _waits(start - wait, start, rooms.get(task, -math.inf) - (joined - start))
            turns[agv].append(Turn(task, joined, steps, stops))
            free = Free(steps[-1].target, steps[-1].end)
    if plan.tracks and isinstance(problem, Problem):
        turns = _with_stops_on_the_floor(problem, plan, turns, rooms)
    for agv, holds in (plan.holds or {}).items():
        turns[agv] = [
            turn._replace(stops=with_holds(turn.stops, turn.start, turn.end, holds))
            for turn in turns[agv]
        ]
    return turns


def waits_by_cause(
    problem: AnyProblem, turns: Mapping[str, Sequence[Turn]]
) -> dict[str, dict[str, float]]:
    """For each cause, the longest first, the seconds that all AGVs of each kind stood for it."""
    found: dict[str, dict[str, float]] = {}
    for agv, route in turns.items():
        for stop in (stop for turn in route for stop in turn.stops if stop.cause != RELEASE):
            kinds = found.setdefault(stop.cause, dict.fromkeys(problem.kinds.values(), 0.0))
            kinds[problem.kinds[agv]] += stop.end - stop.start
    return dict(sorted(found.items(), key=lambda item: -sum(item[1].values())))


def waits_for_room(problem: AnyProblem, turns: Mapping[str, Sequence[Turn]]) -> Counter[str]:
    """The seconds for which shuttles stood for want of room, by the destination that lacked it."""
    seconds = Counter[str]()
    for shuttle in problem.fleet.shuttles if isinstance(problem, Problem) else ():
        for turn in turns[shuttle]:
            seconds[turn.steps[-1].target] += round(turn.stood(ROOM))
    return +seconds


def _room_times(problem: AnyProblem, plan: AnyPlan) -> dict[str, float]:
    """When another task has made room for each that needed it."""
    if not isinstance(problem, Problem) or not problem.spare:
        return {}
    timings = {id: timing for id, timing in plan.tasks.items() if isinstance(timing, Timing)}
    vacancies, found = Vacancies(problem.spare), {}
    for id in sorted(timings, key=lambda id: timings[id].attach):
        ends = timings[id].meeting, problem.tasks_by_id[id].destination
        if vacancies.admit(*ends) and (giver := vacancies.fire(id, *ends)):
            found[id] = timings[giver].retrieve
    return found


def _waits(start: float, end: float, room: float) -> tuple[Stop, ...]:
    """A wait is for room until there is some, and then for the partner."""
    split = min(max(start, room), end)
    stops = Stop(ROOM, start, split), Stop(PARTNER, split, end)
    return tuple(stop for stop in stops if stop.end > stop.start)


def losses(problem: AnyProblem, turns: Mapping[str, Sequence[Turn]]) -> list[Loss]:
    """Where carriers stood in traffic, the worst spot first."""
    found: dict[Spot, list[float]] = {}
    for agv, route in turns.items():
        for stop in (stop for turn in route for stop in turn.stops):
            if stop.cause == TRAFFIC and stop.spot and problem.kinds[agv] == "carrier":
                found.setdefault(stop.spot, []).append(stop.end - stop.start)
    every = (Loss(spot, sum(seconds), len(seconds)) for spot, seconds in found.items())
    return sorted(every, key=lambda loss: -loss.seconds)


def lateness(problem: AnyProblem, plan: AnyPlan) -> dict[str, float]:
    """The tasks that end after their due time and by how many seconds, whatever their weight."""
    return {
        task.id: plan.tasks[task.id].done - task.due
        for task in problem.tasks
        if task.due is not None and plan.tasks[task.id].done > task.due
    }


def _pair_steps(problem: Problem, task_id: str, timing: Timing) -> tuple[Step, ...]:
    task = problem.tasks_by_id[task_id]
    meeting, source, destination = timing.meeting, task.source, task.destination
    return (
        Step("approach", timing.depart, timing.attach, timing.origin, meeting),
        Step("attach", timing.attach, timing.retrieve, meeting, meeting),
        Step("retrieve", timing.retrieve, timing.load, meeting, source),
        Step("load", timing.load, timing.deliver, source, source),
        Step("deliver", timing.deliver, timing.detach, source, destination),
        Step("detach", timing.detach, timing.detached, destination, destination),
        Step("unload", timing.detached, timing.done, destination, destination),
    )


def _team_steps(
    problem: TeamProblem, task_id: str, timing: TeamTiming, robot: str, origin: str
) -> tuple[Step, ...]:
    """A robot dwells where it is and arrives just in time, as a carrier does."""
    at = problem.tasks_by_id[task_id].at
    travel = problem.site.travel_time(origin, at, problem.robots[robot].speed)
    return (
        Step("approach", timing.start - travel, timing.start, origin, at),
        Step("work", timing.start, timing.done, at, at),
    )


def _with_stops_on_the_floor(
    problem: Problem, plan: AnyPlan, turns: Mapping[str, Sequence[Turn]], rooms: Mapping[str, float]
) -> dict[str, list[Turn]]:
    """The turns with the stops that the tracks show. An attached shuttle shares its carrier's."""
    steps = {
        name: [step.start for turn in route for step in turn.steps if step.phase in _AT_REST]
        for name, route in turns.items()
    }
    tracks = {
        name: with_manoeuvres(problem, visits, steps[name])
        for name, visits in (plan.tracks or {}).items()
    }
    parking = problem.traffic and problem.traffic.parking
    free: dict[tuple[str, str], float] = {}  # when each AGV is free for each of its tasks
    for agv, route in turns.items():
        ends = (problem.starts[agv].time, *(turn.end for turn in route))
        free |= {(agv, turn.task): end for turn, end in zip(route, ends, strict=False)}
    stops: dict[tuple[str, str], tuple[Stop, ...]] = {}
    for task_id, timing in plan.tasks.items():
        assert isinstance(timing, Timing)
        track, release = tracks[timing.carrier], problem.tasks_by_id[task_id].release
        carrier_free, shuttle_free = (free[agv, task_id] for agv in timing.agvs)
        retrieval = list(track.stands(timing.retrieve, timing.load))
        standing = sum(stand.end - stand.start for stand in retrieval)
        released = release - (timing.load - timing.attach - standing)  # to attach just in time
        approach = track.stands(carrier_free, timing.attach)
        room = rooms.get(task_id, -math.inf)
        alone = _off_parking(_causes(approach, released, shuttle_free, room), timing, parking or ())
        together = (
            *_causes(retrieval, release),
            *_causes(track.stands(timing.deliver, timing.detach)),
        )
        wanted = max(shuttle_free, released)
        waits = _waits(wanted, timing.attach, room)
        stops[timing.carrier, task_id] = (*alone, *together)
        stops[timing.shuttle, task_id] = (*waits, *together)
    return {
        agv: [turn._replace(stops=stops[agv, turn.task]) for turn in route]
        for agv, route in turns.items()
    }


def _causes(
    stands: Iterable[Stand],
    released: float = -math.inf,
    partner: float = -math.inf,
    room: float = -math.inf,
) -> Iterator[Stop]:
    """A stand is for traffic only once driving on would no longer arrive too early.

    Too early is before the task is `released`, its `partner` is free, or it has `room`.
    """
    for start, end, spot, driving in stands:
        times = accumulate((released, partner, room), max)
        limits = (min(max(time - driving, start), end) for time in times)
        spans = pairwise((start, *limits, end))
        for cause, (since, until) in zip((RELEASE, PARTNER, ROOM, TRAFFIC), spans, strict=True):
            if until - since > SHORTEST:
                yield Stop(cause, since, until, spot)


def _off_parking(stops: Iterable[Stop], timing: Timing, parking: Collection[str]) -> Iterator[Stop]:
    """A parked carrier that has not set out is in no traffic: its task may not be known yet."""
    for stop in stops:
        parked = stop.spot and stop.spot.one == stop.spot.other and stop.spot.one in parking
        if not (parked and stop.cause == TRAFFIC and stop.start < timing.depart):
            yield stop
