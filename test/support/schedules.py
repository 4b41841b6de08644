"""Plans for the figures and pictures: one small enough to work out by hand, and random ones."""

from ahasp_planner.model import Fleet, OpenSite, Problem, Station, Task
from ahasp_planner.petri import decode
from support.problems import random_problem, random_routes

AWKWARD = "<b>&$x$"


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
