"""Running a schedule: the coordinator, its events and effects, and the journal.

A task comes in through `orders`, gets its AGVs in `planning`, has each of its `steps` sent out by
`release` and confirmed by `feedback`, and is shown to the world by `views`.
"""
