from collections.abc import Collection, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from ahasp_planner.model import Problem
from ahasp_planner.model.poses import Poses
from ahasp_planner.traffic.floor import Floor
from ahasp_planner.traffic.roads import Roads
from ahasp_planner.traffic.timetable import Gap, Laid, Leg, Move

class Network:
    def __init__(self, plan: Floor, seconds: Sequence[float], poses: Poses, room: int) -> None: ...

class Router:
    closed: Collection[int]
    opens: float
    def __init__(
        self,
        roads: Roads,
        closed: Collection[int] = (),
        opens: float = 0.0,
        stocked: Collection[int] = (),
    ) -> None: ...
    @property
    def roads(self) -> Roads: ...
    def book(self, carrier: int, point: int, since: float, moves: Iterable[Move]) -> None: ...
    def lift(self, carrier: int, since: float) -> None: ...
    def gaps(self, carrier: int, piece: int, since: float) -> list[Gap]: ...
    def route(
        self, carrier: int, pose: int, since: float, legs: Sequence[Leg]
    ) -> list[Laid] | None: ...

class Layer:
    def __init__(
        self,
        roads: Roads,
        problem: Problem,
        places: Sequence[int],
        chambers: Collection[int],
        entries: Sequence[tuple[int, float, Sequence[Move]]],
        shuttles: Sequence[tuple[int, float]],
    ) -> None: ...
    @property
    def trips_laid(self) -> int: ...
    def judge(
        self,
        sequence: NDArray[np.intc],
        crews: NDArray[np.intc],
        limit: float = ...,
        hope: float = ...,
    ) -> float: ...
    def keep(self) -> None: ...
    def adopt(self, other: Layer) -> None: ...
    def waits(self, seconds: NDArray[np.float64]) -> None: ...
    def trip(
        self, index: int
    ) -> tuple[int, list[Move], list[Move], tuple[float, float, float], float]: ...
    def tail(self, carrier: int) -> list[Move]: ...

class Untangler:
    def __init__(
        self,
        layer: Layer,
        sequence: NDArray[np.intc],
        crews: NDArray[np.intc],
        prices: Sequence[float],
    ) -> None: ...
    @property
    def trips_laid(self) -> int: ...
    @property
    def is_smooth(self) -> bool: ...
    def lay_next(self) -> int: ...
    def attempt(self, seeds: Iterable[int]) -> list[int]: ...
    def finish(self) -> float: ...
