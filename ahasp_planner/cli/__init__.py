"""The `ahasp` command: argument parsing and terminal output, a module for each subcommand."""
