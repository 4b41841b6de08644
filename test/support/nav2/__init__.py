"""Stand-ins for Nav2 and a robot's drivers, with just the fields of its interfaces that we use."""
