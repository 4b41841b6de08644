"""Carriers on a shared floor: no two touch, and none waits for ever. There is no I/O here.

`floor` cuts the lanes into pieces, and `parking` checks that everyone can get out of the way. The
`router` finds a way around all that the `timetable` holds. `laying` does that for a whole plan, and
`relaying` for a running fleet, whose `net` then keeps only the order of the moves.
"""

from ahasp_planner.traffic.laying import decode

__all__ = ["decode"]
