"""Run a problem's tasks to the end under chosen disturbances, and say what it cost."""

import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from ahasp_planner.execution.effects import Effect, Search, TaskState, TaskStatus
from ahasp_planner.execution.events import Request
from ahasp_planner.model import Plan, Problem, Routes, Task, Timing
from ahasp_planner.search import solve
from ahasp_planner.search.budget import Budget
from ahasp_planner.search.methods import replan
from ahasp_planner.simulation.faults import Faults
from ahasp_planner.simulation.holds import Holds
from ahasp_planner.simulation.simulator import SETTINGS, Simulator

FIRST_ITERATIONS = 300_000
MANY_TASKS = 200  # with more, each iteration takes longer, so the first search has fewer
REPLAN_ITERATIONS = 5_000
MANY_ON_A_FLOOR = 60  # tasks; a large fleet replans far more often, and so with fewer
FAULT_DURATIONS = (20.0, 180.0)
NOTICE = 600.0  # online, a task becomes known this many seconds before it is due


@dataclass(frozen=True)
class Scenario:
    """Without `replan`, new and orphaned tasks are only inserted into the plan as it stands."""

    noise: float = 0.0
    faults: int = 0
    online: bool = False
    replan: bool = True
    seed: int = 0
    method: str = "pn-alns"
    slower: float = 0.0  # the share by which the AGVs take longer than the plant says
    learn_pace: bool = True
    change_price: float = SETTINGS.change_price


@dataclass(frozen=True)
class Outcome:
    """The `plan` made with all tasks known in advance, against what then happened."""

    plan: Plan[Timing]
    actual: Mapping[str, Timing]  # the tasks that are DONE
    cost: float
    distance: float
    tardiness: float
    impossible: tuple[str, ...]
    run: Plan[Timing] | None = None  # by the world's own record
    touches: tuple[str, ...] = ()
    lowest_charge: float | None = None
    undone: Mapping[str, str] = field(default_factory=dict)  # each other task, and why
    told: Sequence[tuple[float, TaskState]] = ()  # what an order system has heard, and when


def simulate(
    problem: Problem,
    scenario: Scenario,
    listener: Callable[[Effect], None] | None = None,
    progress: Callable[[int], None] | None = None,
) -> Outcome:
    """The same scenario gives the same run. `listener` sees all of the coordinator's effects.

    `progress` is told how many tasks are done.
    """
    iterations = FIRST_ITERATIONS * MANY_TASKS // max(MANY_TASKS, len(problem.tasks))
    plan = solve(problem, iterations=iterations, seed=scenario.seed, method=scenario.method)
    first_routes = [] if scenario.online else [plan.routes]

    def search(request: Search) -> Routes:
        if first_routes:
            return first_routes.pop()
        tasks = max(MANY_ON_A_FLOOR, len(request.problem.tasks) if problem.traffic else 0)
        iterations = REPLAN_ITERATIONS * MANY_ON_A_FLOOR // tasks if scenario.replan else 0
        budget = Budget(iterations=iterations, seed=scenario.seed)
        start, price = request.start, request.change_price
        return replan(request.problem, start, price, budget, scenario.method)[0]

    plant = replace(problem, tasks=())
    settings = replace(
        SETTINGS,
        learn_pace=scenario.learn_pace,
        change_price=scenario.change_price,
        unobserved=listener is None,
    )
    if not scenario.faults:  # there is no silence to notice, so heartbeats can be rare
        settings = replace(settings, agv_timeout=2.5 * settings.drift)
    if not scenario.replan:  # a fixed plan is not cut short
        settings = replace(settings, horizon=max(1, len(problem.tasks)))
    simulator = Simulator(
        plant, search, scenario.noise, scenario.seed, settings, scenario.slower, record=True
    )
    actual: dict[str, Timing] = {}
    undone: dict[str, str] = {}
    told: list[tuple[float, TaskState]] = []

    def note(effect: Effect) -> None:
        if not isinstance(effect, TaskState):
            return
        told.append((simulator.now, effect))
        if effect.status is TaskStatus.DONE:
            run = simulator.coordinator.view.closed[effect.id].run
            assert run
            actual[effect.id] = run.actual
            if progress:
                progress(len(actual))
        elif effect.status is TaskStatus.REJECTED:
            undone[effect.id] = effect.reason.message

    simulator.listeners += filter(None, (note, listener))
    rng = random.Random(scenario.seed)
    makespan = max((timing.done for timing in plan.tasks.values()), default=0.0)
    known = _known_at(problem, makespan, rng) if scenario.online else {}
    for task in problem.tasks:
        simulator.after(known.get(task.id, 0.0), partial(simulator.tell, request_for(task)))
    Faults(simulator, rng).schedule(scenario.faults, makespan, FAULT_DURATIONS)
    holds = Holds(simulator)
    if scenario.faults or problem.equipment or problem.charging:  # nothing else holds an AGV here
        simulator.before_time_passes = holds.look
    simulator.run(until=lambda: len(actual) == len(problem.tasks))
    world = simulator.world
    simulator.run(until=lambda: simulator.coordinator.view.at_rest)  # tracks end on parking places

    run = replace(world.run(problem), holds=holds.ended or None)
    distance = run.distance if problem.traffic else world.distance
    totals = problem.objective.cost(distance, run.tardiness), distance, run.tardiness
    lowest = min((battery.lowest for battery in world.batteries.values()), default=None)
    view = simulator.coordinator.view
    undone |= {id: view.task_state(job).reason.message for id, job in view.open.items()}
    faults = tuple(simulator.impossible), run, tuple(world.touches)
    return Outcome(plan, actual, *totals, *faults, lowest, undone, told)


def request_for(task: Task) -> Request:
    return Request(**vars(task))


def _known_at(problem: Problem, makespan: float, rng: random.Random) -> dict[str, float]:
    """When each task becomes known. One that is never due comes at a random time."""
    return {
        task.id: rng.uniform(0, makespan) if task.due is None else max(0.0, task.due - NOTICE)
        for task in problem.tasks
    }
