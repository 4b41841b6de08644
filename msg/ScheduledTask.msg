# One task of a Schedule.

string id                         # as in the request
string carrier                    # may change until it is attached
string shuttle                    # may change until it is attached
builtin_interfaces/Time depart    # the carrier sets out for the shuttle
builtin_interfaces/Time attach    # attaching starts
builtin_interfaces/Time load      # loading starts
builtin_interfaces/Time detached  # detaching ends, and the carrier is free
builtin_interfaces/Time done      # unloading ends, and the shuttle is free
float64 distance                  # metres that the carrier drives for it
float64 tardiness                 # seconds late, times the task's weight
