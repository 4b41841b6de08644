# Why an AGV stands.

uint8 PLANNING = 0  # for a plan, a way to be laid, or the next report
uint8 RELEASE = 1   # for its task's release time
uint8 PARTNER = 2   # for the other AGV of its task
uint8 TRAFFIC = 3   # for other carriers to pass
uint8 ROOM = 4      # for a place at its task's destination
uint8 PERMIT = 5    # for a door or a station that is in order
uint8 BATTERY = 6   # for a carrier to be charged
uint8 CLOSURE = 7   # for a closed lane or station
uint8 PAUSE = 8     # for the end of a pause or an evacuation
uint8 FAULT = 9     # for a fault: its own, of equipment, or of an AGV that it waits for

string agv   # its name
uint8 cause  # one of the constants above
