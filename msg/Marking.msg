# The marking of the schedule's Petri net, as feedback has confirmed it. A transition is a task.

std_msgs/Header header    # when this was sent
uint64 schedule_revision  # the Schedule whose net this marks
Token[] tokens            # one for each AGV
string[] enabled          # the tasks with both tokens on their input places
string[] firing           # the tasks between ATTACH and the end of UNLOAD
uint32 fired              # the tasks that ended DONE within the journal's retention
uint32 total              # those, and the open tasks
