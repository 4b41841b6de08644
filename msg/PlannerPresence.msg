# A planner's sign of life, by which two in one namespace notice each other.

uint64 run_id       # differs for each activation
string description  # its host, process and journal, in words
float64 age         # seconds since it was activated
bool in_charge      # true from its first command on
