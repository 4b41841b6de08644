"""The master control's side of VDA 5050, as a state machine for each AGV: no ROS, no MQTT."""
