"""Where a carrier has really been, held against the paths that it was given."""

import math
from collections import deque
from collections.abc import Sequence

from ahasp_planner.gazebo.body import Sighting
from ahasp_planner.model import Lane, Station, Visit
from ahasp_planner.model.leg import Leg, remaining
from ahasp_planner.simulation.trip import Lanes

THERE = 0.04  # metres from a waypoint
SLOW = 0.1  # m/s, below which it counts as staying
STILL = 0.005  # m/s
NEW_PACE = 0.25  # m/s of change that are worth a visit
CORNER = 0.2  # radians
INSTANT = 1e-4  # seconds


class Track:
    """Its `visits` are the true times, at the nearest points of the paths."""

    def __init__(self, start: Station, lanes: Lanes) -> None:
        self.visits = [Visit(start.x, start.y, 0.0, 0.0, start.name)]
        self.overshoot = 0.0  # the most metres beyond a stop: a corner, or the end of all released
        self.stray = 0.0  # the most metres from its path
        self._lanes = lanes
        self._lane: Lane | None = None
        self._passed, self._ahead = start, deque[Station]()
        self._came = Leg(_point(start), _point(start))  # the last leg that it has finished
        self._has_stood = True  # since then
        self._seen, self._pace = Sighting(0.0, start.x, start.y, 0.0), 0.0

    def set_out(self, path: Sequence[Station]) -> None:
        """Along a path that may start behind it."""
        rest = len(remaining(list(map(_point, path)), self._seen.point)) - 1
        self._ahead = deque(path[-max(1, rest) :])

    def extend(self, path: Sequence[Station]) -> None:
        self._ahead += path[1:]

    def see(self, seen: Sighting) -> float:
        """Returns the metres of the legs that it has finished, as the plant counts them."""
        seconds, here, metres = seen.time - self._seen.time, seen.point, 0.0
        speed = math.dist(here, self._seen.point) / seconds if seconds > 0 else 0.0
        self._seen = seen
        while self._ahead:
            if (leg := self._leg()).length and leg.along(here) < leg.length - THERE:
                break
            metres += self._pass(seen.time, leg, speed)
        leg, last = self._leg(), self.visits[-1]
        if speed < SLOW and math.dist(leg.nearest(here), (last.x, last.y)) < 2 * THERE:
            self.visits[-1], self._pace = last._replace(depart=max(seen.time, last.arrive)), 0.0
        elif THERE < leg.along(here) < leg.length and (
            speed < SLOW or abs(speed - self._pace) > NEW_PACE
        ):
            self._visit(seen.time, Station("", *leg.nearest(here)), speed)
        self._judge(leg, speed)
        return metres

    def _leg(self) -> Leg:
        return Leg(_point(self._passed), _point(self._ahead[0] if self._ahead else self._passed))

    def _pass(self, now: float, leg: Leg, speed: float) -> float:
        start, self._passed = self._passed, self._ahead.popleft()
        self._visit(now, self._passed, speed)
        if leg.length:
            self._came, self._has_stood = leg, False
        if start == self._passed or not (
            way := self._lanes.follow((start, self._passed), self._lane)
        ):
            return leg.length
        self._lane = way[0].lane
        return way[0].metres

    def _visit(self, now: float, at: Station, speed: float) -> None:
        last, self._pace = self.visits[-1], speed
        if (last.x, last.y, last.station) != (at.x, at.y, at.name):
            now = max(now, (last.depart or 0.0) + INSTANT)
            self.visits.append(Visit(at.x, at.y, now, now, at.name))

    def _judge(self, leg: Leg, speed: float) -> None:
        here, came = self._seen.point, self._came
        self.stray = max(self.stray, min(leg.gap(here), came.gap(here)))
        at_corner = not self._has_stood and came.bend_to(leg) > CORNER
        if came.length and (not leg.length or at_corner):
            self.overshoot = max(self.overshoot, came.along(here) - came.length)
        self._has_stood |= speed < STILL


def _point(station: Station) -> tuple[float, float]:
    return station.x, station.y
