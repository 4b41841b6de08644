"""A plant's PLCs: the handshakes, Modbus TCP and OPC UA. It needs no ROS."""
