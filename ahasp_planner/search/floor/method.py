"""The stages of a search on the floor, and how they share the budget."""

import math
from functools import partial
from itertools import chain, zip_longest

import numpy as np

from ahasp_planner import petri
from ahasp_planner.model import Plan, Problem, Timing
from ahasp_planner.search import alns
from ahasp_planner.search._core import Schedule, Search
from ahasp_planner.search.budget import Budget
from ahasp_planner.search.floor import rounds
from ahasp_planner.search.floor.backlog import dispatch
from ahasp_planner.search.floor.shifts import TRIP, Judged, Shifts, cheapest
from ahasp_planner.search.floor.untangling import untangle
from ahasp_planner.search.floor.walk import DELAY, Walker, walk, written
from ahasp_planner.search.outcome import Outcome, Start
from ahasp_planner.search.parameters import AlnsParameters
from ahasp_planner.traffic.docks import dock_at
from ahasp_planner.traffic.laying import Layout, Numbered
from ahasp_planner.traffic.parking import with_parking
from ahasp_planner.traffic.roads import roads_of

LEAST_GAIN = 0.005  # of the cost, for a complete start to be given up
LEAST_PROMISE = 0.5  # of that, which the estimate must show for an annealed plan to be laid
ENDING = 3.0  # layings' time, kept back to lay the best plan again and write its tracks
REPEATING = 1.0  # and more, to repeat its untangling
MARGIN = 3.0  # before each due time while annealing, in units of the first plan's mean wait
MOST_QUEUEING = 0.05  # of the first plan's cost, for the stations to be left out of the estimate

FLOOR_SHARE = 0.5  # of the budget, at most
FULL_WALK = 3  # layings for each task that the budget must hold for that
UNTANGLING_SHARE = 0.3  # of the budget, at most
FULL_TANGLE = 0.15  # the share of the first plan's cost that traffic must make for that
LEAST_UNTANGLING = 1  # layings that the share must hold
SIFTED = 4  # layings that it must hold for each plan that is tried


def search(problem: Problem, budget: Budget, start: Start, parameters: AlnsParameters) -> Outcome:
    layout = Layout(with_parking(problem))
    if not problem.tasks:
        return Outcome({})
    stages = _Stages(problem, layout, budget, start, parameters)
    best = first = stages.first
    budget.report(0.0, first.cost)
    if budget.share(0) < 1:
        found = stages.improve()
        least = max(stages.least_gain, start.price_of(layout.routes(found.plan)))
        best = found if first.cost - found.cost > least else first
    lay = partial(layout.lay, best.plan, stages.lead.layer, best.untangling)
    return Outcome(layout.routes(best.plan), stages.iterations, None, stages.counters, lay)


