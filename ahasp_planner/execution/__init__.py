"""Running a schedule: the coordinator, its events and effects, and the journal.

Start at `coordinator`. `docs/architecture.md` has a table of the other files, in an event's order.
"""
