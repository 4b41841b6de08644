"""Small floors that are written out in a test, and a bench on which each task's pair is given."""

import re

from ahasp_planner.execution.events import Request, Resolution, Resolve, SetClosed
from ahasp_planner.model import Fleet, Lane, LaneSite, Problem, Station, Traffic
from support.bench import Bench


def layout(points, ways, carriers, shuttles, parking, charging=None, **traffic):
    """`ways` reads "A-B-C D>E", where > is one way. The AGVs are c1, c2... and s1, s2..."""
    lanes = []
    for a, sign, b in re.findall(r"(?=\b(\w+)([->])(\w+))", ways):
        lanes += [Lane(a, b), Lane(b, a)] if sign == "-" else [Lane(a, b)]
    site = LaneSite([Station(name, *at) for name, at in points.items()], lanes)
    agvs = (
        {f"{letter}{number}": at for number, at in enumerate(starts.split(), 1)}
        for letter, starts in (("c", carriers), ("s", shuttles))
    )
    fleet = Fleet(*agvs, speed=1.0, attach_time=2, detach_time=2, load_time=4)
    rules = Traffic(**{"radius": 0.5, "parking": tuple(parking.split())} | traffic)
    return Problem(site, fleet, traffic=rules, charging=charging)


def loop(carriers="K1 K2", shuttles="A B", parking="K1 K2 K3", way_round=True, **more):
    """The chambers A and B at the ends of an aisle W-M-E, with a longer way round by N.

    C is a chamber off W, and the parking places lie off W and E.
    """
    points = {"W": (0, 0), "M": (20, 0), "E": (40, 0), "N": (20, 15), "A": (-6, 0), "B": (46, 0)}
    points |= {"C": (-5, 5), "K1": (0, -4), "K2": (40, -4), "K3": (-5, -5), "K4": (45, -5)}
    ways = "A-W-M-E-B C-W K1-W K3-W K2-E K4-E N-W" + " N-E" * way_round
    return layout(points, ways, carriers, shuttles, parking, **more)


class FloorBench(Bench):
    def __init__(self, problem, **settings):
        self.pairs = {}
        super().__init__(problem=problem, **settings)

    def search(self, request):
        """The given pairs in the order given, as far as they can work."""
        if not self.pairs:
            return super().search(request)
        routes = {agv: [] for agv in request.problem.starts}
        for task_id, pair in self.pairs.items():
            if task_id in request.problem.tasks_by_id and routes.keys() >= set(pair):
                for agv in pair:
                    routes[agv].append(task_id)
        return routes

    def task(self, task_id, way, pair="", **fields):
        if pair:
            self.pairs[task_id] = pair.split()
        return self.order(Request(task_id, *way.split(), **{"due": 0.0} | fields))

    def close(self, place, closed=True):
        """A station, or a lane given as "A B"."""
        station, _, other_end = place.partition(" ")
        return self.order(SetClosed(station, other_end, closed))

    def mend(self, agv, task_id):
        self.agvs[agv].broken = False
        self.order(Resolve(task_id, Resolution.RETRY))

    def at(self, agv):
        return self.world.position(agv, self.now)

    def until_past(self, agv, x):
        """Until the AGV, on its way east, is past x."""
        self.until(lambda: self.at(agv)[0] > x)

    def visited(self, carrier):
        return [
            visit.station for visit in self.world.run(self.plant).tracks[carrier] if visit.station
        ]

    def finish(self):
        """With traffic, also until all have parked, and hold nothing else."""
        done = super().finish()
        if self.plant.traffic:
            self.until(lambda: self.state.at_rest)
            for name in self.state.plant.fleet.carriers:
                parked = self.world.bodies[name].station in self.state.plant.traffic.parking
                assert parked or self.summary(name).removed
            assert not self.impossible and not self.world.touches
        return done
