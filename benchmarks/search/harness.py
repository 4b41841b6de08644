"""Problems with their reference costs, runs on equal budgets, and tables."""

import csv
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from ahasp_planner import InputError, Plan, read_problem
from ahasp_planner.model import AnyProblem

PLANTS = Path(__file__).parents[1] / "plants"
FLOORS = PLANTS.parent / "floors"
QUICK_SHARE = 0.05

Solver = Callable[..., Plan[Any]]  # called as `solve` is, with `time_limit` and `seed`


class Case(NamedTuple):
    problem: AnyProblem
    name: str = ""
    costs: Mapping[str, float] = {}  # its row of reference.csv

    @property
    def best_known(self) -> float | None:
        return self.costs.get("best_known")

    @property
    def published_alns(self) -> float | None:
        return self.costs.get("published_alns")

    @property
    def size(self) -> int:
        return len(self.problem.tasks)


class Result(NamedTuple):
    """One solver's runs on some cases."""

    gap: float  # the mean, in per cent
    plans: list[Plan[Any]]

    @property
    def rate(self) -> float:
        """Iterations a second."""
        return fmean(plan.statistics.iterations / plan.statistics.seconds for plan in self.plans)

    def __str__(self) -> str:
        return f"{round(self.gap, 2) + 0.0:.2f}%"  # adding zero drops the sign of -0.0


@dataclass(frozen=True)
class Setting:
    cases: list[Case]
    seeds: range
    fixed_seconds: float | None
    quick: bool

    def seconds(self, usual: float) -> float:
        seconds = usual if self.fixed_seconds is None else self.fixed_seconds
        return seconds * (QUICK_SHARE if self.quick else 1)

    def by_size(self, low: int = 1, high: int = 10**9) -> dict[int, list[Case]]:
        cases = (case for case in self.cases if low <= case.size <= high)
        return {size: list(group) for size, group in groupby(cases, lambda case: case.size)}

    def with_traffic(self, high: int = 10**9) -> list[Case]:
        """The folder's problems with traffic or, if it has none, the synthetic floors."""
        cases = [case for case in self.cases if getattr(case.problem, "traffic", None)]
        high = min(high, 60) if self.quick else high
        return [case for case in cases or read_cases(FLOORS, self.quick) if case.size <= high]

    def race(
        self, cases: Sequence[Case], solvers: Mapping[str, Solver], seconds: float
    ) -> dict[str, Result]:
        """Run each solver on each case and seed, taking turns so that noise hits all alike."""
        plans: dict[str, list[Plan[Any]]] = {name: [] for name in solvers}
        gaps: dict[str, list[float]] = {name: [] for name in solvers}
        for case in cases:
            runs = [
                (name, solver(case.problem, time_limit=seconds, seed=seed))
                for seed in self.seeds
                for name, solver in solvers.items()
            ]
            best = (
                min(plan.cost for _, plan in runs) if case.best_known is None else case.best_known
            )
            for name, plan in runs:
                plans[name].append(plan)
                gaps[name].append(gap(plan.cost, best))
        return {name: Result(fmean(gaps[name]), plans[name]) for name in solvers}


def gap(cost: float, best: float) -> float:
    """In per cent. Where the best cost is 0, any other counts as 100."""
    return 100 * (cost / best - 1) if best else 100.0 * (cost > 1e-9)


def read_cases(folder: Path, one_of_a_size: bool) -> list[Case]:
    """The folder's problems that have tasks, sorted by size."""
    reference: dict[str, dict[str, str]] = {}
    if (folder / "reference.csv").exists():
        with open(folder / "reference.csv", newline="", encoding="utf-8") as file:
            reference = {row["instance"]: row for row in csv.DictReader(file)}
    cases = []
    for path in sorted([*folder.glob("*.yaml"), *folder.glob("*.json")]):
        row = reference.get(path.stem, {}).items()
        costs = {name: float(cost) for name, cost in row if cost and name != "instance"}
        cases.append(Case(read_problem(path), path.stem, costs))
    cases = sorted((case for case in cases if case.size), key=lambda case: case.size)
    if not cases:
        raise InputError("holds no problem files with tasks", file=str(folder))
    return list({case.size: case for case in cases}.values()) if one_of_a_size else cases


def show_table(rows: Iterable[Mapping[str, object]]) -> None:
    """Print each row as soon as it is made. The first one's keys are the header."""
    header: list[str] = []
    for row in rows:
        if not header:
            header = list(row)
            print("| " + " | ".join(header) + " |\n|" + " --- |" * len(header))
        print("| " + " | ".join(str(row.get(key, "")) for key in header) + " |", flush=True)
    if not header:
        print("The folder has no problem for this experiment.")
