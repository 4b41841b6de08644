"""What is believed of each AGV: its reports, its commands and its health."""
