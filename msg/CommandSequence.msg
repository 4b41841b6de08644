# All that one AGV is to do. Each message replaces the one before.

std_msgs/Header header  # when this was sent, and the frame of the paths
string agv              # its name
uint64 boot_id          # the boot that this is meant for; any other must run none of it
uint64 highest_id       # of all commands so far; below one that has started, this is a late message
Command[] commands      # released and not yet reported complete: run each once, in order
Command[] preview       # the next few steps of its schedule: they may change; never run them
