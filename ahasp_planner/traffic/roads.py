"""How long each arc takes, and how far a goal is with nobody in the way."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ahasp_planner.model import Problem
from ahasp_planner.traffic._core import Network
from ahasp_planner.traffic.floor import Floor, floor_of

SHORTEST_MOVE = 0.001  # seconds; so that moves on lanes of no length have an order too
PRICES = (0.01, 100.0)  # neither a metre nor a second is ever free
TABLE_ENTRIES = 8_000_000


class Roads:
    """A floor as a fleet drives it. `price` is how many seconds a metre is worth."""

    def __init__(self, floor: Floor, speed: float, price: float) -> None:
        self.floor, self.speed, self.price = floor, speed, price
        seconds = np.maximum(floor.metres / np.minimum(floor.limits, speed), SHORTEST_MOVE)
        self.seconds: list[float] = seconds.tolist()
        metres = np.maximum(floor.metres, 1e-12)  # a sparse matrix would take 0 for no arc
        self._backwards = [floor.graph(weights).T.tocsr() for weights in (seconds, metres)]
        tables = max(8, TABLE_ENTRIES // len(floor.points) // 2)
        self.to = lru_cache(tables)(self._to)
        self.network = Network(floor, self.seconds, tables)

    def _to(self, goal: int) -> NDArray[np.float64]:
        """Two rows: the fewest seconds, and the fewest metres, from each point to the goal."""
        from scipy.sparse.csgraph import dijkstra

        return np.array([dijkstra(graph, indices=goal) for graph in self._backwards])


_roads = lru_cache(4)(Roads)


def roads_of(problem: Problem) -> Roads:
    """A metre has the objective's price, or the router would take long detours to save a second."""
    weight = problem.objective.distance_weight
    price = min(max(weight / max(1 - weight, 1e-9), PRICES[0]), PRICES[1])
    return _roads(floor_of(problem), problem.fleet.speed, price)
