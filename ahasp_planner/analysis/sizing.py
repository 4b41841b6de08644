"""Plan the same tasks for many mixes of carriers and shuttles, and recommend one."""

import math
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import count, cycle, islice, product
from typing import NamedTuple

from ahasp_planner import petri
from ahasp_planner.model import InputError, Plan, Problem, Timing
from ahasp_planner.model.room import spare_places
from ahasp_planner.search import solve
from ahasp_planner.traffic import decode
from ahasp_planner.traffic.floor import floor_of
from ahasp_planner.traffic.parking import parking_of, propose, with_parking

__all__ = ["Mix", "Rule", "Sizing", "size_fleet"]

MAX_MIXES = 1000


class Mix(NamedTuple):
    """How many AGVs of each kind."""

    carriers: int
    shuttles: int

    def plus(self, carriers: int = 0, shuttles: int = 0) -> "Mix":
        return Mix(self.carriers + carriers, self.shuttles + shuttles)

    def __str__(self) -> str:
        return " and ".join(
            f"{number} {kind}{'s' * (number != 1)}"
            for number, kind in zip(self, ("carrier", "shuttle"), strict=True)
        )


@dataclass(frozen=True)
class Rule:
    """Recommend the lowest-priced mix whose cost is within `tolerance` (a share) of the least.

    The prices may be in any currency, for they are only compared with each other.
    """

    tolerance: float = 0.05
    carrier_price: float = 1.0
    shuttle_price: float = 1.0

    def price(self, mix: Mix) -> float:
        return mix.carriers * self.carrier_price + mix.shuttles * self.shuttle_price


