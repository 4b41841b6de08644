"""Running a schedule. Start at `coordinator`; `docs/architecture.md` has a table of its parts."""
