# A point on a path.

string name              # the station's name; empty for a mere corner
geometry_msgs/Pose pose  # metres, in the frame of the enclosing header
bool has_yaw             # true: the orientation is the station's own; false: the way of travel
