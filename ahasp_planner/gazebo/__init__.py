"""A plant as a physical world in Gazebo, the link to it, and its verdict. There is no ROS here."""
