"""Plans for the figures and pictures: one small enough to work out by hand, and random ones."""

import json
from dataclasses import replace

from ahasp_planner.model import (
    Fleet,
    Lane,
    LaneSite,
    OpenSite,
    Plan,
    Problem,
    Station,
    Task,
    Timing,
    Traffic,
    Visit,
)
from ahasp_planner.petri import decode
from support.problems import random_problem, random_routes

AWKWARD = "<b>&$x$"
DEADLOCKED = {"c1": [AWKWARD, "T2"], "s1": ["T2", AWKWARD]}


def line_plant(first="T1", release=0, middle="B"):
    """Three stations 10 m apart, 1 m/s, and a shuttle that gets no work.

    `first`: approach 0-10, attach -12, retrieve -22, load -27, deliver -47, detach -50,
    unload -80, which is 10 s late. T2, with the same shuttle: approach 80-80, attach -82,
    retrieve -92, load -97, deliver -107, detach -110, unload -140.
    """
    site = OpenSite([Station("A", 0, 0), Station(middle, 10, 0), Station("C", 20, 0)])
    times = {"attach_time": 2, "detach_time": 3, "load_time": 5, "unload_time": 30}
    fleet = Fleet({"c1": "A"}, {"s1": middle, "s2": "A"}, speed=1, **times)
    tasks = (Task(first, "A", "C", due=70), Task("T2", middle, "A", due=500, release=release))
    problem = Problem(site, fleet, tasks)
    return problem, decode(problem, {"c1": [first, "T2"], "s1": [first, "T2"]})


def random_plan(seed, form=random_problem, **sizes):
    problem = form(seed, **sizes)
    return problem, decode(problem, random_routes(problem, seed))


def delayed(problem, plan, seconds):
    """What happens if the carriers start so many seconds late."""
    free_at = dict.fromkeys(problem.fleet.carriers, seconds)
    return decode(replace(problem, fleet=replace(problem.fleet, free_at=free_at)), plan.routes)


def line_files(folder, routes=None):
    """`line_plant` with an awkward first task as a problem file, and a plan file for it."""
    problem, plan = line_plant(AWKWARD)
    stations = {name: {"x": at.x, "y": at.y} for name, at in problem.site.stations.items()}
    keys = ("id", "source", "destination", "due")
    document = {
        "version": 1,
        "site": {"stations": stations},
        "fleet": {key: value for key, value in vars(problem.fleet).items() if key != "free_at"},
        "tasks": [{key: getattr(task, key) for key in keys} for task in problem.tasks],
    }
    (folder / "problem.json").write_text(json.dumps(document))
    (folder / "plan.json").write_text(json.dumps({"version": 1, "routes": routes or plan.routes}))
    return str(folder / "problem.json"), str(folder / "plan.json")


def team_file(folder):
    (folder / "team.yaml").write_text(
        "version: 1\n"
        "site: {stations: {dock: {x: 0, y: 0}, bay: {x: 30, y: 0}}}\n"
        "robots: {crane_1: {type: crane, at: dock}, truck_1: {type: truck, at: bay}}\n"
        "tasks: [{id: L1, at: bay, needs: {crane: 1, truck: 1}, duration: 40}]\n"
    )
    return str(folder / "team.yaml")


def crossing():
    """Two pairs at 1 m/s, whose ways cross at X. The times are made up, as for a run.

    c1 stands on its parking place K1 until 5, and at X from 15 to 30. It attaches s1 at E at 40,
    which is free at 34. It loads there, stands 2 m short of X from 55 to 62, detaches at W from 74
    to 77, and parks by 97. c2 never leaves K2.
    """
    places = {"X": (0, 0), "W": (-10, 0), "E": (10, 0), "K1": (0, -10), "K2": (0, 10)}
    ends = [(name, "X") for name in places if name != "X"]
    lanes = [Lane(*pair) for a, b in ends for pair in ((a, b), (b, a))]
    site = LaneSite([Station(name, *at) for name, at in places.items()], lanes)
    times = {"attach_time": 2, "detach_time": 3, "load_time": 5, "unload_time": 30}
    fleet = Fleet({"c1": "K1", "c2": "K2"}, {"s1": "E"}, speed=1, free_at={"s1": 34}, **times)
    problem = Problem(site, fleet, (Task("T1", "E", "W"),), traffic=Traffic(0.5, ("K1", "K2")))
    timing = Timing("c1", "s1", "K1", "E", 5, 40, 42, 42, 47, 74, 77, 107, 40, 0)
    stays = [("K1", 0, 5), ("X", 15, 30), ("E", 40, 47), ("", 55, 62), ("X", 64, 64)]
    stays += [("W", 74, 77), ("X", 87, 87), ("K1", 97, None)]
    tracks = {
        "c1": [Visit(*places.get(name, (2, 0)), *span, name) for name, *span in stays],
        "c2": [Visit(0, 10, 0, None, "K2")],
    }
    routes = {"c1": ["T1"], "c2": [], "s1": ["T1"]}
    return problem, Plan(routes, {"T1": timing}, 16, 40, 0, tracks=tracks)
