"""The example floor with batteries and steady work, for the benchmarks that run whole shifts."""

import math
import random
from dataclasses import replace
from functools import partial

from ahasp_planner import read_problem, solve
from ahasp_planner.execution.effects import Search
from ahasp_planner.execution.events import Level, Report, Request
from ahasp_planner.model import Charging, Lane, LaneSite, Routes, Station
from ahasp_planner.resources import EXAMPLE_FLOOR
from ahasp_planner.simulation.simulator import SETTINGS, Simulator
from ahasp_planner.traffic.laying import checked

NOTICE = 600.0  # seconds from a task's arrival until it is due
NOISE = 0.3


class Shift(Simulator):
    """Four carriers share two chargers, and have a fifth parking place for that.

    To save time, heartbeats come every 10 s, and the search is short and leaves traffic out.
    """

    def __init__(self, seed: int, gauge_step: float = 0.0) -> None:
        self.gauge_step = gauge_step
        self.example, self.rng = read_problem(EXAMPLE_FLOOR), random.Random(seed)
        site, traffic = self.example.site, self.example.traffic
        junction = site.stations["J03"]
        stations = [*site.stations.values(), Station("K5", junction.x, junction.y - 4)]
        plant = replace(
            self.example,
            site=LaneSite(stations, [*site.lanes, Lane("J03", "K5"), Lane("K5", "J03")]),
            fleet=replace(self.example.fleet, acceleration=None, turn_rate=None),
            tasks=(),
            room=None,
            traffic=replace(traffic, parking=(*traffic.parking, "K5")),
            charging=Charging(traffic.parking[:2]),
        )
        settings = replace(SETTINGS, agv_timeout=25.0)
        super().__init__(checked(plant), self.search, NOISE, seed, settings)

    def search(self, request: Search) -> Routes:
        problem = replace(request.problem, traffic=None)
        return solve(problem, iterations=200, start=request.start).routes

    def transmit(self, report: Report | Level) -> None:
        if self.gauge_step and isinstance(report, Level):
            steps = math.floor(report.level / self.gauge_step + 1e-9)
            report = report._replace(level=steps * self.gauge_step)
        super().transmit(report)

    def order_work(self, seconds: float, interval: float) -> dict[str, float]:
        """Tasks like the example's, at random times from now on. Returns when each is due."""
        due = {}
        for _ in range(round(seconds / interval)):
            delay, like = self.rng.uniform(0, seconds), self.rng.choice(self.example.tasks)
            task_id = f"{self.now + delay:.6f}"
            request = Request(task_id, like.source, like.destination, due_in=NOTICE)
            self.after(delay, partial(self.tell, request))
            due[task_id] = self.now + delay + NOTICE
        return due

    @property
    def lowest_charge(self) -> float:
        return min(battery.lowest for battery in self.world.batteries.values())
