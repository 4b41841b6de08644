"""The adapter for robots that run Nav2. Only this package imports the robot's `nav2_msgs`."""
