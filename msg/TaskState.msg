# A task's status, sent when it changes or its expected end moves noticeably.

uint8 QUEUED = 0       # accepted, with no AGVs yet
uint8 SCHEDULED = 1    # has a carrier and a shuttle, which may still change
uint8 APPROACHING = 2  # the carrier has set out for the shuttle
uint8 ATTACHING = 3    # ATTACH is released: the point of no return
uint8 ATTACHED = 4     # on the way to the source, or loading
uint8 LOADED = 5       # on the way to the destination, or detaching
uint8 UNLOADING = 6    # the carrier is free
uint8 DONE = 7         # final
uint8 BLOCKED = 8      # attached and unable to go on; see `error_code`
uint8 CANCELLED = 9    # final: taken back before it was attached
uint8 ABORTED = 10     # final: given up by an operator after it was attached
uint8 REJECTED = 11    # never accepted; see `error_code`. The id is still free

std_msgs/Header header                # when this was sent
string id                             # as in the request
uint8 status                          # one of the constants above
string carrier                        # empty while it has none
string shuttle                        # empty while it has none
builtin_interfaces/Time expected_end  # the real end once DONE; zero if unknown
float64 tardiness                     # seconds from `due` to that end, if late; not weighted
uint16 error_code                     # a constant of ErrorCode
string message                        # the error in words
