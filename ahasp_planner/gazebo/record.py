"""The judge of a run. It believes Gazebo's poses and contacts, and nothing that the driver does."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

from ahasp_planner.execution.effects import Command
from ahasp_planner.execution.effects import CommandType as Step
from ahasp_planner.gazebo.body import body_radius
from ahasp_planner.gazebo.ground import FLOOR
from ahasp_planner.gazebo.link import Frame
from ahasp_planner.gazebo.track import Track
from ahasp_planner.model import Plan, Problem, Timing
from ahasp_planner.simulation.battery import Battery
from ahasp_planner.simulation.logbook import Logbook
from ahasp_planner.simulation.trip import Lanes

APART = 1.0  # seconds without contact, after which the next is another touch


class Record:
    """It is told Gazebo's times, and counts them from `zero`."""

    def __init__(self, plant: Problem, version: str) -> None:
        self.zero = math.inf
        self.touches: list[str] = []
        self.batteries: Mapping[str, Battery] = {}
        self._version, self._width = version, 2 * body_radius(plant)
        self._logbook, lanes = Logbook(plant), Lanes(plant)
        self._tracks = {
            name: Track(plant.site.stations[station], lanes)
            for name, station in plant.fleet.carriers.items()
        }
        self._last_moves = dict.fromkeys(self._tracks, 0)
        self._touched: dict[tuple[str, ...], float] = {}
        self._least_gap, self._now = math.inf, 0.0
        self._started = self._closed = time.monotonic()

    def start(self) -> None:
        self._started = time.monotonic()

    def close(self, batteries: Mapping[str, Battery]) -> None:
        self._closed, self.batteries = time.monotonic(), batteries
        for battery in batteries.values():
            battery.rest(self.zero + self._now)

    def began(self, agv: str, command: Command, now: float) -> None:
        self._logbook.began(agv, command, now - self.zero)
        if command.type is Step.MOVE:
            self._last_moves[agv] = command.id
            self._tracks[agv].set_out(command.path)

    def is_new(self, carrier: str, move: int) -> bool:
        return move > self._last_moves[carrier]

    def queued(self, carrier: str, move: Command, now: float) -> None:
        self._logbook.began(carrier, move, now - self.zero)
        self._last_moves[carrier] = move.id
        self._tracks[carrier].extend(move.path)

    def ended(self, agv: str, command: Command, now: float) -> None:
        self._logbook.ended(agv, command, now - self.zero)

    def see(self, frame: Frame) -> list[str]:
        """Returns the touches that are new."""
        self._now = now = max(0.0, frame.time - self.zero)
        for name, track in self._tracks.items():
            self._logbook.drove(name, track.see(frame.agvs[name]._replace(time=now)))
        touching, new = set(map(tuple, frame.touches)), []
        for one, other in combinations(sorted(self._tracks), 2):
            gap = math.dist(frame.agvs[one].point, frame.agvs[other].point) - self._width
            self._least_gap = min(self._least_gap, gap)
            if gap < 0:  # a sensor that says nothing may just be unheard
                touching.add((one, other))
        for pair in sorted(touching):
            if now - self._touched.get(pair, -math.inf) > APART:
                new.append(f"{' and '.join(map(named, pair))} touch at {now:.1f} s")
            self._touched[pair] = now
        self.touches += new
        return new

    def run(self, problem: Problem) -> Plan[Timing]:
        """What has happened to the problem's tasks, in the form of a plan."""
        tracks = {
            name: [*track.visits[:-1], track.visits[-1]._replace(depart=None)]
            for name, track in self._tracks.items()
        }
        batteries = {
            name: [(max(0.0, when - self.zero), level) for when, level in battery.history]
            for name, battery in self.batteries.items()
        }
        plan = problem.plan_of(self._logbook.timings(problem))
        return replace(
            plan, tracks=tracks if problem.traffic else None, batteries=batteries or None, run=True
        )

    def figures(self) -> dict[str, Any]:
        """Lengths are in metres. With one carrier there is no gap."""
        tracks = self._tracks.values()
        return {
            "gazebo": self._version,
            "least_gap": self._least_gap if len(tracks) > 1 else None,
            "worst_overshoot": max(track.overshoot for track in tracks),
            "worst_stray": max(track.stray for track in tracks),
            "simulated_time": self._now,
            "real_time_factor": self._now / (self._closed - self._started),
        }


def named(model: str) -> str:
    return "a wall" if model == FLOOR else model
