"""`solve` and the methods behind it."""

from ahasp_planner.search.methods import METHODS, solve
from ahasp_planner.search.parameters import AlnsParameters, PublishedParameters

__all__ = ["METHODS", "AlnsParameters", "PublishedParameters", "solve"]