class _Stages:
    """Making it lays a first plan, which shows how long that takes and how crowded the floor is."""

    def __init__(
        self,
        problem: Problem,
        layout: Layout,
        budget: Budget,
        start: Start,
        parameters: AlnsParameters,
    ) -> None:
        self._problem, self._layout, self._tasks = problem, layout, len(problem.tasks)
        self._budget, self._parameters = budget, parameters
        self._schedule, self._paper = self._first_plan(start)
        begun = budget.elapsed
        self.lead = Walker(layout, self._schedule, budget.seed, parameters)
        self._laying, self.first = budget.elapsed - begun, self.lead.at
        budget.reserve(ENDING * self._laying)
        if start.untangling and len(start.sequence) == self._tasks:
            cost = layout.lay(self.first.plan, self.lead.layer, start.untangling).cost
            self.first = Judged(cost, self.first.plan, start.untangling)
        self.least_gain = LEAST_GAIN * self.first.cost * (len(start.sequence) == self._tasks)
        self.iterations, self.counters = 0, dict[str, float]()

    def improve(self) -> Judged:
        """A fleet that is under way has its ways laid as it runs, so it needs no untangling."""
        budget, lead, walkers = self._budget, self.lead, [self.lead]
        affordable = (budget.iterations or math.inf) / TRIP / self._tasks
        layings = min(budget.seconds_left / self._laying, affordable)
        tangle = (
            0.0 if self._problem.fleet.free_at else 1 - self._paper.cost / max(lead.at.cost, 1e-9)
        )
        floor, untangling = _shares(layings, self._tasks, tangle)
        budget.reserve(REPEATING * self._laying * bool(untangling))
        annealed, promise = self._anneal(budget.part(1 - floor, self.first.cost))
        for plan in annealed if promise >= LEAST_PROMISE * self.least_gain else ():
            lead.consider(plan)
            if not budget.seconds_left:
                break
        with Shifts(budget, self.iterations, cheapest(self.first, lead.at)) as shifts:
            if floor > untangling and shifts.share() < 1:
                walkers += [
                    Walker(self._layout, self._schedule, seed, self._parameters, lead)
                    for seed in range(budget.seed + 1, budget.seed + budget.threads)
                ]
                walk(walkers, shifts, 1 - untangling / floor)
            if untangling:
                most = max(1, int(untangling * layings / SIFTED)) * budget.threads
                untangle(self._layout, self._in_turn(annealed, walkers)[:most], shifts, budget.seed)
        self.iterations = shifts.iterations
        self.counters["floor"] = sum(walker.steps for walker in walkers)
        return shifts.best

    def _first_plan(self, start: Start) -> tuple[Schedule, Plan[Timing]]:
        """And the same in free flow."""
        problem, first = self._problem, self._completed(start)
        if not start.sequence and _is_open_backlog(problem, first[1]) and self._budget.seconds_left:
            rival = self._completed(dispatch(problem))
            return min(first, rival, key=lambda plan: self._estimate(plan[0]))
        return first

    def _completed(self, start: Start) -> tuple[Schedule, Plan[Timing]]:
        schedule = alns.construct(self._problem, self._budget, start)
        schedule.crowd(partial(dock_at, roads_of(self._problem)))
        return schedule, petri.decode(self._problem, schedule.routes)

    def _estimate(self, schedule: Schedule) -> float:
        """Its cost with the queues at stations."""
        return Search(schedule, 0, self._parameters).cost

    def _anneal(self, budget: Budget) -> tuple[list[Numbered], float]:
        """Returns plans, the best by the estimate first, and what that one may gain."""
        problem, wait, parameters = self._problem, self.lead.mean_wait, self._parameters
        if own := self._with_own_shuttles():
            with Shifts(budget, 0, self.first) as shifts:
                routes = rounds.anneal(problem, own, shifts, budget.seed, parameters)
            self.iterations = shifts.iterations
            return [self._layout.numbered(petri.decode(problem, routes))], math.inf
        self._schedule.pad(np.full(self._tasks, DELAY * wait), MARGIN * wait)
        population = alns.anneal(self._schedule, self._tasks, budget, parameters)
        self.iterations, self.counters = population.iterations, dict(population.uses())
        ranked = [(-math.inf, population.leader, -1)] + [
            (cost, search, member)
            for search in population.searches
            for member, cost in enumerate(search.member_costs())
        ]
        ranked.sort(key=lambda entry: entry[0])
        plans = [written(search, member, self._tasks) for _, search, member in ranked]
        return plans, population.first_cost - population.leader.cost

    def _with_own_shuttles(self) -> Plan[Timing] | None:
        """The first plan for `rounds`, if those fit. They know nothing of queues at stations."""
        if not _is_open_backlog(self._problem, self._paper):
            return None
        if self._estimate(self._schedule) > (1 + MOST_QUEUEING) * self._paper.cost:
            return None
        return rounds.with_own_shuttles(self._problem, self._paper)

    def _in_turn(self, annealed: list[Numbered], walkers: list[Walker]) -> list[Numbered]:
        """The best plans by the estimate and on the floor in turn, each once."""
        seen = sorted((it for walker in walkers for it in walker.seen), key=lambda it: it.cost)
        walked = (it.plan for it in seen if it.plan is not self.first.plan)
        plans = filter(None, chain(*zip_longest(annealed, walked)))
        return list({(it.sequence.tobytes(), it.crews.tobytes()): it for it in plans}.values())


def _is_open_backlog(problem: Problem, paper: Plan[Timing]) -> bool:
    """Most tasks are late, and every destination has room."""
    late = sum(timing.tardiness > 0 for timing in paper.tasks.values())
    return 2 * late > len(paper.tasks) and not problem.spare


def _shares(layings: float, tasks: int, tangle: float) -> tuple[float, float]:
    """Of a budget of so many layings: all that follows the annealing, and the untangling alone."""
    untangling = UNTANGLING_SHARE * min(1.0, tangle / FULL_TANGLE)
    if untangling * layings < LEAST_UNTANGLING:
        untangling = 0.0
    floor = FLOOR_SHARE * math.sqrt(min(1.0, layings / tasks / FULL_WALK))
    return max(floor, untangling), untangling
