"""The gates that a command must pass, and sending it out."""
