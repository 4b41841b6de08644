"""Plan quality: against reference costs, and against the other methods."""

from collections.abc import Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from statistics import fmean

import scipy.optimize

from ahasp_planner import Problem, solve
from benchmarks.search.harness import Case, Setting, Solver, gap, show_table
from benchmarks.search.problems import team_problem
from benchmarks.search.rivals import RIVALS

Rows = Iterator[dict[str, object]]

HEURISTICS: dict[str, Solver] = {
    "pn-alns": solve,
    "published": partial(solve, method="published"),
    **RIVALS,
    "edd": partial(solve, method="edd"),
}
EXACT: dict[str, Solver] = {
    name: partial(solve, method=name)
    for name, found in (("cp-sat", find_spec("ortools")), ("milp", hasattr(scipy.optimize, "milp")))
    if found
}


def usual_seconds(tasks: int) -> float:
    return 0.1 if tasks <= 10 else 1.0 if tasks <= 40 else 2.0 if tasks <= 100 else 10.0


def quality(setting: Setting) -> None:
    """pn-alns on one thread, by size."""

    def rows() -> Rows:
        gaps = []
        for size, cases in setting.by_size().items():
            seconds = setting.seconds(usual_seconds(size))
            result = setting.race(cases, {"": solve}, seconds)[""]
            gaps += [result.gap] * len(cases)
            yield {
                "tasks": size,
                "problems": len(cases),
                "budget": f"{seconds:g} s",
                "longest call": f"{max(plan.statistics.seconds for plan in result.plans):.3f} s",
                "iterations a second": f"{round(result.rate, -3):,.0f}",
                "gap": result,
            }
        yield {"tasks": "all", "problems": len(gaps), "gap": f"{fmean(gaps):.2f}%"}

    show_table(rows())


def instant(setting: Setting) -> None:
    """pn-alns in a 10,000th of the paper's time, against the paper's ALNS in plain Python."""

    def rows() -> Rows:
        for size, all_cases in setting.by_size(low=20).items():
            cases = [case for case in all_cases if case.published_alns and case.best_known]
            if cases:
                paper_seconds = 0.01 * size**2 * len(cases[0].problem.starts)
                theirs = fmean(gap(case.published_alns, case.best_known) for case in cases)
                yield {
                    "tasks": size,
                    "the paper's budget": f"{paper_seconds:g} s",
                    "its gap": f"{theirs:.2f}%",
                    "our budget": f"{paper_seconds / 10:.0f} ms",
                    "our gap": setting.race(cases, {"": solve}, paper_seconds / 10_000)[""],
                }

    show_table(rows())


def methods(setting: Setting) -> None:
    """The gap of each heuristic on equal budgets, by size."""
    show_table(_by_size(setting, setting.by_size(high=100)))


def teams(setting: Setting) -> None:
    """The same for teams from 2, 4 and 6 robots of three types."""
    count = 1 if setting.quick else 3
    sizes = (10, 20, 40, 60, 80)
    groups = {size: [Case(team_problem(size, seed)) for seed in range(count)] for size in sizes}
    show_table(_by_size(setting, groups))


def _by_size(setting: Setting, groups: dict[int, Sequence[Case]]) -> Rows:
    for size, cases in groups.items():
        seconds = setting.seconds(usual_seconds(size))
        yield {"tasks": size, "budget": f"{seconds:g} s"} | setting.race(cases, HEURISTICS, seconds)


def exact(setting: Setting) -> None:
    """The exact methods' gaps and proofs. A proof that pn-alns disagrees with ends the run."""

    def rows() -> Rows:
        once = Setting(setting.cases, range(1), setting.fixed_seconds, setting.quick)
        seconds = 1.0 if setting.quick else setting.seconds(5.0)
        for size, all_cases in setting.by_size(high=10 if setting.quick else 20).items():
            cases = [case for case in all_cases if isinstance(case.problem, Problem)]
            if not cases:
                continue
            results = once.race(cases, {"pn-alns": solve} | EXACT, seconds)
            row = {"tasks": size, "budget": f"{seconds:g} s"} | results
            for name in EXACT:
                pairs = zip(results[name].plans, results["pn-alns"].plans, strict=True)
                gaps = [gap(ours.cost, its.cost) for its, ours in pairs if its.statistics.optimal]
                if any(abs(each) > 0.01 for each in gaps):
                    raise SystemExit(f"pn-alns is off the optima of {name} by {gaps} per cent")
                row[f"{name} proofs"] = f"{len(gaps)} of {len(cases)}"
            yield row

    show_table(rows())
