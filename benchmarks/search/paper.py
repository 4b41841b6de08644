"""What the parts contribute: BDS, each parameter, and each operator."""

from dataclasses import replace
from functools import partial
from statistics import fmean

from ahasp_planner import Problem, solve
from ahasp_planner.model import SearchStatistics
from ahasp_planner.search import AlnsParameters, PublishedParameters
from benchmarks.search.comparison import Rows
from benchmarks.search.harness import Case, Setting, show_table
from benchmarks.search.problems import with_fleet

LEVELS = {
    "published": {
        "temperature": (5, 10, 20, 40),
        "removal_share": (0.1, 0.2, 0.3, 0.4),
        "reaction": (0.05, 0.1, 0.2, 0.4),
        "update_interval": (5, 10, 15, 20),
        "shaw_weight": (0.1, 0.3, 0.5, 0.7),
    },
    "pn-alns": {
        "hot": (0.2, 0.4, 0.7, 1.5),
        "cold": (0.02, 0.08, 0.15, 0.3),
        "most_removed": (1, 2, 4, 8),
        "reaction": (0, 0.02, 0.1, 0.5),
    },
}


def bds(setting: Setting) -> None:
    """The share of positions that BDS prunes in `published`, and how much faster that makes it."""
    iterations = 3 if setting.quick else 30

    def run(problems: list[Problem], bds: bool) -> list[SearchStatistics]:
        options = {"method": "published", "parameters": PublishedParameters(bds=bds)}
        return [solve(each, iterations=iterations, **options).statistics for each in problems]

    def cell(problems: list[Problem], carriers: int) -> str:
        problems = [with_fleet(problem, carriers, 2 * carriers) for problem in problems]
        on, off = run(problems, True), run(problems, False)
        pruned = fmean(each.counters["pruned"] / each.counters["positions"] for each in on)
        speed_up = sum(each.seconds for each in off) / sum(each.seconds for each in on)
        return f"{pruned:.0%}, {speed_up:.1f} times"

    def rows() -> Rows:
        for size, cases in setting.by_size(low=10, high=40).items():
            if problems := [case.problem for case in cases if isinstance(case.problem, Problem)]:
                fleets = {f"{m} + {2 * m} AGVs": cell(problems, m) for m in (2, 3, 4, 5)}
                yield {"tasks": size} | fleets

    show_table(rows())


def sweep(setting: Setting) -> None:
    """The gap at four levels of each parameter, the others at their defaults."""
    cases = _middle_sized(setting)

    def rows() -> Rows:
        for method, defaults, seconds in (
            ("published", PublishedParameters(), 0.3),
            ("pn-alns", AlnsParameters(), 0.05),
        ):
            for name, levels in LEVELS[method].items():
                solvers = {
                    str(level): partial(
                        solve, method=method, parameters=replace(defaults, **{name: level})
                    )
                    for level in levels
                }
                results = setting.race(cases, solvers, setting.seconds(seconds))
                gaps = (f"{level}: {result}" for level, result in results.items())
                row = {"method": method, "parameter": name, "default": getattr(defaults, name)}
                yield row | dict(zip(("lowest", "low", "high", "highest"), gaps, strict=True))

    show_table(rows())


def operators(setting: Setting) -> None:
    """The gap of pn-alns without each kind of operator."""
    weights = AlnsParameters().weights
    moves = ("tails", "crews", "swap", "chain")
    left_out = {"all": (), "no removal": set(weights) - set(moves)}
    left_out |= {f"no {move}": (move,) for move in moves} | {"only removal": moves}
    solvers = {
        label: partial(solve, parameters=AlnsParameters(weights=weights | dict.fromkeys(names, 0)))
        for label, names in left_out.items()
    }
    cases, seconds = _middle_sized(setting), setting.seconds(0.1)
    row = {"tasks": cases[0].size, "budget": f"{seconds:g} s"}
    show_table([row | setting.race(cases, solvers, seconds)])


def _middle_sized(setting: Setting) -> list[Case]:
    """The cases whose size is nearest to that of the paper's largest."""
    groups = setting.by_size()
    return groups[min(groups, key=lambda size: abs(size - 40))]
