# The plant as the planner has read it. It is sent at the start, and after each reload.

std_msgs/Header header  # when this was sent, and the frame of the coordinates
bool has_coordinates    # false: the plant gives only distances, and nothing can be drawn
Station[] stations      # all of them, junctions included
Lane[] lanes            # one for each direction; none on an open floor
float64 radius          # metres, of a carrier; zero if there is no traffic control
string[] parking        # the parking places in use
string[] chargers       # the stations where carriers charge
string[] carriers       # their names
string[] shuttles       # their names
