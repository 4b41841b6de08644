# One step for one AGV.

uint8 MOVE = 1    # carrier: follow `path`. Stop and fail if the coupling is lost on the way
uint8 ATTACH = 2  # both: couple with `partner`
uint8 LOAD = 3    # shuttle: take up the load
uint8 DETACH = 4  # both: uncouple
uint8 UNLOAD = 5  # shuttle: put down the load
uint8 CHARGE = 6  # carrier: charge where it stands, until this is withdrawn or the battery is full

uint64 id                              # rises, and is never reused; 0 in a preview
uint8 type                             # one of the constants above
string task_id                         # the task that this is a step of; empty on the way to park, and for CHARGE
string partner                         # the task's other AGV
string station                         # where the step happens, or the MOVE ends; empty between stations
Waypoint[] path                        # a MOVE's way, both ends included; may be empty in a preview
builtin_interfaces/Time planned_start  # when it was released, or is expected to be
float64 planned_duration               # seconds
