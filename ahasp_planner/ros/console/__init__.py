"""The web console as a ROS client of the planner."""
