"""The equipment's side of the wire: a client to build on, and the bridge to PLCs."""
