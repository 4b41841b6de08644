"""The faults, orders and outcomes of a plant, as the planner records them for its operators."""
