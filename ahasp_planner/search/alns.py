"""PN-ALNS: the budget is cut into legs, and between them the better plans replace the worse."""

import math
import threading
from collections import Counter
from concurrent.futures import Executor, ThreadPoolExecutor
from itertools import pairwise
from random import Random

from ahasp_planner.model import AnyProblem
from ahasp_planner.search._core import Construction, Schedule, Search
from ahasp_planner.search.budget import MAX_ITERATIONS, PAUSE, Budget
from ahasp_planner.search.outcome import Outcome, Start
from ahasp_planner.search.parameters import AlnsParameters

LEGS = 16
SHORTEST_LEG = 100  # iterations
FIRST_SHARE = 0.04  # of the budget, for the cold leg that comes first
QUENCH = 0.1  # how far the temperature falls in the last leg
FULL_EFFORT = 8  # iterations for each pair of tasks, from which a plan is melted in full
MEMBER_EFFORT = 12  # and that pay for one more member
MOST_MEMBERS = 64  # for a thread
CULLED = 0.2  # the share of the members replaced after a leg


def search(
    problem: AnyProblem, budget: Budget, start: Start, parameters: AlnsParameters
) -> Outcome:
    schedule = construct(problem, budget, start)
    if not problem.tasks or budget.share(0) == 1:
        return Outcome(schedule.routes)
    population = anneal(schedule, len(problem.tasks), budget, parameters)
    routes = population.leader.best_routes()
    if population.first_cost - population.leader.cost < start.price_of(routes):
        routes = schedule.routes
    return Outcome(routes, population.iterations, None, population.uses())


def construct(problem: AnyProblem, budget: Budget, start: Start) -> Schedule:
    """Insert the tasks that the start lacks, and once time is up, append them."""
    schedule = Schedule(problem, start.routes, start.sequence)
    construction = Construction(schedule)
    while budget.seconds_left and not construction.insert(min(PAUSE, budget.seconds_left)):
        pass
    construction.dispatch()
    return schedule


def anneal(
    schedule: Schedule, tasks: int, budget: Budget, parameters: AlnsParameters
) -> "Population":
    with ThreadPoolExecutor(budget.threads, "search") as pool:
        population = Population(schedule, budget, parameters, pool)
        _run_legs(population, tasks, budget, parameters)
    return population


def _run_legs(
    population: "Population", tasks: int, budget: Budget, parameters: AlnsParameters
) -> None:
    """Refine the start, then melt it only as far as there is time to set it again."""
    begun, coldest = budget.elapsed, QUENCH * parameters.cold
    population.run_leg(coldest, coldest, FIRST_SHARE)
    iterations = budget.iterations or math.inf
    if budget.time_limit is not None:  # the first leg has shown the pace
        pace = population.iterations / (budget.elapsed - begun)
        iterations = min(iterations, max(1.0, pace * budget.seconds_left))

    effort = iterations / budget.threads / tasks**2
    population.resize(min(max(1, round(effort / MEMBER_EFFORT)), MOST_MEMBERS))
    melt = math.sqrt(min(1.0, effort / FULL_EFFORT))
    hot = parameters.hot * melt
    cold = min(hot, parameters.cold * math.sqrt(melt))
    steps = int(min(LEGS - 1, 1 + iterations / SHORTEST_LEG))
    heats = [*(hot * (cold / hot) ** (step / steps) for step in range(steps + 1)), QUENCH * cold]
    for leg, heat in enumerate(pairwise(heats)):
        if budget.seconds_left:
            population.run_leg(*heat, share=1 / (steps + 1 - leg))
            population.select()


class Population:
    """A compiled search for each thread, each with as many members. The first runs on this one."""

    def __init__(
        self, start: Schedule, budget: Budget, parameters: AlnsParameters, pool: Executor
    ) -> None:
        rng = Random(int(budget.seed))
        self.searches = [
            Search(start, rng.getrandbits(64), parameters) for _ in range(budget.threads)
        ]
        self._budget, self._pool, self.first_cost = budget, pool, self.leader.cost
        self._abandoned = threading.Event()
        self._report()

    @property
    def iterations(self) -> int:
        return sum(search.iterations for search in self.searches)

    @property
    def leader(self) -> Search:
        return min(self.searches, key=lambda search: search.cost)

    def uses(self) -> Counter[str]:
        """The iterations of each operator."""
        return sum((Counter(search.uses()) for search in self.searches), Counter[str]())

    def resize(self, members: int) -> None:
        leader = self.leader
        for search in self.searches:
            search.populate(members, leader)

    def run_leg(self, hot: float, cold: float, share: float) -> None:
        """Spend a share of the budget that is left."""
        left = (self._budget.iterations or MAX_ITERATIONS) - self.iterations
        seconds, iterations = share * self._budget.seconds_left, math.ceil(share * left)
        for index, search in enumerate(self.searches):
            search.begin_leg(hot, cold, seconds, (iterations + index) // len(self.searches))
        try:
            others = [self._pool.submit(self._advance, search) for search in self.searches[1:]]
            self._advance(self.searches[0], report=True)
            for other in others:
                other.result()
        except BaseException:  # Ctrl-C, or an error in the caller's `progress`
            self._abandoned.set()
            raise
        self._report()

    def select(self) -> None:
        """Replace the worst members by copies of the best."""
        members = [
            (cost, search, member)
            for search in self.searches
            for member, cost in enumerate(search.member_costs())
        ]
        members.sort(key=lambda entry: entry[0])
        for rank in range(min(len(members) // 2, math.ceil(CULLED * len(members)))):
            (_, origin, source), (_, search, member) = members[rank], members[-1 - rank]
            search.adopt(member, origin, source)

    def _advance(self, search: Search, report: bool = False) -> None:
        while not search.advance(PAUSE) and self._budget.seconds_left:
            if self._abandoned.is_set():
                break
            if report:
                self._report()
        search.end_leg()

    def _report(self) -> None:
        self._budget.report(self._budget.share(self.iterations), self.leader.cost)
