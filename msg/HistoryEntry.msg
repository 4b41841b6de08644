# One thing that has happened.

uint8 REQUEST = 1   # a task was asked for
uint8 ORDER = 2     # any other order was given
uint8 OUTCOME = 3   # a task has ended
uint8 FAULT = 4     # something has gone wrong
uint8 RECOVERY = 5  # it is right again
uint8 PLANNER = 6   # the planner has started or stopped

uint64 serial                 # rises
builtin_interfaces/Time time  # on the planner's clock
uint8 kind                    # one of the constants above
string text                   # what happened, in words
string sender                 # who gave a request or an order
uint16 code                   # a constant of ErrorCode: why that was refused, or what the fault is
string task_id                # the task that it concerns; empty for none
string[] agvs                 # the AGVs that it concerns
uint8 status                  # for an outcome, a constant of TaskState
float64 tardiness             # for an outcome, the seconds that it was late; not weighted
