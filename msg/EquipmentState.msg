# A door's or a station's answer. Send it on every change, and several times within the planner's
# `agv_timeout`.

std_msgs/Header header  # when this was observed
string name             # as in the plant file
uint64 granted_id       # the request that it permits now; 0 for none
string fault            # why it is out of order, in words; empty if it is not
