# What FleetState leaves out, sent each second while somebody listens.

std_msgs/Header header    # the planner's clock
string doubt              # why it has not yet taken over the fleet, in words; empty once it has
AgvWait[] waits           # the AGVs that stand, though they have work or a fault
uint32 room               # how many shuttles a station holds that is not in `chambers`; 0 for any number
Chamber[] chambers        # those with a limit of their own, or with a shuttle
uint64 history_serial     # of the latest HistoryEntry
string history_trouble    # why the history cannot be written, in words; empty if it can

# The times from taking in an AGV's report to having sent the commands that it frees, since the start.
float64[] latency_bounds  # seconds, rising
uint64[] latency_counts   # how many took up to each bound and more than the one before, then the rest
float64 latency_sum       # seconds
