"""With traffic: what plans cost on the floor, and how fast they are laid."""

import math
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from statistics import fmean

from ahasp_planner import Plan, Problem, decode, petri, read_problem, solve
from ahasp_planner.model import Timing
from ahasp_planner.simulation.scenario import Scenario, simulate
from ahasp_planner.traffic.laying import checked
from ahasp_planner.traffic.roads import roads_of
from ahasp_planner.traffic.router import Leg, PlainRouter, Router
from benchmarks.memory import peak_megabytes
from benchmarks.search.comparison import Rows
from benchmarks.search.harness import FLOORS, Case, Setting, gap, read_cases, show_table
from benchmarks.search.speed import thread_solvers

COLUMNS = ("free_flow", "prototype", "blind", "dispatch")


def floors(setting: Setting) -> None:
    """pn-alns on the floor, against each reference cost."""
    _against_references(setting, setting.with_traffic(), 1.0)


def turning(setting: Setting) -> None:
    """The same on floors with braking, turning and room for one."""
    _against_references(setting, read_cases(FLOORS.parent / "turning", setting.quick), 2.0)


def warehouse(setting: Setting) -> None:
    """A backlog in a dense grid: the cost on the floor, and where the excess comes from."""

    def rows() -> Rows:
        for case in read_cases(FLOORS.parent / "warehouse", setting.quick):
            problem, seconds = case.problem, setting.seconds(10.0)
            plans = [solve(problem, time_limit=seconds, seed=seed) for seed in setting.seeds]
            cost, free_flow = fmean(plan.cost for plan in plans), case.costs["free_flow"]
            plain = fmean(decode(problem, dict(plan.routes)).cost for plan in plans)
            paper = fmean(petri.decode(problem, plan.routes).cost for plan in plans)
            yield {
                "floor": case.name,
                "longest call": f"{max(plan.statistics.seconds for plan in plans):.2f} s",
                "cost": f"{cost:,.0f}",
                "free_flow": f"{gap(cost, free_flow):+.1f}%",
                "not untangled": f"{gap(plain, free_flow):+.1f}%",
                "without traffic": f"{gap(paper, free_flow):+.1f}%",
            }

    show_table(rows())


def floor_threads(setting: Setting) -> None:
    """On the floors: the share of what twice the time gains that a second thread does."""
    cases, seconds = setting.with_traffic(), setting.seconds(0.25)
    if setting.fixed_seconds is None:  # the others have little more than a first plan by then
        cases = [case for case in cases if case.size < 200]
    results = setting.race(cases, thread_solvers(seconds), seconds)
    one, threads, twice = (result.gap for result in results.values())
    share = f"{(one - threads) / (one - twice):.0%}" if twice < one else "twice the time gains none"
    show_table([{"floors": len(cases), **results, "share": share}])


def _against_references(setting: Setting, cases: list[Case], budget: float) -> None:
    def rows() -> Rows:
        gaps: dict[str, list[float]] = {column: [] for column in COLUMNS}
        for case in cases:
            seconds = setting.seconds(budget if case.size < 200 else 10.0)
            plans = [solve(case.problem, time_limit=seconds, seed=seed) for seed in setting.seeds]
            cost = fmean(plan.cost for plan in plans)
            own = {name: gap(cost, case.costs[name]) for name in COLUMNS if name in case.costs}
            for name, value in own.items():
                gaps[name].append(value)
            yield {
                "floor": case.name,
                "tasks": case.size,
                "longest call": f"{max(plan.statistics.seconds for plan in plans):.2f} s",
                "cost": f"{cost:,.0f}",
            } | {name: f"{value:+.1f}%" for name, value in own.items()}
        yield {"floor": "mean"} | {name: f"{fmean(it):+.1f}%" for name, it in gaps.items() if it}

    show_table(rows())


def online(setting: Setting) -> None:
    """Simulated with 30% noise and tasks that come as it runs: pn-alns against dispatching."""

    def rows() -> Rows:
        gaps = []
        for case in setting.with_traffic(high=30 if setting.quick else 100):
            tasks = case.problem.tasks[: 5 if setting.quick else None]
            problem = checked(replace(case.problem, tasks=tasks))
            ours, dispatch = (
                fmean(
                    simulate(problem, Scenario(0.3, online=True, seed=seed, method=method)).cost
                    for seed in setting.seeds
                )
                for method in ("pn-alns", "edd")
            )
            gaps.append(gap(ours, dispatch))
            costs = {"pn-alns": f"{ours:,.0f}", "edd": f"{dispatch:,.0f}"}
            yield {"floor": case.name, **costs, "difference": f"{gaps[-1]:+.0f}%"}
        yield {"floor": "mean", "difference": f"{fmean(gaps or [math.nan]):+.0f}%"}

    show_table(rows())


def router(setting: Setting) -> None:
    """A plan's trips by the plain router and the compiled one, and the largest first plan."""

    def rows() -> Rows:
        for case in {case.size: case for case in setting.with_traffic(high=200)}.values():
            problem = checked(case.problem)
            plan = solve(problem, iterations=0)
            plain, compiled = (
                min(_routing_time(kind, problem, plan) for _ in range(1 if setting.quick else 5))
                for kind in (PlainRouter, Router)
            )
            yield {
                "floor": case.name,
                "plain": f"{1e3 * plain / case.size:.1f} ms a trip",
                "compiled": f"{1e6 * compiled / case.size:.0f} µs",
                "ratio": f"{plain / compiled:.0f} times",
            }

    show_table(rows())
    if not setting.quick:
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            seconds, megabytes = fresh.submit(_first_plan).result()
        print(
            f"\ncampus_1: read, and a first safe plan, in {seconds:.2f} s and {megabytes:.0f} MB."
        )


def _routing_time(kind: type[PlainRouter | Router], problem: Problem, plan: Plan[Timing]) -> float:
    """CPU seconds, called from Python, so with the compiled router's answers made into objects."""
    roads, fleet = roads_of(problem), problem.fleet
    router, point = kind(roads), roads.floor.point
    park = Leg(tuple(point[name] for name in problem.traffic.parking), until=math.inf)
    numbers = {name: number for number, name in enumerate(fleet.carriers)}
    free, spent = dict.fromkeys(numbers, 0.0), 0.0
    for name, station in fleet.carriers.items():
        router.book(numbers[name], point[station], 0.0, [])
    for id, timing in plan.tasks.items():
        task = problem.tasks_by_id[id]
        start = numbers[timing.carrier], point[timing.origin], free[timing.carrier]
        legs = [
            Leg((point[timing.meeting],), timing.attach, fleet.attach_time),
            Leg((point[task.source],), task.release, fleet.load_time),
            Leg((point[task.destination],), 0.0, fleet.detach_time),
            park,
        ]
        begun = time.process_time()
        laid = router.route(*start, legs)
        spent += time.process_time() - begun
        router.book(*start, [move for leg in laid for move in leg.moves])
        free[timing.carrier] = laid[2].start + fleet.detach_time
    return spent


def _first_plan() -> tuple[float, float]:
    begun = time.perf_counter()
    solve(read_problem(FLOORS / "campus_1.yaml"), iterations=0)
    return time.perf_counter() - begun, peak_megabytes()
