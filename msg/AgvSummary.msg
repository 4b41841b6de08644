# One AGV, as the planner sees it.

uint8 RETRY = 1           # resolve_task for `task_id`, with the action of the same name
uint8 STEP_DONE = 2       # likewise
uint8 TASK_DONE = 3       # likewise
uint8 ABORT = 4           # likewise
uint8 PUT_IN_SERVICE = 5  # set_agv_available, with true
uint8 REMOVE = 6          # remove_carrier, once people have taken it off the lanes
uint8 GIVE_BACK = 7       # send_carrier, with no station

string name           # as in the plant file
string kind           # "carrier" or "shuttle"
string station        # as last reported; empty between stations
bool has_pose         # false until it has reported to this run of the planner
float64 x             # metres, as last reported
float64 y             # metres
float64 yaw           # radians
bool loaded           # as last reported
string attached_to    # as last reported
float64 battery -1.0  # from 0 to 1; -1 if it reports none
bool charging         # it has an open CHARGE
bool available        # false: an operator has taken it out of service
bool removed          # an operator has declared it off the lanes
string sent_to        # the station that an operator has called it to; empty for none
string task_id        # the task that it works on or waits for; empty for none
string activity       # what it does or waits for, in words that follow its name
uint16 error_code     # a constant of ErrorCode: what is wrong with it, or with its task
string trouble        # that in words; empty if nothing is
string advice         # what would clear it, in words, with the `ahasp` command if there is one
uint8[] remedies      # the orders that apply, as the constants above, the likeliest first
float64[] released    # the way that it may drive now: x and y of each point in turn
string[] waits_for    # the carriers that must move before it can
string waits_at       # the station nearest to where they are in its way
