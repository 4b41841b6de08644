"""The optimum of a tiny problem by enumeration, and other plain references for the search."""

from dataclasses import replace
from itertools import chain, combinations, product

from ahasp_planner.petri import decode


def crews(problem, task):
    """Every set of AGVs that could do the task."""
    choices = (
        combinations([agv for agv, its in problem.kinds.items() if its == kind], count)
        for kind, count in problem.needs(task).items()
    )
    return [tuple(chain(*choice)) for choice in product(*choices)]


def optimum(problem):
    """The least cost over all firing sequences and crews."""

    def best(left, free, routes):
        if not left:
            return problem.objective.cost(problem.way_home(routes), 0)
        costs = []
        for task in left:
            for crew in crews(problem, task):
                after = dict(free)
                timing = problem.fire(task, crew, after)
                rest = best(left - {task}, after, routes | dict.fromkeys(crew, (task,)))
                costs.append(problem.objective.cost(timing.distance, timing.tardiness) + rest)
        return min(costs)

    return best(set(problem.tasks_by_id), problem.starts, {})


def without(routes, tasks):
    return {agv: [task for task in route if task not in tasks] for agv, route in routes.items()}


def partial_cost(problem, routes):
    """The cost of routes that may lack tasks."""
    present = set(chain(*routes.values()))
    tasks = tuple(task for task in problem.tasks if task.id in present)
    return decode(replace(problem, tasks=tasks), routes).cost
