# One door or station, as the planner sees it.

uint8 IDLE = 0          # nothing is wanted of it
uint8 REQUESTED = 1     # a permit is awaited
uint8 GRANTED = 2       # it permits the present request
uint8 OUT_OF_ORDER = 3  # it is silent, has a fault or has timed out
uint8 BY_HAND = 4       # an operator has seen to it, so that no permit is awaited

string name      # as in the plant file
Lane[] lanes     # those that it guards, each once
string station   # where it guards steps; empty for a door
uint8 status     # one of the constants above
string agv       # the AGV that the present request is for; empty for none
string activity  # what it does, in words that follow its name
string trouble   # what is wrong with it, in words; empty if nothing is
string advice    # what would clear that, in words, with the `ahasp` command if there is one
