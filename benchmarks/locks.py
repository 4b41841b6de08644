"""How many runs end in a standstill: by the order net, and by the usual rule.

By that rule a carrier takes the shortest way, and locks the next piece before it drives onto it. To
be fair to it, a carrier sets out only when its shuttle is free, and otherwise goes to its own
parking place. Both run the same routes, at 30% noise.
"""

import argparse
import heapq
import random
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from ahasp_planner import read_problem, solve
from ahasp_planner.cli.terminal import show, table
from ahasp_planner.model import Problem, Routes
from ahasp_planner.simulation.scenario import request_for
from ahasp_planner.simulation.simulator import Simulator
from ahasp_planner.traffic.roads import roads_of

NOISE = 0.3
FLOORS = Path(__file__).with_name("floors")
Script = Iterator[float | None]  # how long each action takes, or None while it must wait


class Locks:
    def __init__(self, problem: Problem, routes: Routes, seed: int) -> None:
        self.problem, self.roads, self.rng = problem, roads_of(problem), random.Random(seed)
        self.floor, self.routes = self.roads.floor, {agv: list(r) for agv, r in routes.items()}
        self.at = {agv: self.floor.point[free.station] for agv, free in problem.starts.items()}
        self.held = {name: self.at[name] for name in problem.fleet.carriers}
        self.free_at = dict.fromkeys(problem.fleet.shuttles, 0.0)
        self.now = 0.0

    def finishes(self) -> bool:
        homes = zip(self.held, self.problem.traffic.parking, strict=False)
        scripts = {name: self.work(name, self.floor.point[home]) for name, home in homes}
        queue, waiting = [(0.0, name) for name in scripts], []
        while queue:
            self.now, name = heapq.heappop(queue)
            if (seconds := next(scripts[name])) is None:
                waiting.append(name)
            else:
                for other in waiting:
                    heapq.heappush(queue, (self.now, other))
                waiting = []
                heapq.heappush(
                    queue, (self.now + seconds * self.rng.lognormvariate(0, NOISE), name)
                )
        return not any(self.routes.values())

    def work(self, name: str, home: int) -> Script:
        fleet, point, route = self.problem.fleet, self.floor.point, self.routes[name]
        while True:
            heads = (s for s in fleet.shuttles if route and self.routes[s][:1] == route[:1])
            if (shuttle := next(heads, None)) is None:
                yield from self.step(name, home)
                continue
            task = self.problem.tasks_by_id[route[0]]
            for goal, ready, seconds in (
                (self.at[shuttle], self.free_at[shuttle], fleet.attach_time),
                (point[task.source], task.release, fleet.load_time),
                (point[task.destination], 0.0, fleet.detach_time),
            ):
                while self.at[name] != goal:
                    yield from self.step(name, goal)
                yield max(0.0, ready - self.now) + seconds
            self.at[shuttle] = self.at[name]
            self.free_at[shuttle] = self.now + self.problem.unload_time(task)
            del route[0], self.routes[shuttle][0]
            yield 0.0

    def step(self, name: str, goal: int) -> Script:
        """One block towards the goal, if it can be locked."""
        left, arcs = self.roads.to(goal)[0], self.floor.arcs
        exits = self.floor.exits[self.at[name]]
        arc = min(exits, key=lambda index: self.roads.seconds[index] + left[arcs[index].end])
        others = (piece for other, piece in self.held.items() if other != name)
        if self.at[name] == goal or arcs[arc].block in self.floor.near(others):
            yield None
            return
        self.held[name] = arcs[arc].block
        yield self.roads.seconds[arc]
        self.held[name] = self.at[name] = arcs[arc].end
        yield 0.0


def order_net_finishes(problem: Problem, routes: Routes, seed: int) -> bool:
    simulator = Simulator(replace(problem, tasks=()), lambda search: routes, NOISE, seed)
    for task in problem.tasks:
        simulator.after(0.0, partial(simulator.tell, request_for(task)))
    simulator.run(until=lambda: len(simulator.unloaded) == len(problem.tasks))
    assert not simulator.world.touches
    return len(simulator.unloaded) == len(problem.tasks)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    seeds, rows = range(parser.parse_args().seeds), []
    for kind in ("corridor", "hall", "crossed", "loop"):
        ours, theirs = [], []
        for problem in map(read_problem, sorted(FLOORS.glob(f"{kind}_*.yaml"))):
            for seed in seeds:
                routes = solve(replace(problem, traffic=None), iterations=2000, seed=seed).routes
                ours.append(order_net_finishes(problem, routes, seed))
                theirs.append(Locks(problem, routes, seed).finishes())
        rows.append((kind, len(ours), ours.count(False), theirs.count(False)))
    show(table(("floors", "runs", "standstills", "with locks"), rows))


if __name__ == "__main__":
    main()
