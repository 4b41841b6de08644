# The open tasks that have AGVs, as they are expected to run.

std_msgs/Header header  # when this was sent
uint64 revision         # rises whenever the tasks are assigned or timed anew
float64 cost            # of these tasks, by the plant's objective
float64 distance        # metres
float64 tardiness       # weighted seconds
ScheduledTask[] tasks   # in a firing order, so each AGV's tasks are in the order of its route
