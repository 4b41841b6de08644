# Where one AGV's token is in the Petri net.

uint8 DEPOT = 0       # on its depot place: its route is empty
uint8 PLACE = 1       # on its input place of the transition `task_id`
uint8 TRANSITION = 2  # held by the transition `task_id`, which is firing

string agv      # its name
uint8 location  # one of the constants above
string task_id  # empty on the depot
