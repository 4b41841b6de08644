"""Plan the same tasks for many mixes of carriers and shuttles, and recommend one."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import count, cycle, islice, product
from typing import NamedTuple

from ahasp_planner.model import InputError, Plan, Problem, Timing
from ahasp_planner.petri import decode
from ahasp_planner.search import solve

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
    """The best plan that was found for each mix."""

    carriers: range
    shuttles: range
    plans: Mapping[Mix, Plan[Timing]]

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
    one AGV fewer, so a larger fleet never costs more. `progress` gets the share done and the mix
    that has just ended.
    """
    if not 0 < (size := len(carriers) * len(shuttles)) <= MAX_MIXES:
        raise InputError(f"the ranges give {size} mixes, but there must be 1 to {MAX_MIXES}")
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
        return decode(larger, smaller.routes) if smaller and smaller.cost < plan.cost else plan

    plans = {}
    pool = ThreadPoolExecutor(threads)  # threads are enough, for the search releases the GIL
    try:
        for mix in mixes:
            searches[mix] = [pool.submit(search, mix, seed) for seed in range(seeds)]
        for mix in mixes:
            plans[mix] = min((it.result() for it in searches[mix]), key=lambda plan: plan.cost)
            if progress:
                progress(len(plans) / size, mix)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
    return Sizing(carriers, shuttles, dict(sorted(plans.items())))


def resized(problem: Problem, mix: Mix) -> Problem:
    """The problem with the first AGVs of each kind. Added ones start where those do, in turn."""
    fleet = problem.fleet

    def agvs(kind: str, existing: Mapping[str, str], wanted: int) -> dict[str, str]:
        names = (f"{kind}_{number}" for number in count(len(existing) + 1))
        unused = (name for name in names if name not in problem.starts)
        added = zip(unused, cycle(existing.values()))
        return dict([*existing.items(), *islice(added, wanted)][:wanted])

    carriers = agvs("carrier", fleet.carriers, mix.carriers)
    shuttles = agvs("shuttle", fleet.shuttles, mix.shuttles)
    return replace(problem, fleet=replace(fleet, carriers=carriers, shuttles=shuttles))
