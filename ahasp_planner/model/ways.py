"""The shortest ways through a graph of numbered nodes, and how long they take."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Row = NDArray[np.float64]

MOST_SPEEDS = 16  # for which times are kept; a planner that learns its pace tries many


class Ways:
    """`edges` maps (start, end) to a length and a speed limit.

    All that concerns one start is found when first asked for. It is stored only when whole, as
    another thread may read.
    """

    def __init__(self, size: int, edges: Mapping[tuple[int, int], tuple[float, float]]) -> None:
        from scipy.sparse import csr_matrix
        from scipy.sparse.csgraph import connected_components

        ends = sorted(edges)
        starts, goals = np.array(ends, dtype=np.int32).reshape(-1, 2).T
        self._lengths, self._limits = np.array([edges[key] for key in ends]).reshape(-1, 2).T
        self._size, self._keys = size, starts.astype(np.int64) * size + goals

        def graph(weights: Row) -> Any:
            return csr_matrix((weights, (starts, goals)), (size, size))

        self._graph = graph(self._lengths)
        # Of ways that are equally long, a path takes the one with the higher limits.
        self._preferred = graph(self._lengths * (1 + 1e-9 / self._limits))
        self.groups: list[int] = connected_components(self._graph, connection="strong")[1].tolist()
        self._metres: dict[int, Row] = {}
        self._seconds: dict[float, dict[int, Row]] = {}
        self._trees: dict[int, NDArray[np.int32]] = {}

    def metres(self, start: int) -> Row:
        """The distance to each node."""
        if start not in self._metres:
            self.prepare([start])
        return self._metres[start]

    def prepare(self, starts: Iterable[int]) -> None:
        """Find many starts' distances, a few at a time: SciPy holds the GIL meanwhile."""
        from scipy.sparse.csgraph import dijkstra

        missing = [start for start in dict.fromkeys(starts) if start not in self._metres]
        step = 1 + 50_000 // max(1, self._size)
        for batch in (missing[first : first + step] for first in range(0, len(missing), step)):
            self._metres.update(zip(batch, dijkstra(self._graph, indices=batch), strict=True))

    def seconds(self, start: int, speed: float) -> Row:
        """The time along the path to each node, at this speed or at an edge's limit."""
        if speed not in self._seconds and len(self._seconds) >= MOST_SPEEDS:
            self._seconds = {}
        rows = self._seconds.setdefault(speed, {})
        if start not in rows:
            tree = self._tree(start)
            nodes = np.flatnonzero(tree >= 0)
            edges = np.searchsorted(self._keys, tree[nodes].astype(np.int64) * self._size + nodes)
            seconds = self._lengths[edges] / np.minimum(self._limits[edges], speed)
            rows[start] = summed(tree, start, seconds)
        return rows[start]

    def between(self, start: int, end: int) -> Sequence[int]:
        """The nodes that the path passes, without its ends."""
        tree, nodes = self._tree(start), [end]
        while nodes[-1] >= 0:
            nodes.append(tree.item(nodes[-1]))
        return nodes[-3:0:-1]

    def _tree(self, start: int) -> NDArray[np.int32]:
        """The node before each on its path, or a negative number."""
        from scipy.sparse.csgraph import dijkstra

        if start not in self._trees:
            found = dijkstra(self._preferred, indices=start, return_predecessors=True)
            self._trees[start] = found[1]
        return self._trees[start]


def summed(tree: NDArray[np.int32], root: int, edges: Row) -> Row:
    """The sum along the path to each node. `edges` lead to those that have a node before them."""
    nodes = np.flatnonzero(tree >= 0)
    row, above = np.full(len(tree), math.inf), np.full(len(tree), root)
    row[root], row[nodes], above[nodes] = 0.0, edges, tree[nodes]
    while (above != root).any():  # each round doubles the part of a path that is summed
        row, above = row + row[above], above[above]
    return row
