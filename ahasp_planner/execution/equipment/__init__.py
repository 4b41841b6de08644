"""Doors and stations that must give a permit."""
