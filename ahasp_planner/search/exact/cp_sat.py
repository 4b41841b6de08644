"""A constraint model for OR-Tools' CP-SAT: each task picks the way that its pair comes by."""

import math
from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model

from ahasp_planner.search.exact.graph import Answer, Graph, Limits

TICKS = 10**8  # in the horizon. Durations are rounded down to ticks, so the bound is a true one.

Arcs = dict[tuple[int, int], Any]


def solve(graph: Graph, limits: Limits) -> Answer:
    model = _Model(graph)
    for task in graph.tasks:
        model.add_task(task)
    model.finish()

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limits.solver_seconds()
    solver.parameters.num_workers = limits.threads
    solver.parameters.random_seed = limits.seed % 2**31
    solver.parameters.linearization_level = 0  # these two make the small proofs three times faster
    solver.parameters.cp_model_probing_level = 0
    if limits.iterations is not None:
        solver.parameters.max_number_of_conflicts = limits.iterations
        solver.parameters.interleave_search = limits.threads > 1  # which makes it repeatable
    status = solver.solve(model.cp)
    routes = None
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        chosen = (
            dict(arc for arc, used in arcs.items() if solver.boolean_value(used))
            for arcs in (model.carrier_arcs, model.shuttle_arcs)
        )
        routes = graph.routes(*chosen)
    return Answer(routes, solver.best_objective_bound, solver.num_conflicts)


class _Model:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.cp = graph, cp_model.CpModel()
        self.tick = graph.horizon / TICKS
        self.carrier_arcs: Arcs = {}
        self.shuttle_arcs: Arcs = {}
        self.costs: list[Any] = []
        self.detached: dict[int, Any] = {n: self._ticks(time) for n, time in graph.free.items()}
        self.done = dict(self.detached)
        # Ranks keep tasks that take no time from waiting on each other in a circle.
        self.rank = [self.cp.new_int_var(0, len(graph.tasks), "") for _ in graph.tasks]
        for task in graph.tasks:
            self.detached[task] = self.cp.new_int_var(self._ticks(graph.earliest[task]), TICKS, "")
            self.done[task] = self.detached[task] + self._ticks(graph.unload[task])

    def add_task(self, task: int) -> None:
        cp, total = self.cp, cp_model.LinearExpr.weighted_sum
        ways = list(self.graph.ways(task))
        picks = [cp.new_bool_var("") for _ in ways]
        cp.add_exactly_one(picks)
        attach, approach = cp.new_int_var(0, TICKS, ""), cp.new_int_var(0, TICKS, "")
        cp.add(approach == total(picks, [self._ticks(way.approach) for way in ways]))
        cp.add(self.detached[task] >= attach + total(picks, [self._ticks(w.work) for w in ways]))
        for node, arc in self._arcs(task, [way.carrier_from for way in ways], picks).items():
            self.carrier_arcs[node, task] = arc
            cp.add(attach >= self.detached[node] + approach).only_enforce_if(arc)
        for node, arc in self._arcs(task, [way.shuttle_from for way in ways], picks).items():
            self.shuttle_arcs[node, task] = arc
            cp.add(attach >= self.done[node]).only_enforce_if(arc)

        cost, due = self.graph.problem.objective.cost, self.graph.due[task]
        self.costs.append(total(picks, [cost(way.distance, 0.0) for way in ways]))
        if due is not None and due < self.graph.horizon:
            late = cp.new_int_var(0, 2 * TICKS, "")
            cp.add(late >= self.done[task] - math.ceil(max(0.0, due) / self.tick))
            price = cost(0.0, self.graph.problem.tasks[task].weight)
            self.costs.append(price * self.tick * late + price * max(0.0, -due))

    def finish(self) -> None:
        for arcs in (self.carrier_arcs, self.shuttle_arcs):
            leaving = defaultdict(list)
            for (node, _), arc in arcs.items():
                leaving[node].append(arc)
            for choices in leaving.values():
                self.cp.add_at_most_one(choices)
        self.cp.minimize(sum(self.costs))

    def _arcs(self, task: int, nodes: list[int], picks: list[Any]) -> dict[int, Any]:
        """For each node, whether the picked way comes from it."""
        sharing = defaultdict(list)
        for node, pick in zip(nodes, picks, strict=True):
            sharing[node].append(pick)
        arcs = {node: self.cp.new_bool_var("") for node in sharing}
        for node, arc in arcs.items():
            self.cp.add_exactly_one([~arc, *sharing[node]])
            if node in self.graph.tasks:
                self.cp.add(self.rank[task] > self.rank[node]).only_enforce_if(arc)
        return arcs

    def _ticks(self, seconds: float) -> int:
        return math.floor(seconds / self.tick)
