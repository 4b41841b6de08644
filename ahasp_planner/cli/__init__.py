"""The `ahasp` command: its `commands`, and the arguments and terminal output that they share."""
