"""The VDA 5050 bridge: the protocol between ROS, an MQTT broker and a file."""
