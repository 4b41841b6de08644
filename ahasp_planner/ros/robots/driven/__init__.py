"""AGVs that are steered from their odometry, whichever link that comes over."""
