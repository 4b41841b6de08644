"""PLCs to try a bridge's configuration on: real Modbus and OPC UA servers, with a small program."""
