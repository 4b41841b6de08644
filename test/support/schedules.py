"""Plans for the figures and pictures: one small enough to work out by hand, and random ones."""

import json
from dataclasses import replace

from ahasp_planner.model import Fleet, OpenSite, Problem, Station, Task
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