@dataclass(frozen=True)
class Sizing:
    """The best plan that was found for each mix.

    With traffic, `congestion` is how much more each plan costs on the floor than on paper, and
    `carriers` ends where the parking does. `notes` says so, what was allowed for charging, and
    where the chambers' room runs out.
    """

    carriers: range
    shuttles: range
    plans: Mapping[Mix, Plan[Timing]]
    congestion: Mapping[Mix, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def gains(self, mix: Mix) -> tuple[float | None, float | None]:
        """The cost that one more carrier, and one more shuttle, would save, if that was tried."""
        with_carrier, with_shuttle = (
            self.plans[mix].cost - self.plans[larger].cost if larger in self.plans else None
            for larger in (mix.plus(carriers=1), mix.plus(shuttles=1))
        )
        return with_carrier, with_shuttle

    def recommend(self, rule: Rule) -> Mix:
        """Among mixes of one price, the one with the lower cost wins."""
        limit = (1 + rule.tolerance) * min(plan.cost for plan in self.plans.values())
        good = (mix for mix, plan in self.plans.items() if plan.cost <= limit)
        return min(good, key=lambda mix: (rule.price(mix), self.plans[mix].cost))


def size_fleet(
    problem: Problem,
    carriers: range,
    shuttles: range,
    *,
    seeds: int = 1,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int = 1,
    progress: Callable[[float, Mix], None] | None = None,
) -> Sizing:
    """Search each mix with so many `seeds`, running `threads` searches at a time.

    The budget is each search's, as in `solve`. A mix starts from the best plan of the mixes with
    one AGV fewer, so a larger fleet costs more only for traffic or room. `progress` gets the share
    done and the mix that has just ended.
    """
    if not 0 < (size := len(carriers) * len(shuttles)) <= MAX_MIXES:
        raise InputError(f"the ranges give {size} mixes, but there must be 1 to {MAX_MIXES}")
    notes = []
    if problem.traffic:
        problem = with_parking(problem)
        if carriers[-1] > (room := _parking_room(problem)):
            notes.append(_out_of_parking(problem, room, carriers[-1]))
            carriers = range(carriers.start, room + 1, carriers.step)
        if not carriers:
            raise InputError(notes[0], ("traffic", "parking"))
    most = len(problem.fleet.shuttles) + len(list(islice(_chambers(problem), shuttles[-1])))
    if shuttles[-1] > most:
        notes.append(f"The stations in use have room for {most} shuttles, so no more are tried.")
        if not (shuttles := range(shuttles.start, most + 1, shuttles.step)):
            raise InputError(notes[-1], ("site", "room"))
    notes += _on_charging(problem, carriers) + _on_room(problem, shuttles)
    # Mixes of one total size do not depend on each other, and those that they do depend on are
    # ahead of them in the pool's queue. So the pool stays busy, and a search can safely wait.
    mixes = sorted((Mix(*numbers) for numbers in product(carriers, shuttles)), key=sum)
    searches: dict[Mix, list[Future[Plan[Timing]]]] = {}
    stop = threading.Event()

    def best(*among: Mix) -> Plan[Timing] | None:
        plans = (search.result() for mix in among for search in searches.get(mix, ()))
        return min(plans, key=lambda plan: plan.cost, default=None)

    def search(mix: Mix, seed: int) -> Plan[Timing]:
        smaller = best(mix.plus(carriers=-1), mix.plus(shuttles=-1))
        larger = resized(problem, mix)
        plan = solve(
            larger,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            start=smaller.routes if smaller else None,
            stop=stop,
        )
        # A plan that is only as good may sum to a hair more, which would show as a loss.
        is_loss = smaller and smaller.cost < plan.cost and not (problem.traffic or problem.spare)
        return decode(larger, smaller.routes) if smaller and is_loss else plan

    plans = {}
    pool = ThreadPoolExecutor(threads)  # threads are enough, for the search releases the GIL
    try:
        for mix in mixes:
            searches[mix] = [pool.submit(search, mix, seed) for seed in range(seeds)]
        for mix in mixes:
            plans[mix] = min((it.result() for it in searches[mix]), key=lambda plan: plan.cost)
            if progress:
                progress(len(plans) / len(mixes), mix)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
    congestion = {
        mix: max(0.0, plan.cost - petri.decode(resized(problem, mix), plan.routes).cost)
        for mix, plan in plans.items()
        if problem.traffic
    }
    return Sizing(carriers, shuttles, dict(sorted(plans.items())), congestion, tuple(notes))


def resized(problem: Problem, mix: Mix) -> Problem:
    """The problem with the first AGVs of each kind. Added ones start where those do, in turn.

    With traffic, added carriers start on the free parking places. Added shuttles start only where
    there is room.
    """
    fleet = problem.fleet

    def agvs(
        kind: str, existing: Mapping[str, str], wanted: int, places: Iterable[str]
    ) -> dict[str, str]:
        names = (f"{kind}_{number}" for number in count(len(existing) + 1))
        unused = (name for name in names if name not in problem.starts)
        added = zip(unused, places, strict=False)
        return dict([*existing.items(), *islice(added, wanted)][:wanted])

    places = _free_places(problem) if problem.traffic else cycle(fleet.carriers.values())
    carriers = agvs("carrier", fleet.carriers, mix.carriers, places)
    shuttles = agvs("shuttle", fleet.shuttles, mix.shuttles, _chambers(problem))
    free_at = {name: time for name, time in fleet.free_at.items() if name in carriers | shuttles}
    for name, time in zip(carriers, _charging_until(problem, mix.carriers), strict=True):
        if time > free_at.get(name, 0.0):
            free_at[name] = time
    fleet = replace(fleet, carriers=carriers, shuttles=shuttles, free_at=free_at)
    through = tuple(carriers) if problem.motion.drag == 1 else ()  # the fleet is timed as one
    traffic = problem.traffic and replace(problem.traffic, drive_through=through)
    return replace(problem, fleet=fleet, traffic=traffic)


def _chambers(problem: Problem) -> Iterator[str]:
    """Where added shuttles start: with the others while those have room, and then at the
    destinations that are used least."""
    starts = list(problem.fleet.shuttles.values())
    uses = Counter(task.destination for task in problem.tasks)
    spare: dict[str, float] = dict.fromkeys([*starts, *uses], math.inf)
    spare |= spare_places(problem.room, spare, starts)
    for stations in (starts, sorted(uses, key=uses.__getitem__)):
        while any(spare[station] for station in stations):
            for station in stations:
                if spare[station]:
                    spare[station] -= 1
                    yield station


def _on_room(problem: Problem, shuttles: range) -> list[str]:
    destinations = {task.destination for task in problem.tasks}
    places = spare_places(problem.room, destinations, ())
    if not places or len(places) < len(destinations) or sum(places.values()) > shuttles[-1]:
        return []
    return [
        f"The destinations have room for only {sum(places.values())} shuttles. With that many, "
        "tasks wait for the shuttle in their own chamber, and more shuttles gain little."
    ]


def _free_places(problem: Problem) -> list[str]:
    floor = floor_of(problem)
    taken = floor.near(floor.point[station] for station in problem.fleet.carriers.values())
    return [name for name in parking_of(with_parking(problem)) if floor.point[name] not in taken]


def _parking_room(problem: Problem) -> int:
    """How many carriers can both start and park."""
    return min(len(parking_of(problem)), len(problem.fleet.carriers) + len(_free_places(problem)))


def _out_of_parking(problem: Problem, room: int, wanted: int) -> str:
    places = propose(problem, wanted)
    remedy = "Add stations on side lanes to try more"
    if len(places) > len(parking_of(problem)):
        remedy = f"`parking: [{', '.join(places)}]` would have room for {len(places)}"
    return f"The parking runs out at {room} carriers, so no more are tried. {remedy}."


def _charging_share(problem: Problem) -> float:
    """Of a carrier's time, if it works whenever it does not charge."""
    charging = problem.charging
    return charging.charge_time / (charging.charge_time + charging.runtime) if charging else 0.0


def _charging_until(problem: Problem, carriers: int) -> list[float]:
    """The tasks stand for work that goes on, so the fleet's charging comes out of their span.

    It is all given to the last carriers, which start that much later.
    """
    span = max((task.due or task.release for task in problem.tasks), default=0.0)
    working = carriers * (1 - _charging_share(problem))
    return [span * min(1.0, max(0.0, number + 1 - working)) for number in range(carriers)]


def _on_charging(problem: Problem, carriers: range) -> list[str]:
    if not problem.charging:
        return []
    share, chargers = _charging_share(problem), len(problem.charging.chargers)
    notes = [f"Every mix allows for carriers that spend {share:.0%} of their time charging."]
    if carriers[-1] > (most := math.floor(chargers / share + 1e-9)):
        notes.append(
            f"The chargers keep up with {most} at full work: more carriers need more of them."
        )
    return notes
