"""Virtual AGVs, their disturbances, and the coordinator's discrete-event driver."""
