# The whole fleet at a glance, sent several times a second while somebody listens.

std_msgs/Header header    # the planner's clock, and the frame of the coordinates
uint64 epoch              # differs after each start of the planner, and each reload
bool paused               # by an operator
uint16 error_code         # a constant of ErrorCode: why the planner releases nothing, if not paused
string message            # that in words
string[] warnings         # all else that an operator should know, in words
uint32 open_tasks         # accepted, and not yet ended
uint32 queued_tasks       # those of them that are not yet attached
uint32 blocked_tasks      # those of them that are BLOCKED
uint32 done_tasks         # the tasks that ended DONE within the journal's retention
AgvSummary[] agvs         # the carriers, then the shuttles
string[] unknown_agvs     # names that have reported lately, and that the plant lacks
Lane[] closed_lanes       # each once, and closed in both directions
string[] closed_stations  # their names
