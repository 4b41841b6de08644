"""PN-ALNS for a plant with traffic, where a plan costs what it does when it is laid on the floor.

Laying a plan takes as long as a thousand iterations. So the `method` anneals on an estimate, from
the usual first plan or one for a `backlog`, or anneals only the carriers' `rounds`. A `walk` from
the best plan then asks the floor at every step, and `untangling` gives the best plans better ways.
`shifts` shares their work among the threads.
"""

from ahasp_planner.search.floor.method import search

__all__ = ["search"]
