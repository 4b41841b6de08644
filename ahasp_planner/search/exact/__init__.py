"""The exact methods, for small problems of the carrier-shuttle form."""

from ahasp_planner.search.exact.method import search

__all__ = ["search"]
