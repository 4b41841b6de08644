"""The book of tasks: requests, steps, turns and outcomes."""
