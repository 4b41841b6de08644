"""Speed: where the lead comes from, how it scales with the tasks, and with threads."""

import math
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

from ahasp_planner import Plan, Problem, read_problem, solve
from ahasp_planner.petri import PetriNet, feasible_positions, firing_sequence
from ahasp_planner.search._core import Draft, Schedule
from benchmarks.memory import peak_megabytes
from benchmarks.search.comparison import Rows
from benchmarks.search.harness import PLANTS, Setting, Solver, show_table
from benchmarks.search.problems import repeated


def lead(setting: Setting) -> None:
    """How much faster compiling makes the paper's ALNS, and how much faster again pn-alns is."""

    def rows() -> Rows:
        for size, all_cases in setting.by_size(low=20, high=40).items():
            cases = [case for case in all_cases if isinstance(case.problem, Problem)]
            if not cases or None in (case.best_known for case in cases):
                continue
            seconds = setting.seconds(1.0)
            published = setting.race(cases, {"": partial(solve, method="published")}, seconds)[""]
            ours = 0.001
            while ours < seconds and setting.race(cases, {"": solve}, ours)[""].gap > published.gap:
                ours *= 1.25
            yield {
                "tasks": size,
                "compiling": f"{_gain_of_compiling(cases[0].problem):.0f} times",
                f"`published` after {seconds:g} s": published,
                "`pn-alns` is as good after": f"{1000 * ours:.1f} ms",
                "algorithm": f"{seconds / ours:.0f} times",
            }

    show_table(rows())


def _gain_of_compiling(problem: Problem) -> float:
    """For one greedy insertion, which is nearly all of the paper's work."""
    routes, task = solve(problem, iterations=1000).routes, problem.tasks[0].id
    routes = {agv: [other for other in route if other != task] for agv, route in routes.items()}
    schedule = Schedule(problem, routes, firing_sequence(PetriNet(routes)))
    draft = Draft(schedule, 0, True, lambda: None)
    begun = time.perf_counter()
    draft.insert(0)
    compiled = time.perf_counter() - begun
    if not math.isclose(_plain_insertion(problem, routes, task), draft.cost):
        raise SystemExit("the compiled and the plain insertion disagree")
    return (time.perf_counter() - begun - compiled) / compiled


def _plain_insertion(problem: Problem, routes: dict[str, list[str]], task: str) -> float:
    best = math.inf
    for carrier, offset in feasible_positions(routes, task, problem.fleet.carriers):
        routes[carrier].insert(offset, task)
        for shuttle, shuttle_offset in feasible_positions(routes, task, problem.fleet.shuttles):
            routes[shuttle].insert(shuttle_offset, task)
            net, free, cost = PetriNet(routes), dict(problem.starts), 0.0
            for fired in firing_sequence(net):
                timing = problem.fire(fired, [place.agv for place in net.preset[fired]], free)
                cost += problem.objective.cost(timing.distance, timing.tardiness)
            best = min(best, cost)
            routes[shuttle].remove(task)
        routes[carrier].remove(task)
    return best


def scaling(setting: Setting) -> None:
    """The time of an iteration for ever more tasks and one fleet, and the largest first plan."""
    plant = read_problem(PLANTS / "T400_I1.yaml")

    def rows() -> Rows:
        first = None
        for times in (1, 3, 10):
            problem = repeated(plant, times)
            overhead = solve(problem, iterations=0).statistics.seconds
            run = solve(problem, time_limit=overhead + setting.seconds(3.0)).statistics
            each = (run.seconds - overhead) / max(1, run.iterations)
            first = first or each
            yield {
                "tasks": len(problem.tasks),
                "first plan": f"{1000 * overhead:.0f} ms",
                "an iteration": f"{1e6 * each:.2f} µs",
                "growth": f"{each / first:.2f} times",
            }

    show_table(rows())
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        seconds, megabytes = fresh.submit(_first_plan).result()
    print(f"\n2,000 tasks, 50 + 100 AGVs: first plan in {seconds:.2f} s and {megabytes:.0f} MB.")


def _first_plan() -> tuple[float, float]:
    plan = solve(read_problem(PLANTS / "T2000_I1.yaml"), iterations=0)
    return plan.statistics.seconds, peak_megabytes()


def threads(setting: Setting) -> None:
    """Two threads against one, and against one with twice the time."""
    seconds = setting.seconds(1.0)
    solvers, groups = thread_solvers(seconds), setting.by_size(low=40).items()
    show_table({"tasks": size} | setting.race(cases, solvers, seconds) for size, cases in groups)


def thread_solvers(seconds: float) -> dict[str, Solver]:
    def twice(problem: Problem, time_limit: float, seed: int) -> Plan[Any]:
        return solve(problem, time_limit=2 * time_limit, seed=seed)

    return {
        f"one thread, {seconds:g} s": solve,
        f"two threads, {seconds:g} s": partial(solve, threads=2),
        f"one thread, {2 * seconds:g} s": twice,
    }
