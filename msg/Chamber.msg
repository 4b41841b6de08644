# A station that has room for only so many shuttles.

string station     # its name
uint32 room        # how many it holds
string[] shuttles  # those that are in it, or attached and on their way there
