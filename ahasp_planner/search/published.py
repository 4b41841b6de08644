"""The paper's ALNS, unchanged. Only its greedy insertion is compiled."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count
from random import Random

from ahasp_planner.model import AnyProblem
from ahasp_planner.search import drafting
from ahasp_planner.search._core import Draft, Insertion, Removal
from ahasp_planner.search.budget import Budget
from ahasp_planner.search.outcome import Outcome, Start
from ahasp_planner.search.parameters import PublishedParameters

# The scores of Ropke and Pisinger (2006), to which the paper refers. Only a new plan earns one.
NEW_BEST, BETTER, ACCEPTED = 33, 9, 13


def search(
    problem: AnyProblem, budget: Budget, start: Start, parameters: PublishedParameters
) -> Outcome:
    improve = partial(anneal, problem, parameters)
    return drafting.run(problem, budget, start, improve, parameters.bds)


def anneal(
    problem: AnyProblem, parameters: PublishedParameters, draft: Draft, rng: Random
) -> Iterator[None]:
    removals, insertions = _Roulette(list(Removal)), _Roulette(list(Insertion))
    removed = max(1, round(parameters.removal_share * len(problem.tasks)))
    temperature = parameters.temperature * draft.mean_length / len(problem.starts)
    best = current = draft.cost
    steps, seen = draft.steps, {round(current, 6)}
    for iteration in count(1):
        rules = removals.spin(rng), insertions.spin(rng)
        for task in draft.remove(*rules, removed, parameters.shaw_weight):
            draft.insert(task)
        yield
        cost, score = draft.cost, 0
        if cost <= current - temperature * math.log(1 - rng.random()):
            if round(cost, 6) not in seen:
                score = NEW_BEST if cost < best else BETTER if cost < current else ACCEPTED
            seen.add(round(cost, 6))
            best, current, steps = min(best, cost), cost, draft.steps
        else:
            draft.steps = steps
        for roulette, rule in zip((removals, insertions), rules, strict=True):
            roulette.scores[rule].append(score)
            if iteration % parameters.update_interval == 0:
                roulette.update(parameters.reaction)


class _Roulette:
    def __init__(self, rules: Sequence[int]) -> None:
        self.weights = dict.fromkeys(rules, 1.0)
        self.scores: dict[int, list[int]] = {rule: [] for rule in rules}

    def spin(self, rng: Random) -> int:
        return rng.choices(list(self.weights), list(self.weights.values()))[0]

    def update(self, reaction: float) -> None:
        for rule, scores in self.scores.items():
            if scores:
                weight = (1 - reaction) * self.weights[rule] + reaction * sum(scores) / len(scores)
                self.weights[rule] = max(weight, 1e-300)  # long runs would underflow to zero
                scores.clear()
