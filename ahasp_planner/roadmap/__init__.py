"""Lanes from an occupancy map. There is no I/O here. Places are complex numbers, in metres.

`room` knows how far each place is from an obstacle, and `zones` what Nav2's masks say of it.
`aisles` proposes straight lines along the walls, and `skeleton` more where those do not get
through. `network` prices them all, and `streets` builds the few that the stations need, by their
`worth`. `bypasses` adds the last ways round, `tidy` takes out kinks, `pairs` makes two one-way
lanes of each street that is wide enough, and `drawing` names the result.
"""
