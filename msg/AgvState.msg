# An AGV's state. Send it on every change, and several times within the planner's `agv_timeout`.

uint8 IDLE = 0    # runs no command
uint8 BUSY = 1    # runs `current_command_id`
uint8 FAILED = 2  # has given up `current_command_id`, or with 0 has a fault of its own

std_msgs/Header header     # when this was observed, and the frame of `pose`
string agv                 # its name in the plant file
uint64 boot_id             # differs after each start of its software; a random number will do
uint64 sequence            # rises with each message of one boot
uint8 status               # one of the constants above
uint64 current_command_id  # the command that is running or has failed; 0 for none
uint64 last_completed_id   # the last command that this boot completed; 0 for none
string station             # where it stands; empty between stations
geometry_msgs/Pose pose    # metres; only for display
string attached_to         # the AGV that it is coupled with; empty for none
bool loaded                # a shuttle holds a load; false for a carrier
string error               # why it has FAILED, in words
