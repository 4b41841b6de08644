"""When each carrier charges, and where."""
