"""The plant that a node's `plant_file` names."""

from dataclasses import replace

from ahasp_planner.formats.problem import read_problem
from ahasp_planner.model import InputError, Problem


def read_plant(path: str) -> Problem:
    """Any tasks in the file are left out: a node gets its tasks over ROS."""
    if not path:
        raise InputError("parameter plant_file: is not set")
    problem = read_problem(path)
    if not isinstance(problem, Problem):
        raise InputError("a fleet in the team form can be planned, but not run", file=path)
    return replace(problem, tasks=())
