"""The paper's MILP, for SciPy's HiGHS, with releases and weights.

It is repaired in that an AGV has arcs only to and from its own depot. The paper states its big-M
rows for each pair of AGVs; here one row sums over them, which allows the same plans. The dwell
time is substituted away.
"""

import math
from collections.abc import Mapping

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, milp
from scipy.sparse import csr_matrix

from ahasp_planner.search.exact.graph import Answer, Graph, Limits

Terms = Mapping[int, float]  # coefficients by column


def solve(graph: Graph, limits: Limits) -> Answer:
    model = _Model(graph)
    for task in graph.tasks:
        model.add_task(task)
    result = model.program.solve(limits)
    routes = None
    if result.x is not None:
        used = [arc for arc, column in model.x.items() if result.x[column] > 0.5]
        kinds = (graph.carriers, graph.shuttles)
        routes = graph.routes(*({i: j for r, i, j in used if r in kind} for kind in kinds))
    return Answer(routes, result.get("mip_dual_bound") or 0.0, result.get("mip_node_count") or 0)


class _Program:
    """A mixed-integer linear program, built a column and a row at a time."""

    def __init__(self) -> None:
        self.columns: list[tuple[float, float, float, bool]] = []
        self.sides: list[tuple[float, float]] = []
        self.indexes: list[int] = []
        self.values: list[float] = []
        self.row_ends = [0]

    def column(
        self, low: float = 0.0, high: float = math.inf, cost: float = 0.0, whole: bool = False
    ) -> int:
        self.columns.append((low, high, cost, whole))
        return len(self.columns) - 1

    def row(self, terms: Terms, low: float, high: float = math.inf) -> None:
        self.sides.append((low, high))
        self.indexes += terms
        self.values += terms.values()
        self.row_ends.append(len(self.indexes))

    def row_if(self, conditions: list[list[int]], terms: Terms, low: float, slack: float) -> None:
        """A row that holds if one binary of each list is 1, and else gives way by `slack`."""
        binaries = {column: -slack for columns in conditions for column in columns}
        self.row({**terms, **binaries}, low - slack * len(conditions))

    def solve(self, limits: Limits) -> OptimizeResult:
        low, high, cost, whole = np.array(self.columns).T
        shape = (len(self.sides), len(self.columns))
        matrix = csr_matrix((self.values, self.indexes, self.row_ends), shape)
        options = {"time_limit": limits.solver_seconds(), "mip_rel_gap": 1e-6}
        if limits.iterations is not None:
            options["node_limit"] = min(limits.iterations, 2**31 - 1)
        rows = LinearConstraint(matrix, *np.array(self.sides).T)
        return milp(
            cost, integrality=whole, bounds=Bounds(low, high), constraints=rows, options=options
        )


class _Model:
    """`x[r, i, j]` is 1 if the AGV with depot r goes from node i to node j."""

    def __init__(self, graph: Graph) -> None:
        self.graph, self.program = graph, _Program()
        column, row = self.program.column, self.program.row
        self.x: dict[tuple[int, int, int], int] = {}
        for r in graph.depots.values():
            nodes = [*graph.tasks, r]
            arcs = [(i, j) for i in nodes for j in nodes if i != j or i == r]
            self.x.update({(r, *arc): column(high=1.0, whole=True) for arc in arcs})
            row({self.x[r, r, j]: 1.0 for j in nodes}, 1.0, 1.0)
            for j in graph.tasks:
                flow = {self.x[r, i, j]: 1.0 for i in nodes if i != j}
                row(flow | {self.x[r, j, i]: -1.0 for i in nodes if i != j}, 0.0, 0.0)
        self.detached = {r: column(time, time) for r, time in graph.free.items()}
        self.detached |= {i: column(graph.earliest[i], graph.horizon) for i in graph.tasks}
        # Ranks keep tasks that take no time from waiting on each other in a circle.
        self.rank = [column(high=len(graph.tasks) - 1) for _ in graph.tasks]

    def add_task(self, i: int) -> None:
        graph, program, detached = self.graph, self.program, self.detached
        cost, ways = graph.problem.objective.cost, list(graph.ways(i))
        carrier, shuttle = self._arrivals(i, graph.carriers), self._arrivals(i, graph.shuttles)
        shortest = min(way.distance for way in ways)
        distance = program.column(shortest, cost=cost(1.0, 0.0))
        for j, k, length, approach, work in ways:
            both = [carrier[j], shuttle[k]]
            program.row_if(both, {distance: 1.0}, length, length - shortest)
            self._follows(i, j, both, approach + work)
        for k, work in {way.shuttle_from: way.work for way in ways}.items():
            self._follows(i, k, [shuttle[k]], work + (graph.unload[k] if k in graph.tasks else 0))
        if (due := graph.due[i]) is not None:
            price = cost(0.0, graph.problem.tasks[i].weight)
            program.column(1.0, 1.0, cost=price * max(0.0, -due))  # lateness from before time 0
            late = program.column(cost=price)
            program.row({late: 1.0, detached[i]: -1.0}, graph.unload[i] - max(0.0, due))

    def _arrivals(self, i: int, depots: list[int]) -> dict[int, list[int]]:
        """The arcs into a task by the node that they leave. The task takes exactly one."""
        arcs = {
            j: [self.x[r, j, i] for r in depots if (r, j, i) in self.x]
            for j in self.graph.before(i, depots)
        }
        self.program.row({arc: 1.0 for some in arcs.values() for arc in some}, 1.0, 1.0)
        for j in arcs.keys() & self.graph.tasks:
            order = {self.rank[i]: 1.0, self.rank[j]: -1.0}
            self.program.row_if([arcs[j]], order, 1.0, len(self.graph.tasks))
        return arcs

    def _follows(self, i: int, j: int, conditions: list[list[int]], seconds: float) -> None:
        terms = {self.detached[i]: 1.0, self.detached[j]: -1.0}
        slack = self.graph.free.get(j, self.graph.horizon) + seconds
        self.program.row_if(conditions, terms, seconds, slack)
