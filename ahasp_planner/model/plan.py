"""A schedule: each AGV's route, each task's times, and the cost."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

Routes = Mapping[str, Sequence[str]]
Untangling = Mapping[str, Sequence[int]]

MAX_SEED = 2**31 - 1  # of an attempt at untangling


class OrderedRoutes(dict[str, list[str]]):
    """Routes, and the `order` in which their tasks get a place at their destinations.

    Where stations have limited room, routes alone do not say who gets the last place. With
    traffic, `untangling` has for some tasks the seeds of the attempts that give the trips so far
    better ways, once that task's is laid.
    """

    def __init__(
        self,
        routes: Routes | None = None,
        order: Iterable[str] = (),
        untangling: Untangling | None = None,
    ) -> None:
        super().__init__({agv: list(route) for agv, route in dict(routes or {}).items()})
        self.order = tuple(order)
        self.untangling = {task: tuple(seeds) for task, seeds in (untangling or {}).items()}


def order_of(routes: Routes) -> tuple[str, ...]:
    return routes.order if isinstance(routes, OrderedRoutes) else ()


def untangling_of(routes: Routes) -> Untangling:
    return getattr(routes, "untangling", {})  # routes that an earlier release has pickled lack it


class Timing(NamedTuple):
    """Who does a task, and when each step starts. A step lasts until the next one starts."""

    carrier: str
    shuttle: str
    origin: str  # where the carrier sets out from
    meeting: str  # where it attaches the shuttle
    depart: float
    attach: float
    retrieve: float  # the pair sets out for the source
    load: float
    deliver: float  # the pair sets out for the destination
    detach: float
    detached: float  # the carrier is free, and the shuttle starts to unload
    done: float
    distance: float
    tardiness: float  # weighted

    @property
    def agvs(self) -> tuple[str, ...]:
        return (self.carrier, self.shuttle)


class TeamTiming(NamedTuple):
    """Who does a team task, and when."""

    agvs: tuple[str, ...]
    start: float
    done: float
    distance: float
    tardiness: float  # weighted


class Visit(NamedTuple):
    """A point on a carrier's track. Between two visits it moves evenly along one lane."""

    x: float
    y: float
    arrive: float
    depart: float | None  # None where the track ends
    station: str = ""  # empty between stations


Tracks = Mapping[str, Sequence[Visit]]

HOLD_CAUSES = ("fault", "permit", "battery", "closure", "pause")


class Hold(NamedTuple):
    """In a run, an AGV stood for one of `HOLD_CAUSES`, which times and tracks cannot tell."""

    start: float
    end: float
    cause: str


@dataclass(frozen=True)
class SearchStatistics:
    """How a plan was found.

    `convergence` holds (seconds, cost) for new best plans. An exact method gives a lower `bound`
    on the cost and says whether it proved the plan `optimal`. `counters` are the method's own
    diagnostics, whose names may change.
    """

    method: str
    seconds: float
    iterations: int = 0
    convergence: tuple[tuple[float, float], ...] = ()
    bound: float | None = None
    optimal: bool = False
    counters: Mapping[str, float] = field(default_factory=dict)


TimingT = TypeVar("TimingT", bound=Timing | TeamTiming, covariant=True)


@dataclass(frozen=True)
class Plan(Generic[TimingT]):
    """`routes` lists every AGV's task ids in order, and `tasks` is in a firing order.

    With limited room, or ways that were untangled, the routes are `OrderedRoutes`.
    `distance` is in metres and `tardiness` in weighted seconds. On a plant with traffic, `tracks`
    says where each carrier is at every moment, and the times and the cost are those on the floor.
    A run on a plant with charging has the carriers' `batteries`, as (time, share of full).
    A run in which AGVs were held up has their `holds`, in order.
    """

    routes: Mapping[str, list[str]]
    tasks: Mapping[str, TimingT]
    cost: float
    distance: float
    tardiness: float
    statistics: SearchStatistics | None = field(default=None, compare=False)
    tracks: Tracks | None = None
    batteries: Mapping[str, Sequence[tuple[float, float]]] | None = None
    run: bool = False  # it has happened, so its times do not follow from its routes
    holds: Mapping[str, Sequence[Hold]] | None = None
