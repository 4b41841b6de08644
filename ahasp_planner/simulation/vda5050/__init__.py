"""Vehicles that speak VDA 5050, for the demo. They read and write their messages themselves."""
