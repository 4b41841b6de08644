# What the planner wants of a door or a station now. It stands until the next message.

uint8 PASS = 1    # a carrier wants to drive through the guarded lanes
uint8 ATTACH = 2  # the steps at a station, numbered as in Command
uint8 LOAD = 3
uint8 DETACH = 4
uint8 UNLOAD = 5

uint64 id       # rises, and is never reused; 0 if nothing is wanted
uint8 purpose   # one of the constants above; 0 if nothing is wanted
string agv      # the AGV that it was made for. A door's also serves the carriers close behind
string task_id  # that AGV's task; empty if it has none
