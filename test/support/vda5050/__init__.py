"""Vehicles for the tests of the VDA 5050 bridge: our own in memory, and those of a library."""
