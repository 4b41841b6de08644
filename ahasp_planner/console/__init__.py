"""The web console and the HTTP API. `ros/console` connects them to a planner."""
