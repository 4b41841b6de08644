"""A running planner as its operators' tools reach it, through its public interface alone."""
