"""Closures, who can get where, and moving a carrier: in free flow or with traffic."""
