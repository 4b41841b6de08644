"""The planner node: the coordinator's driver, with its services, diagnostics and markers."""
