"""The paper's four rivals, in our own short versions.

They have what `published` has: the same first plan, compiled decoding, and the compiled greedy
insertion with BDS. A plan is a list of (task, crew) steps, and any order of them is deadlock-free.
"""

import math
from collections.abc import Generator, Iterator
from functools import partial
from random import Random
from typing import Any, NamedTuple

from ahasp_planner import Plan
from ahasp_planner.model import AnyProblem
from ahasp_planner.search import drafting, methods
from ahasp_planner.search._core import Draft, Insertion, Removal
from ahasp_planner.search.budget import Budget

Steps = list[tuple[int, tuple[int, ...]]]


class Candidate(NamedTuple):
    cost: float
    steps: Steps


def held(draft: Draft) -> Candidate:
    return Candidate(draft.cost, draft.steps)


def reinsert(draft: Draft, steps: Steps, task: int) -> Candidate:
    """Move one task to its best positions."""
    draft.steps = [step for step in steps if step[0] != task]
    draft.insert(task)
    return held(draft)


def shake(draft: Draft, rng: Random, steps: Steps, moves: int) -> Candidate:
    """Make random moves: shift a task, swap two, or give one another AGV."""
    steps = list(steps)
    for _ in range(moves):
        one, other, move = rng.randrange(len(steps)), rng.randrange(len(steps)), rng.randrange(3)
        (task, crew), (other_task, other_crew) = steps[one], steps[other]
        if move == 0:
            steps.insert(other, steps.pop(one))
        elif move == 1 and [*map(draft.peers, crew)] == [*map(draft.peers, other_crew)]:
            steps[one], steps[other] = (other_task, crew), (task, other_crew)
        else:
            old = rng.choice(crew)
            new = rng.choice([agv for agv in draft.peers(old) if agv not in crew] or [old])
            steps[one] = task, tuple(new if agv == old else agv for agv in crew)
    draft.steps = steps
    return held(draft)


def neighbour(draft: Draft, rng: Random, steps: Steps) -> Candidate:
    if rng.random() < 0.5:
        return reinsert(draft, steps, rng.randrange(len(steps)))
    return shake(draft, rng, steps, 1)


def descend(draft: Draft, rng: Random, plan: Candidate) -> Generator[None, None, Candidate]:
    """Reinsert each task in turn, until a whole round gains nothing."""
    before = math.inf
    while plan.cost < before - 1e-6:
        before = plan.cost
        for task in rng.sample(range(len(plan.steps)), len(plan.steps)):
            plan = reinsert(draft, plan.steps, task)
            yield
    return plan


def variable_neighbourhood(draft: Draft, rng: Random) -> Iterator[None]:
    best, moves = held(draft), 0
    while True:
        found = yield from descend(draft, rng, shake(draft, rng, best.steps, moves))
        best, moves = (found, 1) if found.cost < best.cost - 1e-6 else (best, moves % 6 + 1)


def iterated_greedy(draft: Draft, rng: Random) -> Iterator[None]:
    current, temperature = held(draft), 0.5 * draft.mean_length
    while True:
        draft.steps = current.steps
        for task in draft.remove(Removal.RANDOM, Insertion.GREEDY, 4):
            draft.insert(task)
        found = yield from descend(draft, rng, held(draft))
        if found.cost <= current.cost - temperature * math.log(1 - rng.random()):
            current = found


def genetic(draft: Draft, rng: Random) -> Iterator[None]:
    """Steady state, with tournaments and order crossover. Tasks bring their crews along."""
    first = held(draft)
    population = [first, *(shake(draft, rng, first.steps, 3) for _ in range(19))]
    while True:
        mother, father = (min(rng.sample(population, 2)).steps for _ in range(2))
        head = mother[: rng.randrange(len(mother) + 1)]
        taken = {task for task, _ in head}
        child = neighbour(draft, rng, head + [step for step in father if step[0] not in taken])
        yield
        if all(abs(child.cost - other.cost) > 1e-6 for other in population):
            population = sorted([*population, child])[:-1]


def bee_colony(draft: Draft, rng: Random) -> Iterator[None]:
    """Employed bees try each source, onlookers the better ones, and scouts replace stale ones."""
    first = held(draft)
    sources = [first, *(shake(draft, rng, first.steps, 3) for _ in range(7))]
    indexes, failures = range(len(sources)), [0] * len(sources)
    while True:
        onlookers = [min(rng.sample(indexes, 2), key=sources.__getitem__) for _ in indexes]
        for index in (*indexes, *onlookers):
            found = neighbour(draft, rng, sources[index].steps)
            yield
            failures[index] = 0 if found.cost < sources[index].cost - 1e-6 else failures[index] + 1
            sources[index] = min(sources[index], found)
            if failures[index] > 2 * len(first.steps):
                sources[index], failures[index] = shake(draft, rng, min(sources).steps, 3), 0


def _solve(
    improve: drafting.Metaheuristic, problem: AnyProblem, time_limit: float, seed: int
) -> Plan[Any]:
    method = partial(drafting.run, improve=improve)
    return methods.run(improve.__name__, method, problem, Budget(time_limit, seed=seed))


RIVALS = {
    "VNS": partial(_solve, variable_neighbourhood),
    "IG": partial(_solve, iterated_greedy),
    "GA": partial(_solve, genetic),
    "DABC": partial(_solve, bee_colony),
}
