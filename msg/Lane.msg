# A lane, in one direction.

string start  # a station's name
string end    # a station's name
