# A load to take from one station to another. Times are on the planner's clock.
# Sending the same request again is safe: it is the same task.

string id                        # unique; 1 to 128 characters
string source                    # the station to load at
string destination               # the station to unload at
builtin_interfaces/Time due      # when unloading should have ended; zero for none
float64 due_in                   # seconds from arrival, used when `due` is zero; zero for none
builtin_interfaces/Time release  # the earliest start of loading; zero for none
float64 release_in               # seconds from arrival, used when `release` is zero
float64 unload_time -1.0         # seconds; -1 for the fleet's
float64 weight 1.0               # what a second of tardiness counts for
