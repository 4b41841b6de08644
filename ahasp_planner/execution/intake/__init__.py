"""Reports and orders, as they come in."""
