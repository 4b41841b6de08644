# The values of a reply's `code` and of a task's `error_code`. Treat any other value as an error.

uint16 OK = 0

# Why a request or an order was refused.
uint16 INVALID = 1              # a field is empty, too long, negative or not finite
uint16 UNKNOWN_STATION = 2      # the plant has no station of that name
uint16 UNREACHABLE_STATION = 3  # the fleet cannot drive there, or not back
uint16 ID_CONFLICT = 4          # a task with this id and other content is known, and stands
uint16 TOO_MANY_TASKS = 5       # the limit on open tasks is reached; try again later
uint16 RATE_LIMITED = 6         # requests come too fast; try again later
uint16 UNKNOWN_TASK = 7         # no such id, or it ended longer ago than the retention
uint16 UNKNOWN_AGV = 8          # the plant has no AGV of that name
uint16 WRONG_STATUS = 9         # the order does not apply to a task with this status
uint16 JOURNAL_FAILED = 10      # the journal cannot be written; the planner goes on once it can
uint16 SECOND_PLANNER = 11      # another planner runs here; stop both, and start one again
uint16 UNKNOWN_LANE = 12        # no lane joins these two stations
uint16 NOT_POSSIBLE = 13        # the order does not apply to this plant, or to this AGV as it is now
uint16 BAD_PLANT = 14           # the plant file is faulty, or does not fit the open work

# Why a task is BLOCKED. All but the first end by themselves when their cause does.
uint16 STEP_FAILED = 20         # a command failed; an operator must resolve the task
uint16 AGV_FAILED = 21          # an AGV reports FAILED, though for no command of this task
uint16 AGV_SILENT = 22          # an AGV has not been heard for `agv_timeout`
uint16 AGV_OVERDUE = 23         # an AGV reports, but its step is long overdue
uint16 CONTRADICTION = 24       # an AGV's station, coupling or load does not fit the step
uint16 AGV_DUPLICATE = 25       # two adapters report under one AGV's name

# Why a task or an AGV waits. Each ends by itself when its cause does.
uint16 WAY_CLOSED = 26          # each way that it could take is closed
uint16 WAY_BLOCKED = 27         # a carrier that cannot move stands in each way that it could take
uint16 BATTERY_LOW = 28         # a battery is under the reserve, or does not charge
uint16 NO_ROOM = 29             # shuttles that cannot leave hold the places of its destination

# Equipment and alarms.
uint16 UNKNOWN_EQUIPMENT = 30   # the plant has no door or station equipment of that name
uint16 OUT_OF_ORDER = 31        # equipment that it needs is silent, has a fault or has timed out
uint16 EVACUATING = 32          # the order to evacuate stands, until an operator resumes
