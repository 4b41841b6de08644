"""Better ways for the same routes, by attempts that lay a few trips again in another order.

`traffic/core/untangler.pxi` makes the attempts. Those that gain are kept with the routes, as their
seeds, so that `decode` gives the same tracks at a fraction of the work.
"""

import math
from collections.abc import Sequence
from functools import partial
from itertools import chain
from random import Random

from ahasp_planner.model.plan import MAX_SEED
from ahasp_planner.search.floor.shifts import TRIP, Judged, Shifts, cheapest
from ahasp_planner.traffic._core import Untangler
from ahasp_planner.traffic.laying import Layout, Numbered

BATCH = 3  # attempts between two looks at the budget
MOST_BATCHES = 60  # for a trip
SIFTING = 0.7  # of the budget, at most, to find which plan gains the most


def untangle(layout: Layout, plans: Sequence[Numbered], shifts: Shifts, seed: int) -> None:
    """Try each plan briefly, in their order, and spend the rest of the budget on the best."""
    until = 1 - (1 - SIFTING) * (1 - shifts.share())
    rngs = [Random(int(seed) + thread) for thread in range(shifts.threads)]
    lay = partial(_lay, layout, shifts)

    def sift(thread: int) -> list[Judged]:
        own = plans[thread :: shifts.threads] if len(plans) > 1 else ()
        return [lay(it, thread, rngs[thread], 1) for it in own if shifts.share(thread) < until]

    def deepen(thread: int) -> list[Judged]:
        found: list[Judged] = []
        while shifts.share(thread) < 1:
            found = [cheapest(*found, lay(plan, thread, rngs[thread], MOST_BATCHES))]
        return found

    sifted = list(chain(*shifts.run(sift)))
    plan = cheapest(*sifted).plan if sifted else plans[0]
    shifts.best = cheapest(shifts.best, *sifted)
    shifts.best = cheapest(shifts.best, *chain(*shifts.run(deepen)))


def _lay(
    layout: Layout, shifts: Shifts, plan: Numbered, thread: int, rng: Random, batches: int
) -> Judged:
    """Each trip may use a part of the budget that is left, in proportion to its price."""
    prices = layout.prices(plan)
    untangler, untangling = Untangler(layout.layer(), *plan, prices), dict[str, list[int]]()
    until, work = shifts.share(thread), shifts.work[thread]
    rate = (1 - until) / sum(prices)
    for _ in prices:
        if not untangling and shifts.share(thread) >= 1:
            return Judged(math.inf, plan)
        task = untangler.lay_next()
        until += rate * prices[task]
        for _ in range(batches):
            shifts.work[thread] = work + TRIP * untangler.trips_laid
            if untangler.is_smooth or shifts.share(thread) >= min(until, 1.0):
                break
            first = rng.randrange(MAX_SEED - BATCH)
            if seeds := untangler.attempt(range(first, first + BATCH)):
                untangling.setdefault(layout.ids[task], []).extend(seeds)
    return Judged(untangler.finish(), plan, untangling)
