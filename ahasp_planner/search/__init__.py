"""`solve` and the methods behind it."""

from ahasp_planner.search.methods import METHODS, solve

__all__ = ["METHODS", "solve"]
